"""Whole documents: their formulas, the definitions that serve each, and their integrals."""
