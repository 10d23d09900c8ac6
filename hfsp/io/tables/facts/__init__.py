"""Step 3: what the tables say, as facts that remember their cells."""
