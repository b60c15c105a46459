"""The commands that compute, plan, derive and verify graph polynomials."""
