"""Changed and split metrics: conformal changes, warped products and foliations."""
