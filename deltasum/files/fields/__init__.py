"""Stimuli, signals and pictures."""
