"""Other programs' files: networks and pairs in, batch output out."""
