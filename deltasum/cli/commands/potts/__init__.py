"""``deltasum potts``."""
