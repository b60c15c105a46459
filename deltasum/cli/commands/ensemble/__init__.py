"""``deltasum ensemble``."""
