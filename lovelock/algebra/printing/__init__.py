"""Terms as plain text, as LaTeX, and in a notebook."""
