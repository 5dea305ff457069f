"""Files that say who travels where: pairs, demand and places."""
