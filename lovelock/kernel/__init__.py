"""Products of tensors as integers: their canonical forms, and their rewriting.

Each compiled module has a ``.pxd`` file beside it, which gives its types in C.
"""
