"""The components of tensors on a symbolic metric, in a field of functions."""
