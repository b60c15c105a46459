"""Circuits: where every number goes, found once and then swept with many lanes of numbers."""
