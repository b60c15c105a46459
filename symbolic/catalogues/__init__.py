"""Long streams of small graphs, where planning each would cost more than computing it."""
