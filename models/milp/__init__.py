"""The shop as a Pyomo MILP, in ticks and whole units. docs/exact-models.md gives it in mathematics."""

from hfsp.models.milp.formulation import MilpFormulation

__all__ = ["MilpFormulation"]
