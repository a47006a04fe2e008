"""From the tree of a text to its meaning: a polynomial, or a scalar of a metric."""
