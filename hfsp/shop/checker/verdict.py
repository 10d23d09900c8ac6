"""Hold a schedule against every rule, and work out its figures."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from decimal import localcontext
from fractions import Fraction
from typing import NamedTuple

from hfsp.shop.checker import (
    availability,
    blocking,
    calendars,
    changeovers,
    crews,
    deadlines,
    overlaps,
    pins,
    power_limit,
    releases,
    routes,
    transport,
    waits,
)
from hfsp.shop.checker.energy import accounts
from hfsp.shop.checker.lateness import late_jobs, tardiness
from hfsp.shop.checker.plan import NO_ROUNDING, Plan
from hfsp.shop.errors import counted
from hfsp.shop.instance import Instance
from hfsp.shop.numbers import Number, plain, readable
from hfsp.shop.objectives import OBJECTIVES
from hfsp.shop.schedule import EnergyTerms, Operation

RULES = (
    routes,
    calendars,
    releases,
    transport,
    availability,
    overlaps,
    changeovers,
    pins,
    deadlines,
    waits,
    blocking,
    power_limit,
    crews,
)


class Account(NamedTuple):
    """A plan's energy, cost or carbon."""

    exact: Fraction
    terms: EnergyTerms
    by_machine: Mapping[str, EnergyTerms]


@dataclass(frozen=True, repr=False)
class Verdict:
    """What the checker found. It is true if `feasible`, and only then do the figures mean something.

    `late` holds by how much each late job misses its due date. `tardiness` is None without due dates.
    `accounts` holds "energy", and "cost" and "carbon" where the shop has their rates.
    """

    violations: tuple[str, ...]
    makespan: Number = 0
    exact_energy: Fraction = Fraction(0)
    energy_terms: EnergyTerms = field(default_factory=EnergyTerms)
    energy_by_machine: Mapping[str, EnergyTerms] = field(default_factory=dict, repr=False)
    tardiness: Number | None = None
    late: Mapping[str, Number] = field(default_factory=dict, repr=False)
    accounts: Mapping[str, Account] = field(default_factory=dict, repr=False)

    def __repr__(self) -> str:
        if self.violations:
            return f"<Verdict: {counted(len(self.violations), 'violation')}; {self.violations[0]}>"
        figures = {name: getattr(self, name) for name in OBJECTIVES}
        listed = (f"{name} {readable(value)}" for name, value in figures.items() if value is not None)
        return f"<Verdict: feasible, {', '.join(listed)}>"

    def __bool__(self) -> bool:
        return self.feasible

    @property
    def feasible(self) -> bool:
        return not self.violations

    @property
    def energy(self) -> Number:
        return plain(self.exact_energy)

    @property
    def cost(self) -> Number | None:
        return plain(self.accounts["cost"].exact) if "cost" in self.accounts else None

    @property
    def carbon(self) -> Number | None:
        return plain(self.accounts["carbon"].exact) if "carbon" in self.accounts else None


def check(instance: Instance, operations: Iterable[Operation]) -> Verdict:
    """Hold a schedule against every rule of the shop, and work out its figures."""
    with localcontext(NO_ROUNDING):
        return judge(Plan(instance, operations))


def judge(plan: Plan) -> Verdict:
    """As `check`, for a caller that goes on to use the plan, and has turned rounding off."""
    if violations := (*plan.strangers, *(fault for rule in RULES for fault in rule.violations(plan))):
        return Verdict(violations)
    return figures(plan)


def figures(plan: Plan, with_accounts: bool = True) -> Verdict:
    """Without a look at the rules."""
    totals = {
        name: Account(
            sum(terms, Fraction(0)),
            EnergyTerms(*map(plain, terms)),
            {machine: EnergyTerms(*map(plain, own)) for machine, own in by_machine.items()},
        )
        for name, terms, by_machine in (accounts(plan) if with_accounts else ())
    }
    late = late_jobs(plan)
    energy = totals.get("energy") or Account(Fraction(0), EnergyTerms(), {})
    return Verdict(
        violations=(),
        makespan=plain(plan.makespan),
        exact_energy=energy.exact,
        energy_terms=energy.terms,
        energy_by_machine=energy.by_machine,
        accounts=totals,
        tardiness=plain(tardiness(plan, late)) if plan.instance.has_due_dates else None,
        late={name: plain(by) for name, by in late.items()},
    )
