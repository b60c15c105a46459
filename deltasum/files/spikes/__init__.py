"""Spike trains in every format, with their clocks and trials."""
