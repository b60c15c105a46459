"""Vertex orders that keep the frontier (later vertices with an earlier neighbour) small."""
