"""Searches for no-wait and blocking lines, in which the order of the jobs settles the whole schedule."""
