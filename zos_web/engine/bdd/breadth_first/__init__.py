"""Builds the largest gates of a BDD in NumPy, one level at a step."""
