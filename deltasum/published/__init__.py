"""The sources' published results, recomputed. Each module has a function `results`."""
