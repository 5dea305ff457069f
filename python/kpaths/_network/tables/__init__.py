"""What the columns of a table of links mean, wherever the table comes from."""
