"""Which rules each method honours, and which phases it runs."""
