"""Graphs in every format, and the files that go with them."""
