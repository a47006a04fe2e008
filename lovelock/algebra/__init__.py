"""Heads, monomials, polynomials and their canonical form."""
