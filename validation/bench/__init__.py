"""Campaigns of instances × methods × seeds, and the experiments and measurements built on them."""
