"""One ε-constraint sweep, and an adapter each for CP-SAT and HiGHS."""
