"""The compiled frontier engine: the delta rules along a vertex order, as a circuit."""
