"""The shop as a CP-SAT model, in ticks and whole units: the variables, a file a rule, and the objectives."""

from hfsp.models.cpsat.formulation import CpSatFormulation

__all__ = ["CpSatFormulation"]
