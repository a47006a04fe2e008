"""Judge the equations in the functions of a line element, and the solutions that are stated."""
