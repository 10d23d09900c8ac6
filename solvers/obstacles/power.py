"""An operation that draws more than the power limit all by itself."""

from collections.abc import Iterator

from hfsp.shop.numbers import Number
from hfsp.shop.units import amount
from hfsp.solvers.obstacles.best_case import BestCase
from hfsp.solvers.run.shortfall import job_in_words


def power_obstacles(case: BestCase) -> Iterator[str]:
    instance, limit = case.instance, case.instance.power_limit
    if limit is None:
        return

    def above(power: Number) -> str:
        drawn, most = (amount(instance, value, "power", 9) for value in (power, limit))
        return f"{drawn}, and the power limit is {most}"

    named = set()
    for job in instance.jobs:
        for stage in instance.stages:
            ways = [(work.power, m.name) for m in stage.machines for work in job.modes(m.name)]
            if ways and (least := min(ways))[0] > limit:
                where = f"in stage {stage.name} draws at least" if len(ways) > 1 else f"on {least[1]} draws"
                yield f"{job_in_words(job.name)} {where} {above(least[0])}"
                named.add(job.name)
                break
    for pin in instance.pinned:
        job = instance.job_named[pin.job]
        if (work := job.work(pin.machine, pin.mode)) and work.power > limit and pin.job not in named:
            yield f"{job_in_words(job.name)} is pinned on {pin.machine}, where it draws {above(work.power)}"
