"""Paths that saved pickles name."""
