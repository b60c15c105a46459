"""``deltasum strip``."""
