"""Turns a GIS layer of lines into edges. Start with `edges.edges_of_layer`.

A layer is a table in which each row also has a shape. If two of its columns name the nodes at the ends of each line,
it is read much as any table of links is. Otherwise the nodes must be found where the lines meet:

1. `parts.py` takes the shapes apart into unbroken lines.
2. `junctions.py` chooses how to join the lines. `meetings.py` and `snapping.py` find where they meet, and `streets.py`
   makes nodes there. `gaps.py` warns if the lines should probably have been joined in more places.
3. `meaning/` reads the weights and directions of whole lines, and `splitting.py` cuts those edges at the nodes.

So a *row* has one or more *parts*, each of which is a line, and the nodes along a line cut it into *pieces*. A line is
drawn through *points*, and a *segment* leads straight from one point to the next.
"""
