"""Read a whole LaTeX or Markdown document, and check its formulas."""
