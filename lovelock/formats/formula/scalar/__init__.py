"""Read scalar functions of coordinates and their differentials, as in a line element."""
