"""A pinned operation's start = its pin. Every other operation's begin ≥ now.

A pinned operation has one machine to choose from. With no pins, now is part of the machines' availability.
"""

from collections.abc import Container

from hfsp.models.cpsat.variables import Place, Variables


def add_pins(variables: Variables) -> None:
    pins, commitments = variables.scope.pins(), variables.scope.shop.arrays.commitments
    for place, start in pins.items():
        variables.model.add(variables.start[place] == start)
    if pins and commitments:
        add_now(variables, commitments.now, pins)


def add_now(variables: Variables, now: int, pinned: Container[Place]) -> None:
    for (job, machine), assigned in variables.assigned.items():
        if now and (place := (variables.scope.stage_of[machine], job)) not in pinned:
            variables.model.add(variables.start[place] >= now)
            variables.model.add(variables.begin[job, machine] >= now).only_enforce_if(assigned)
