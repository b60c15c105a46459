"""The spins engine: a walk whose terms are colourings of the frontier, for a whole q."""
