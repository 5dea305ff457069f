"""What a graph holds: ids, weights and labels, how the user's objects become them, and their stored form."""
