"""``deltasum bandwidth``."""
