"""The exact front of a tiny shop, from every start time on the grid. It shares nothing with the solvers."""

from hfsp.validation.brute_force.front import brute_force_front, schedules_to_list

__all__ = ["brute_force_front", "schedules_to_list"]
