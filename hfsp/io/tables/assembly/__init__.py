"""Step 4: from the facts to a shop."""
