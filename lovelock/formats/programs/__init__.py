"""Files that xAct, Cadabra, FORM and SymPy can run."""
