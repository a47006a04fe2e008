"""Fields of functions: exact arithmetic and derivatives for the components of a metric."""
