"""``deltasum spikes``."""
