"""``deltasum inhibit``."""
