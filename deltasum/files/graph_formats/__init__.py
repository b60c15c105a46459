"""One parser for each family of graph formats."""
