"""Seeded shops with any mix of rules, drawn from the fields' declarations.

A field is drawn by its kind, and only if its rule is in the mix. So a new rule joins by being declared.
A field needs a method here only if it refers to another, as a pin names a job.
"""

import random
from datetime import datetime

from hfsp.shop.errors import InputError
from hfsp.shop.fields import fields_of
from hfsp.shop.instance import Crew, Instance, Job, Machine, Pin, Processing, Rates, Setup, Shifts, Stage
from hfsp.shop.objectives import FIRST, SECOND
from hfsp.shop.rules import Rule
from hfsp.shop.survey import rules_of
from hfsp.shop.timeline import closed_times

FAMILIES = "ABC"
NEEDS = {
    Rule.TARDINESS: {Rule.DUE_DATES},
    Rule.FORBIDDEN_CHANGEOVERS: {Rule.CHANGEOVERS},
    Rule.INITIAL_FAMILY: {Rule.CHANGEOVERS},
    Rule.TARIFF: {Rule.HORIZON},  # else a solve chooses one, and the front depends on it
    Rule.CARBON_INTENSITY: {Rule.HORIZON},
    Rule.COST: {Rule.TARIFF, Rule.HORIZON},
    Rule.CARBON: {Rule.CARBON_INTENSITY, Rule.HORIZON},
}
RATES = {Rule.TARIFF, Rule.CARBON_INTENSITY}


def random_shop(seed, rules=Rule, always=(), jobs=3, stages=2, machines=2, longest=3, decimals=False):
    """A shop with some of `rules`, and all of `always`. It may have no schedule.

    `machines` is the most in a stage, `longest` the longest duration in ticks.
    """
    rng, always = random.Random(seed), set(always)
    allowed = {*rules, *always, *(needed for rule in always for needed in NEEDS.get(rule, ()))}
    for _ in range(1000):
        share = rng.choice([0.2, 0.4, 0.7])
        mix = always | {rule for rule in Rule if rng.random() < share and rule in allowed}
        mix = {rule for rule in mix if NEEDS.get(rule, set()) <= allowed}
        mix |= {needed for rule in mix for needed in NEEDS.get(rule, ())}
        draw = _Draw(rng, mix, jobs, stages, machines, longest, decimals)
        try:
            shop = draw.part(Instance, name=f"mix-{seed}")
        except InputError as error:  # such as tardiness without a due date
            refusal = error
            continue
        if always <= set(rules_of(shop)):
            return shop
        refusal = "a rule never came up"
    raise AssertionError(f"no shop could be drawn: {refusal}")


class _Draw:
    """A method named after a class and a field draws that field; else the one named after its kind does."""

    def __init__(self, rng, mix, jobs, stages, machines, longest, decimals):
        self.rng, self.mix, self.longest, self.decimals = rng, mix, longest, decimals
        self.size = jobs, stages, machines
        self.period = rng.randint(longest + 1, 2 * longest + 2)
        slowing = len(
            mix & {Rule.SHIFTS, Rule.DOWNTIME, Rule.CHANGEOVERS, Rule.OWN_SETUPS, Rule.NOW, Rule.PINS}
        ) + bool(mix & {Rule.POWER_LIMIT, Rule.CREWS})
        self.length = round((jobs + stages) * longest * (0.8 + 0.2 * slowing))  # of a usual plan, in ticks

    def part(self, kind, **values):
        for field in fields_of(kind):
            if field.name in values or (field.rule and field.rule not in self.mix):
                continue
            if field.rule_if_none in self.mix and self.rng.random() < 0.25:
                values[field.name] = None
            elif own := getattr(self, f"{kind.__name__.lower()}_{field.name}", None):
                values[field.name] = own(values)
            elif field.required or self.rng.random() < (0.85 if kind is Instance else 0.65):
                values[field.name] = getattr(self, field.kind.name.lower() + "_kind")(field)
        return kind(**values)

    def time(self, ticks):
        return ticks / 10 if self.decimals else ticks

    def amount(self, most):
        return self.rng.randint(0, 4 * most) / 4 if self.decimals else self.rng.randint(0, most)

    def duration_kind(self, field):
        return self.time(self.rng.randint(bool(field.positive), self.longest))

    def instant_kind(self, field):
        if not field.is_end:
            return self.time(self.rng.randint(0, self.longest + 1))
        return self.time(self.rng.randint(self.length // 2, self.length * 3 // 2))

    def intervals_kind(self, field):
        begins = [self.rng.randint(0, self.length) for _ in range(self.rng.randint(1, 2))]
        return [(self.time(at), self.time(at + self.rng.randint(1, self.longest))) for at in begins]

    def power_kind(self, field):
        return self.amount(6)

    def energy_kind(self, field):
        return self.amount(self.rng.choice([3, 2 * self.longest + 2]))

    def factor_kind(self, field):
        return self.amount(3)

    def choice_kind(self, field):
        return self.rng.choice(field.choices)

    def name_kind(self, field):
        return self.rng.choice(FAMILIES)

    def part_kind(self, field):
        return self.part(field.of)

    def parts_kind(self, field):
        return [self.part(field.of) for _ in range(self.rng.randint(1, 2))]

    def flag_kind(self, field):
        return True

    def instance_objectives(self, _):
        def one(known):
            brought = [name for name, objective in known.items() if objective.rule in self.mix]
            return self.rng.choice(brought) if brought else None

        first, second = one(FIRST), one(SECOND)
        if Rule.TARIFF in self.mix and not second:
            second = "energy"
        return [name for name in (first, second) if name] or None

    def text_kind(self, field):
        return field.default

    details_kind = text_kind

    def date_kind(self, field):
        return field.default

    def instance_stages(self, _):
        return [self.part(Stage, name=f"S{n}") for n in range(self.size[1])]

    def stage_machines(self, stage):
        count = max(self.rng.randint(1, self.size[2]) for _ in range(2))
        return [self.part(Machine, name=f"{stage['name']}M{n}") for n in range(count)]

    def machine_setups(self, _):
        pairs = [(a, b) for a in FAMILIES for b in FAMILIES if self.rng.random() < 0.6]
        return [self.part(Setup, from_family=a, to_family=b) for a, b in pairs * (self.rng.random() < 0.8)]

    def machine_shifts(self, _):
        rng, period = self.rng, self.period
        if rng.random() < 0.25:
            return None
        if rng.random() < 0.2:  # they end for good
            edges = [*sorted(rng.sample(range(self.length), 3)), 2 * self.length]
            return Shifts([(self.time(a), self.time(b)) for a, b in (edges[:2], edges[2:])])
        shifts = [(begin := rng.randrange(period), begin + rng.randint(period // 2, period - 1))]
        shifts += [(begin := rng.randrange(period), begin + 1)] * (rng.random() < 0.3)
        return Shifts([(self.time(a), self.time(b)) for a, b in shifts], self.time(period))

    def instance_jobs(self, shop):
        def processing():
            route = [stage for stage in shop["stages"] if rng.random() < 0.85] or shop["stages"][:1]
            able = [[m for m in s.machines if rng.random() < 0.8] or s.machines[:1] for s in route]
            return {machine.name: self.speeds() for group in able for machine in group}

        rng = self.rng
        return [self.part(Job, name=f"J{n}", processing=processing()) for n in range(self.size[0])]

    def speeds(self):
        """Each has its own time, power and setup."""
        if Rule.MODES not in self.mix or self.rng.random() < 0.6:
            return self.part(Processing, mode=None)
        return [self.part(Processing, mode=name) for name in "xyz"[: self.rng.choice([1, 2, 2, 2, 2, 3])]]

    def stage_max_wait(self, _):
        return self.rng.choice([None, 0, 0, self.time(self.rng.randint(1, self.longest))])

    def machine_crew(self, _):
        return self.rng.choice([None, "A", "A", "A", "B"])

    def instance_crews(self, shop):
        names = {machine.crew for stage in shop["stages"] for machine in stage.machines} - {None}
        return [Crew(name, self.rng.choice([1, 1, self.size[2]])) for name in sorted(names)]

    def instance_power_limit(self, shop):
        """Mostly, every operation fits on its own in some way, and not all fit together."""
        needed = max(
            min((work.power for m in stage.machines for work in job.modes(m.name)), default=0)
            for job in shop["jobs"]
            for stage in shop["stages"]
        )
        return needed + self.amount(self.rng.choice([1, 8])) if self.rng.random() < 0.95 else self.amount(8)

    def instance_horizon(self, _):
        if self.mix & RATES or self.rng.random() < 0.85:
            return self.time(
                self.rng.randint(self.length * (3 if self.mix & RATES else 2) // 4, self.length * 3 // 2)
            )
        return None

    def rates(self, lowest):
        rng = self.rng
        period = rng.choice([None, self.period, rng.randint(2, self.length + 2)])
        changes = range(1, period or self.length + 2)
        times = [0, *sorted(rng.sample(changes, rng.randint(1, min(len(changes), 4))))]
        steps = [(self.time(at), rng.randint(lowest, 6) / (4 if self.decimals else 1)) for at in times]
        return Rates(steps, period and self.time(period))

    def instance_tariff(self, _):
        return self.rates(lowest=self.rng.choice([0, -4]))

    def instance_carbon(self, _):
        return self.rates(lowest=0)

    def processing_power(self, work):
        """Mostly, quick work takes more energy, so that fronts have several points."""
        slow = work["time"] > self.time(self.longest // 2)
        return (
            self.amount(2) if slow and self.rng.random() < 0.8 else self.amount(6) + self.rng.choice([0, 8])
        )

    def instance_base_power(self, _):
        return self.amount(2)

    def job_due(self, _):
        return self.time(self.rng.randint(-1, self.length // 2)) if self.rng.random() < 0.8 else None

    def instance_time_unit(self, _):
        return self.rng.choice([None, "s", "min", "h"]) if self.decimals else None

    def instance_start(self, shop):
        dated = shop["time_unit"] in ("min", "h") and Rule.SHIFTS in self.mix
        return datetime(2027, 1, 4, 6) if dated else None

    def instance_time_zone(self, shop):
        return shop["start"] and self.rng.choice([None, "Europe/Berlin"])

    def instance_pinned(self, shop):
        """Mostly in open time, and about when the job could be there."""
        rng, pins = self.rng, []
        for job in rng.sample(shop["jobs"], rng.randint(1, max(1, min(self.size[0], 2), self.size[0] // 4))):
            route = [[m for m in s.machines if m.name in job.processing] for s in shop["stages"]]
            route = [able for able in route if able]
            for step in sorted({rng.choice([0, rng.randrange(len(route))]), rng.randrange(len(route))}):
                machine, usual = rng.choice(route[step]), self.length // (len(route) + 1)
                closed, _ = closed_times(machine, self.time(3 * self.length))
                times = [self.time(step * (usual + self.longest) + n) for n in range(usual + self.longest)]
                earliest = max(job.release, machine.available_from)
                likely = [t for t in times if t >= earliest and not any(a <= t < b for a, b in closed)]
                start = rng.choice(likely if likely and rng.random() < 0.95 else times)
                mode = rng.choice(job.modes(machine.name)).mode
                pins.append(self.part(Pin, job=job.name, machine=machine.name, start=start, mode=mode))
        return pins
