"""Formulations. They build a model and read a schedule back; they never search."""
