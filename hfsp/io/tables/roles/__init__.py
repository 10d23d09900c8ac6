"""Step 2: which table holds what, and which way round."""
