"""From a GIS layer of lines to a table of links."""
