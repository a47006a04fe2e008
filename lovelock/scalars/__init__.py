"""Exact coefficients, and fields of functions."""
