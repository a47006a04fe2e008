"""From text to the tokens of the grammar."""
