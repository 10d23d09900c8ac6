"""The ways in which a machine can do a job: one for each mode."""

from typing import NamedTuple

from hfsp.shop.scaling import ScaledShop


class Way(NamedTuple):
    mode: int
    duration: int
    energy: int
    power: int  # only where rates count
    draw: int  # against the power limit
    extra_setup: int  # above the least own setup of the job's ways on the machine


def ways_of(shop: ScaledShop, job: int, machine: int) -> list[Way]:
    if shop.arrays.works is None:
        return [Way(0, shop.views.duration[job, machine], shop.views.work_energy[job, machine], 0, 0, 0)]
    ways = (Way(mode, *work) for mode, work in enumerate(shop.arrays.works[job, machine].tolist()))
    return [way for way in ways if way.duration]
