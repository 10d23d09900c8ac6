"""A plan on paper: the PDF that a supervisor pins to the wall."""
