"""One parser for each format of graph file."""
