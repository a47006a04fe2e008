"""From an action to its static black hole, and the entropy of corrected ones."""
