"""The commands that simulate and reconstruct networks of neurons and oscillators."""
