"""``deltasum mea``."""
