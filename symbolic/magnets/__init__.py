"""Potts models with a whole q: fields, couplings of either sign, and ground states."""
