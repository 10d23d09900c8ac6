"""The way back: a shop as sheets."""
