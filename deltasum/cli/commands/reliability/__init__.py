"""``deltasum reliability``."""
