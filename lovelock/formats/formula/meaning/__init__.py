"""From the tree of a formula to its polynomial."""
