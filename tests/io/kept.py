"""Tables typed as text, and ways to say what they should be read as."""

import re
from contextlib import suppress
from itertools import permutations

import pytest

import hfsp


def rows_of(text):
    """Rows end in a line break or ' / '. Cells that look like numbers are numbers."""

    def cell(written):
        for kind in (int, float):
            with suppress(ValueError):
                return kind(written)
        return written or None

    return [[cell(part.strip()) for part in line.split(",")] for line in re.split(r"\n| / ", text.strip())]


def route(shop):
    return [[machine.name for machine in stage.machines] for stage in shop.stages]


def times(shop):
    """Each job's times in the order of the route; 0 where it cannot run."""
    return [
        [job.processing[m.name].time if m.name in job.processing else 0 for m in shop.machines]
        for job in shop.jobs
    ]


def flow_makespan(shop):
    """The least makespan of one machine a stage, over all orders of the jobs."""
    assert len(shop.machines) == len(shop.stages)

    def makespan(order):
        free = [0] * len(shop.stages)
        for job in order:
            for n, time in enumerate(job):
                free[n] = max(free[n], free[n - 1] if n else 0) + time
        return free[-1]

    return min(map(makespan, permutations(times(shop))))


def refusal(read, **layout):
    with pytest.raises(hfsp.InputError) as refused:
        read(**layout)
    return str(refused.value)


def hints(message):
    """The keywords of each complete `Layout(...)` that a message offers."""
    offered = re.findall(r"Layout\(((?:'[^']*'|[^()']|\([^()]*\))*)\)", message)
    return [
        eval(f"dict({keywords})") for keywords in offered if not re.search(r"\.\.\.|HEADER|NAME", keywords)
    ]


def followed(read, **layout):
    """The shop that each hint of a refusal leads to."""
    return [read(**layout | hint) for hint in hints(refusal(read, **layout))]
