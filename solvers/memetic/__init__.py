"""Our own search: the frame of NSGA-II, with annealing in the place of mutation."""
