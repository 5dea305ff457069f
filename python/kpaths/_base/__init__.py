"""What every other folder needs, and nothing about graphs: errors, types, checks, optional imports, the machine."""
