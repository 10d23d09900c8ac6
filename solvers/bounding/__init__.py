"""The phase that tightens the bound while the search runs."""
