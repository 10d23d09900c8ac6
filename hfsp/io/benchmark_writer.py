"""Write a shop that has nothing but processing times in a text format of the makespan literature."""

from dataclasses import replace

from hfsp.shop.errors import InputError, shown
from hfsp.shop.instance import Instance, Job, Machine
from hfsp.shop.numbers import Number, readable
from hfsp.shop.objectives import DEFAULT_AXES
from hfsp.shop.survey import rules_of


def benchmark_text(shop: Instance, identical_machines: bool) -> str:
    """Naderi's format for identical machines, else FJSPLIB."""
    extras = {
        "powers": any(work.power for job in shop.jobs for _, work in job.works()),
        "machine data": any(replace(machine, name="M") != Machine("M") for machine in shop.machines),
        "time unit": shop.time_unit,
        "weights": any(job.weight != 1 for job in shop.jobs),
        "objectives": shop.axes != DEFAULT_AXES,
    }
    if lost := [
        *(what for what, present in extras.items() if present),
        *(rule.value for rule in rules_of(shop)),
    ]:
        raise InputError(
            f"this format holds only times, not the shop's {', '.join(lost)}; write .xlsx or .json"
        )
    lines = _naderi(shop) if identical_machines else _fjsplib(shop)
    return "".join(" ".join(readable(number, 9) for number in line) + "\n" for line in lines)


def _naderi(shop: Instance) -> list[list[Number]]:
    def stage_times(job: Job) -> list[Number]:
        times = [
            {work.time if (work := job.processing.get(m.name)) else 0 for m in s.machines}
            for s in shop.stages
        ]
        if any(len(own) > 1 for own in times):
            raise InputError(
                f"this format needs identical machines in a stage; they differ for job {shown(job.name)}; "
                "write .fjs, .xlsx or .json"
            )
        return [own.pop() for own in times]

    layout: list[Number] = [len(stage.machines) for stage in shop.stages]
    return [[len(shop.jobs)], [len(shop.stages)], layout, *map(stage_times, shop.jobs)]


def _fjsplib(shop: Instance) -> list[list[Number]]:
    number_of = {name: number for number, name in enumerate(shop.stage_of, 1)}
    lines: list[list[Number]] = []
    for job in shop.jobs:
        able = ([m.name for m in stage.machines if m.name in job.processing] for stage in shop.stages)
        route = list(filter(None, able))
        lines.append([len(route)])
        for names in route:
            lines[-1] += [
                len(names),
                *(n for name in names for n in (number_of[name], job.processing[name].time)),
            ]
    choices = sum(len(job.processing) for job in shop.jobs) / sum(line[0] for line in lines)
    return [[len(shop.jobs), len(number_of), round(choices, 2)], *lines]
