"""Lower bounds, a file an argument."""
