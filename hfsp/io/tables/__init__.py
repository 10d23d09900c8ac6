"""Tables: a file becomes grids of cells, a grid a table with a header, and tables a shop or a plan."""
