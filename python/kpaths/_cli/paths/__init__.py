"""Prints the paths of one query.

`table.py` prints them for a person, and `formats.py` for other programs. `columns.py` computes the columns that both
may add to a path's own.
"""
