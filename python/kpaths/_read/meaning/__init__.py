"""What the columns of a table mean, wherever the table comes from. Each rule stands once."""
