"""A pinned operation's start = its pin. For every other, start - its setup and the breaks in it ≥ now.

A pinned operation has one machine to choose from. With no pins, now is part of the machines' availability.
"""

from hfsp.models.milp.variables import Variables


def add_pins(variables: Variables) -> None:
    scope, rows = variables.scope, variables.rows("hfsp_pins")
    pins, commitments = scope.pins(), scope.shop.arrays.commitments
    for (stage, job), start in variables.model.start.items():
        if (stage, job) in pins:
            rows.add(start == pins[stage, job])
        elif pins and commitments and commitments.now:
            causes = (cause for m in scope.choices(stage, job) for cause in variables.setups(job, m).items())
            setup = sum(time * sum(arcs) for time, arcs in causes)
            rows.add(start - setup - variables.longer_setup(stage, job) >= commitments.now)
