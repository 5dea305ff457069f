"""Files that are about a network: pairs, demand and turns."""
