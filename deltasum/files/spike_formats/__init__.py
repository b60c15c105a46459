"""The forms in which spike trains are stored. Each reader returns a `Recording`."""
