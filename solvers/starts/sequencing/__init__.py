"""Kernels that order the jobs on the machines that the load model chose."""
