"""Which plan of a front to take when the user names no deadline and no budget."""

from collections.abc import Sequence
from fractions import Fraction
from typing import NamedTuple

from hfsp.shop.errors import counted
from hfsp.shop.numbers import Number, exact
from hfsp.shop.objectives import WORDS
from hfsp.shop.result import Result

# A front is flat below this share: times and powers are rarely known more closely.
_FLAT = Fraction(1, 100)

Pair = tuple[Fraction, Fraction]


class Recommendation(NamedTuple):
    """`place` is in the result's points. `compromise` is the best compromise if jobs may be late."""

    place: int
    compromise: int
    title: str = ""  # these two are empty if there is only one plan
    reason: str = ""


def recommend(result: Result) -> Recommendation:
    """The best compromise among the plans with nothing late, or else with no more late jobs than plan 1."""
    late = [len(point.late) for point in result.points]
    if len(late) == 1:
        return Recommendation(0, 0)
    front = [(_fraction(first), _fraction(second)) for first, second in result.front]
    ranks = _ranks_by_bend(front)
    compromise = ranks.index(min(ranks))
    if not (bends := _is_clear_bend(front, compromise)):
        ranks = _ranks_by_shares(front)
        compromise = ranks.index(min(ranks))
    most_late = late[0] if all(late) else 0
    place = min((n for n, count in enumerate(late) if count <= most_late), key=ranks.__getitem__)

    first, second = (WORDS[name].noun for name in result.instance.axes)
    if place != compromise:
        own = counted(late[place], "late job") if late[place] else "nothing late"
        other = counted(late[compromise], "late job")
        why = f"it has {own}, while the best compromise, plan {compromise + 1}, has {other}"
    elif bends:
        why = f"it is the best compromise between {first} and {second}"
    elif place:
        why = f"it saves enough {second} to be worth the added {first}"
    elif front[0][0]:
        why = f"no other plan saves enough {second} to be worth the added {first}"
    else:
        why = f"it is the only plan without {first}"
    title = "the best compromise" if bends and place == compromise else "the recommended plan"
    return Recommendation(place, compromise, title, f"Plan {place + 1} is recommended: {why}.")


def _fraction(value: Number) -> Fraction:
    return Fraction(exact(value))


def _ranks_by_bend(front: Sequence[Pair]) -> list[Pair]:
    """The least is farthest below the straight line between the two ends; on a straight front, its middle."""
    (left, top), (right, bottom) = front[0], front[-1]
    shares = [((a - left) / (right - left or 1), (b - bottom) / (top - bottom or 1)) for a, b in front]
    return [(across + up, max(across, up)) for across, up in shares]


def _is_clear_bend(front: Sequence[Pair], place: int) -> bool:
    (left, top), right = front[0], front[-1][0]
    saves_enough, is_wide = top - front[place][1] >= _FLAT * abs(top), right - left >= _FLAT * left
    return 0 < place < len(front) - 1 and saves_enough and is_wide


def _ranks_by_shares(front: Sequence[Pair]) -> list[Pair]:
    """A per cent of one objective counts as a per cent of the other, so a first objective of 0 wins."""
    left, top = front[0]
    size = abs(top or front[-1][1]) or 1
    return [((a - left) / left - (top - b) / size if left else a, a) for a, b in front]
