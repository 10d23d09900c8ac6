"""A variable that is a given curve of a time: a literal for each segment, or a table on a coarse grid."""

from collections.abc import Sequence

from ortools.sat.python.cp_model import IntVar

from hfsp.models.cpsat.variables import Variables
from hfsp.models.rates import Segment

_TICKS_A_SEGMENT = 2  # up to so many, a table is the smaller; beyond that it solved no faster


def curve_of(variables: Variables, time: IntVar, segments: Sequence[Segment]) -> IntVar:
    """Between the segments, where the caller does not use the curve, it takes its highest value."""
    model, (low, high) = variables.model, variables.range_of(time)
    ends = [value for segment in segments for value in (segment.value, segment.at(segment.high))] or [0]
    least, most = min(ends), max(ends)
    if least == most:
        return variables.integer("", least, most, None)
    whole, hinted = _filled(segments, low, high, most), variables.hinted(time)
    here = next((segment for segment in whole if segment.low <= hinted <= segment.high), None)
    curve = variables.integer("", least, most, here and here.at(hinted))
    if high - low < _TICKS_A_SEGMENT * len(whole):
        table = [segment.at(tick) for segment in whole for tick in range(segment.low, segment.high + 1)]
        model.add_element(time - low, table, curve)
        return curve
    literals = [variables.boolean("", segment is here) for segment in whole]
    model.add_exactly_one(literals)
    for segment, holds in zip(whole, literals, strict=True):
        model.add_linear_constraint(time, segment.low, segment.high).only_enforce_if(holds)
        model.add(curve == segment.slope * time + segment.at(0)).only_enforce_if(holds)
    return curve


def _filled(segments: Sequence[Segment], low: int, high: int, value: int) -> list[Segment]:
    whole = []
    for segment in segments:
        if low < segment.low:
            whole.append(Segment(low, segment.low - 1, value, 0))
        whole.append(segment)
        low = segment.high + 1
    return [*whole, Segment(low, high, value, 0)] if low <= high else whole
