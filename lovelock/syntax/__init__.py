"""From characters to tokens, and from tokens to one typed tree."""
