"""The one way in: from a file or another library's object to the edges of a graph, or to trips on one."""
