"""What all polynomials share: requests, reductions, the pipeline and the second check."""
