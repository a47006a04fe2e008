"""The identities among functions of scalars: angles, logarithms, quotients and roots."""
