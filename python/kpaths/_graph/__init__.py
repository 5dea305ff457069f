"""The public face of everything else: `Graph`, with a file for each kind of call, and `read_graph`."""
