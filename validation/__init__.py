"""Brute force, front comparison, rival algorithms and experiments."""
