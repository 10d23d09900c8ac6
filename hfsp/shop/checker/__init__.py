"""The one checker: plain Python in exact decimals, a file a rule, sharing nothing with the solvers."""

from hfsp.shop.checker.verdict import Verdict, check

__all__ = ["Verdict", "check"]
