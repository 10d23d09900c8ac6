"""The improved NSGA-II of Song (2022), a file an idea."""
