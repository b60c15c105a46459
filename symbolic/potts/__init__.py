"""Potts, Tutte, flow and reliability: other rules for the same planner and engines."""
