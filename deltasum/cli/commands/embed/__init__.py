"""``deltasum embed``."""
