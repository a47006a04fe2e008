"""Judge the formulas of a document."""
