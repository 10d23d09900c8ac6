"""Identical machines can trade their whole sequences, so the models look at one such schedule only."""

from collections import defaultdict
from dataclasses import replace

import numpy as np

from hfsp.shop.scaling import ScaledShop, Solution


def identical_machines(shop: ScaledShop) -> list[list[int]]:
    """Groups of two or more machines that differ in nothing but their names."""
    arrays = shop.arrays
    groups = defaultdict(list)
    traits = [arrays.duration.T, arrays.work_energy.T]  # a pin leaves a duration on one machine only
    traits += [arrays.changeover, arrays.initial_family, arrays.own_setup.T, arrays.setup_power]
    traits += [arrays.standby_power, arrays.switch_energy, arrays.min_off_time, arrays.startup_energy]
    traits += [arrays.available_from, *([arrays.calendars.of_machine] if arrays.calendars else [])]
    if arrays.works is not None and arrays.flow:
        traits += [arrays.works.swapaxes(0, 1), arrays.flow.crew]
    for stage in range(shop.stages):
        for machine in shop.machines_of(stage):
            groups[stage, *(trait[machine].tobytes() for trait in traits)].append(machine)
    return [group for group in groups.values() if len(group) > 1]


def canonical(shop: ScaledShop, solution: Solution) -> Solution:
    """The same schedule, with identical machines in the order of their lowest-numbered jobs."""
    choice = solution.choice.copy()
    for group in identical_machines(shop):
        used = dict.fromkeys(solution.machine[np.isin(solution.machine, group)].tolist())
        for old, new in zip(used, group, strict=False):
            choice[solution.machine == old] += new - old
    return replace(solution, choice=choice)
