"""The kinds of tensor. Each is a class of heads, which algorithms and writers ask."""
