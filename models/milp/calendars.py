"""Shifts and downtime: the work takes one piece of its machine's calendar, and so does its setup.

The piece's earliest start ≤ start ≤ its latest. The piece says what breaks are spanned.
"""

from hfsp.models.milp.variables import Variables


def add_calendars(variables: Variables) -> None:
    model, rows = variables.model, variables.rows("hfsp_calendars")
    for place, by_setup in variables.pieces.items():
        causes = {-way.mode: [taken] for way, taken in variables.ways(*place)} | variables.whole_setups(
            *place
        )
        for setup, pieces in by_setup.items():
            rows.add(
                sum(model.hfsp_piece[*place, setup, piece.low] for piece in pieces) == sum(causes[setup])
            )
    for (stage, job), start in model.start.items():
        machines = variables.scope.choices(stage, job)
        for of_work in (True, False):
            if chosen := [pair for m in machines for pair in variables.chosen(job, m, of_work)]:
                rows.add(start >= start.lb + sum((piece.low - start.lb) * taken for piece, taken in chosen))
                rows.add(start <= start.ub - sum((start.ub - piece.high) * taken for piece, taken in chosen))
