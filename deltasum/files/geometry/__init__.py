"""Distance matrices, and certificates of their embedding."""
