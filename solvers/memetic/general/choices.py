"""Changing an operation's machine or mode."""

from typing import Any

from hfsp.shop.scaling.arrays import DURATION, ENERGY, MACHINE_MASK, MODE_BITS, NEVER
from hfsp.solvers.compiled.jit import inlined


@inlined
def on_machine(choice: int, machine: int) -> int:
    """The same mode on another machine."""
    return (choice >> MODE_BITS << MODE_BITS) + machine


@inlined
def energy_change(shop: Any, job: int, old: int, new: int) -> int:
    """The change in processing energy; NEVER if the job cannot be done in the new way."""
    machine, mode = new & MACHINE_MASK, new >> MODE_BITS
    change: int = (
        shop.works[job, machine, mode, ENERGY] - shop.works[job, old & MACHINE_MASK, old >> MODE_BITS, ENERGY]
    )
    return change if shop.works[job, machine, mode, DURATION] else NEVER
