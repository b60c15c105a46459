"""Speed, as ratios measured in one run. Each module runs as ``python -m benchmarks.NAME``."""
