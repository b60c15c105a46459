"""Reliability at given probabilities: exact, to so many digits, and edge by edge."""
