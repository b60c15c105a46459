"""Choosing an engine and a vertex order, and predicting what they will cost."""
