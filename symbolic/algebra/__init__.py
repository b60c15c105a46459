"""Exact numbers and polynomials: residues, interpolation, bases and printing."""
