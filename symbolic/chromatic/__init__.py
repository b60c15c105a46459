"""The chromatic polynomial, its values, and the chromatic number."""
