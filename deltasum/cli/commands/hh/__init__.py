"""``deltasum hh``."""
