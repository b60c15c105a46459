"""Network reliability by sampling, for graphs that are too wide for an exact answer."""
