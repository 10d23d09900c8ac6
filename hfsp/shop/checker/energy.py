"""What each machine does from its first moment of work or setup to its last, and what that counts for.

Any stretch between is a gap: a wait, a night, or a break in mid-operation. Power counts at the rate of the
time when it is drawn. Switch energy is drawn as a gap ends, and start-up energy as the machine first begins.
"""

from collections.abc import Iterator, Sequence
from fractions import Fraction
from typing import Literal

from hfsp.shop.checker.calendars import working_time
from hfsp.shop.checker.open_hours import Exact
from hfsp.shop.checker.plan import Plan
from hfsp.shop.checker.rates import Curve, curves_of
from hfsp.shop.instance import Instance, Machine, units_per_hour
from hfsp.shop.numbers import Number, exact

State = Literal["work", "setup", "standby", "off"]
Activity = tuple[State, Exact, Exact, Number, str | None]
Terms = list[Fraction]  # in the order of `EnergyTerms`


def activities(plan: Plan, machine: Machine) -> Iterator[Activity]:
    """State, start, end, power and job, without a hole.

    A machine is off in a gap where that is allowed, and less in the second objective.
    """
    standby, least_off = exact(machine.standby_power), exact(machine.min_off_time)
    switch = (
        None
        if machine.switch_energy is None
        else exact(machine.switch_energy) * units_per_hour(plan.instance)
    )
    curve, busy_until = curves_of(plan.instance)[plan.instance.axes[1]], None
    for visit in plan.lines[machine.name]:
        assert visit.work is not None and visit.setup is not None
        for start, end in visit.setup + working_time(plan, visit):
            if busy_until is not None and (gap := start - busy_until) > 0:
                if (
                    switch is not None
                    and gap >= least_off
                    and switch * curve.at(start) < standby * curve.over(busy_until, start)
                ):
                    yield "off", busy_until, start, 0, None
                else:
                    yield "standby", busy_until, start, machine.standby_power, None
            if start < visit.start:
                yield "setup", start, end, machine.setup_power, visit.job.name
            else:
                yield "work", start, end, visit.work.power, visit.job.name
            busy_until = end if busy_until is None else max(busy_until, end)  # in a draft, work overlaps


def accounts(plan: Plan) -> Iterator[tuple[str, Terms, dict[str, Terms]]]:
    """For energy, and for cost and carbon where the shop has rates: the shop's terms, and each machine's."""
    shop = plan.instance
    done = [list(activities(plan, machine)) for machine in shop.machines]
    for name, curve in curves_of(shop).items():
        by_machine = {m.name: _terms(shop, m, own, curve) for m, own in zip(shop.machines, done, strict=True)}
        terms = [sum(column, Fraction(0)) for column in zip(*by_machine.values(), strict=True)]
        base = Fraction(curve.over(0, plan.makespan) * exact(shop.base_power)) / units_per_hour(shop)
        yield name, [*terms, base], by_machine


def _terms(shop: Instance, machine: Machine, done: Sequence[Activity], curve: Curve) -> Terms:
    drawn: dict[State, Exact] = {"work": 0, "setup": 0, "standby": 0, "off": 0}
    for state, start, end, power, _ in done:
        drawn[state] += curve.at(end) if state == "off" else curve.over(start, end) * exact(power)
    per_hour = units_per_hour(shop)
    return [
        Fraction(drawn["work"]) / per_hour,
        Fraction(drawn["standby"]) / per_hour,
        Fraction(drawn["off"] * exact(machine.switch_energy or 0)),
        Fraction(exact(machine.startup_energy) * curve.at(done[0][1]) if done else 0),
        Fraction(drawn["setup"]) / per_hour,
    ]
