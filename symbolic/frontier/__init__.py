"""The compiled frontier engine.

It keeps two jobs apart. `circuit` finds, once, where every term goes. `sweep` then moves rows of
residues through that circuit, one lane for each prime and evaluation point, and `interpolation`
turns the lanes back into coefficients.
"""
