"""Reads tables of turn costs and bans.

`table.py` leads the work. `columns.py` finds what each column means, `costs.py` what each row costs, and `edges.py`
which edges each row speaks of.
"""
