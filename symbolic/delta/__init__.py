"""Kronecker-delta rewriting: what is summed, by which rules, and the readable engine."""
