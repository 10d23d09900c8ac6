"""What each machine does from its first moment of work or setup to its last, and the energy of that.

Any stretch between is a gap: a wait, a night, or a break in mid-operation.
"""

from collections.abc import Iterator
from fractions import Fraction
from typing import Literal

from hfsp.shop.checker.calendars import working_time
from hfsp.shop.checker.open_hours import Exact
from hfsp.shop.checker.plan import Plan
from hfsp.shop.instance import Machine, units_per_hour
from hfsp.shop.numbers import Number, exact

State = Literal["work", "setup", "standby", "off"]


def activities(plan: Plan, machine: Machine) -> Iterator[tuple[State, Exact, Exact, Number, str | None]]:
    """State, start, end, power and job, without a hole. A machine is off where that is allowed and saves."""
    standby, least_off = exact(machine.standby_power), exact(machine.min_off_time)
    switch = machine.switch_energy
    to_beat = None if switch is None else exact(switch) * units_per_hour(plan.instance)
    busy_until = None
    for visit in plan.lines[machine.name]:
        assert visit.work is not None and visit.setup is not None
        for start, end in visit.setup + working_time(plan, visit):
            if busy_until is not None and (gap := start - busy_until):
                if to_beat is not None and gap >= least_off and to_beat < gap * standby:
                    yield "off", busy_until, start, 0, None
                else:
                    yield "standby", busy_until, start, machine.standby_power, None
            if start < visit.start:
                yield "setup", start, end, machine.setup_power, visit.job.name
            else:
                yield "work", start, end, visit.work.power, visit.job.name
            busy_until = end


def energy_terms(plan: Plan) -> tuple[list[Fraction], dict[str, list[Fraction]]]:
    """The shop's terms and each machine's, in the order of `EnergyTerms`."""
    instance = plan.instance
    by_machine = {machine.name: _machine_terms(plan, machine) for machine in instance.machines}
    terms = [sum(column, Fraction(0)) for column in zip(*by_machine.values(), strict=True)]
    base = Fraction(plan.makespan * exact(instance.base_power)) / units_per_hour(instance)
    return [*terms, base], by_machine


def _machine_terms(plan: Plan, machine: Machine) -> list[Fraction]:
    drawn: dict[State, Exact] = {"work": 0, "setup": 0, "standby": 0, "off": 0}
    switches = 0
    for state, start, end, power, _ in activities(plan, machine):
        drawn[state] += (end - start) * exact(power)
        switches += state == "off"
    per_hour = units_per_hour(plan.instance)
    return [
        Fraction(drawn["work"]) / per_hour,
        Fraction(drawn["standby"]) / per_hour,
        Fraction(switches * exact(machine.switch_energy or 0)),
        Fraction(exact(machine.startup_energy) if plan.lines[machine.name] else 0),
        Fraction(drawn["setup"]) / per_hour,
    ]
