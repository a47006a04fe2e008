"""Derivatives, and rewriting one tensor by others."""
