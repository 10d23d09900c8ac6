"""The job order with waits on purpose, timed by looking up tables. It serves the general search."""
