"""What a graph holds, how it is made from the user's input, and how it is stored.

A `Network` is a `Layout`, which is all of a graph but its weights, together with the compiled core that searches it.
Users name a node by its *id*, which may be any hashable. The core knows it by its *number*, which counts from 0.
An edge's id is its position in the input, on both sides.
"""
