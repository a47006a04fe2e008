"""Scalars and line elements, which are read into SymPy expressions."""
