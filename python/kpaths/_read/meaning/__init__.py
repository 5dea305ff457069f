"""Decides what the columns of a table mean, whichever format or library the table comes from.

Start with `links.read_links`, which turns a table into edges. It asks the other modules which columns hold the ends,
the weight, the directions and the uses. Each rule of guessing stands in one place, and puts its choice on record
through the `Input`.

Two words recur. A *column* is a position in `table.names`. A *key* is a column's name without letter case, spaces or
punctuation, as `names.plain` gives it.
"""
