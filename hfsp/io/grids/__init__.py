"""Bytes or frames to grids: rows of cells that do not yet mean anything."""
