"""The tree engine: tables of equality patterns, joined along a tree decomposition."""
