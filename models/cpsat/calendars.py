"""Shifts and downtime: the start lies in one piece of the calendar, which says what breaks are spanned.

length = duration + the breaks in the work, and lead = setup + the breaks in the setup. Pieces with equal
breaks share one literal, so a calendar that repeats needs only a few.
"""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from typing import Any

from ortools.sat.python.cp_model import Domain, IntVar, LinearExpr

from hfsp.models.cpsat.variables import Variables
from hfsp.models.open_time import Piece


def add_pauses(variables: Variables) -> None:
    """Work starts where the calendar allows it, and grows by the breaks in which it rests."""
    scope = variables.scope
    for (stage, job), start in variables.start.items():
        machines, anywhere = scope.choices(stage, job), []
        for machine in machines:
            for way, taken in variables.ways[job, machine]:
                if (pieces := scope.work_pieces(job, machine, way.duration)) is not None:
                    hinted = variables.hinted(start) if variables.hinted(taken) else None
                    closed = _breaks(variables, start, pieces, [taken], hinted)
                    variables.length[job, machine] = variables.length[job, machine] + closed
                    anywhere += pieces
        if anywhere and all(scope.open_time[machine] for machine in machines):
            variables.model.add_linear_expression_in_domain(start, starts_in(anywhere))


def breaks_in_setup(variables: Variables, job: int, machine: int, setup: int, when: Sequence[IntVar]) -> Any:
    """The closed time from the setup's begin to the start, if one of `when` holds; else 0."""
    scope, known = variables.scope, variables.known
    hinted = known.start[job, machine] if known and known.setup.get((job, machine)) == setup else None
    start = variables.start[scope.stage_of[machine], job]
    return _breaks(variables, start, scope.setup_pieces(job, machine, setup), when, hinted)


def _breaks(
    variables: Variables, start: IntVar, pieces: Sequence[Piece], when: Sequence[IntVar], hinted: int | None
) -> Any:
    alike = defaultdict(list)
    for piece in pieces:
        alike[piece.closed, piece.cost].append(piece)
    literals = []
    for (_, cost), group in alike.items():
        starts = starts_in(group)
        literals.append(variables.boolean("", hinted is not None and starts.contains(hinted)))
        variables.model.add_linear_expression_in_domain(start, starts).only_enforce_if(literals[-1])
        variables.costs.append(cost * literals[-1])
    variables.model.add(LinearExpr.sum(literals) == LinearExpr.sum(list(when)))
    if len(alike) > 1 and len(when) == 1:  # so the start skips closed time before a piece is chosen
        variables.model.add_linear_expression_in_domain(start, starts_in(pieces)).only_enforce_if(when[0])
    return LinearExpr.weighted_sum(literals, [closed for closed, _ in alike])


def starts_in(pieces: Iterable[Piece]) -> Domain:
    return Domain.from_intervals([[piece.low, piece.high] for piece in pieces])
