"""What differs between two plans of a shop."""

from bisect import bisect_left
from collections import Counter, defaultdict
from collections.abc import Sequence
from typing import Literal, NamedTuple

from hfsp.shop.instance import Instance
from hfsp.shop.schedule import Operation, Schedule

Kind = Literal["machine", "order", "mode", "later", "earlier", "new", "gone"]
KINDS: dict[Kind, str] = {
    "machine": "on another machine",
    "order": "in another order",
    "mode": "at another speed",
    "later": "later",
    "earlier": "earlier",
    "new": "new",
    "gone": "gone",
}


class Move(NamedTuple):
    """One operation that changed. `kind` is the first of these that fits.

    "machine": it is on another one. "order": it has another place in its machine's line. "mode": it has
    another speed. "later", "earlier": only its start or its end changed. "new", "gone": `old` or `new`
    is None.
    """

    kind: Kind
    old: Operation | None
    new: Operation | None


def moves_between(instance: Instance, old: Schedule, new: Schedule) -> tuple[Move, ...]:
    """The weightiest kind first, and within a kind in order of time."""
    before, after = ({(op.job, instance.stage_of.get(op.machine)): op for op in plan} for plan in (old, new))
    moves = [Move("gone", op, None) for op in old if (op.job, instance.stage_of.get(op.machine)) not in after]
    lines: dict[str, list[tuple[Operation, Operation]]] = defaultdict(list)
    for key, op in sorted(after.items(), key=lambda item: item[1].start):
        if (was := before.get(key)) is None or was.machine != op.machine:
            moves.append(Move("machine" if was else "new", was, op))
        else:
            lines[op.machine].append((was, op))
    for line in lines.values():
        in_order = longest_rising([was.start for was, _ in line])
        for place, (was, op) in enumerate(line):
            if place not in in_order:
                moves.append(Move("order", was, op))
            elif was.mode != op.mode:
                moves.append(Move("mode", was, op))
            elif was != op:
                moves.append(
                    Move("later" if (op.start, op.end) > (was.start, was.end) else "earlier", was, op)
                )
    kinds = list(KINDS)
    return tuple(
        sorted(moves, key=lambda m: (kinds.index(m.kind), next(op for op in (m.new, m.old) if op).start))
    )


def moves_in_words(moves: Sequence[Move]) -> str:
    """'2 on another machine, 14 later'."""
    counts = Counter(move.kind for move in moves)
    return ", ".join(f"{counts[kind]:,} {words}" for kind, words in KINDS.items() if counts[kind])


def longest_rising(values: Sequence[float]) -> set[int]:
    """The places of a longest rising subsequence. The others are the fewest that must move to sort all."""
    tails: list[int] = []
    previous = []
    for place, value in enumerate(values):
        length = bisect_left(tails, value, key=values.__getitem__)
        previous.append(tails[length - 1] if length else -1)
        tails[length : length + 1] = [place]
    places, place = set(), tails[-1] if tails else -1
    while place >= 0:
        places.add(place)
        place = previous[place]
    return places
