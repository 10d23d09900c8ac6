"""Plans and fronts in whatever form a caller has them: objects, tuples, a frame or a file."""

import math
import os
import sys
from collections.abc import Iterable, Mapping
from numbers import Number as AnyNumber
from numbers import Real
from typing import TYPE_CHECKING, Any, TypeAlias, TypeGuard, Union

from hfsp.files import PathLike
from hfsp.io.grids.frame_grid import frame_grids
from hfsp.io.plan_numbers import PlanRow, operations_of
from hfsp.io.results import holds_pairs, read_pairs, read_result, read_schedules
from hfsp.io.tables.layout import Layout
from hfsp.io.tables.pairs_reader import pairs_from_grids, pairs_table
from hfsp.io.tables.plan_reader import plan_from_grids
from hfsp.shop.errors import InputError, counted, located, notice, shown
from hfsp.shop.instance import Instance
from hfsp.shop.numbers import Number, finite
from hfsp.shop.objectives import DEFAULT_AXES, Axes, Objectives, named_pair, pair_of
from hfsp.shop.options import either
from hfsp.shop.result import Point, Result
from hfsp.shop.schedule import Operation
from hfsp.shop.survey import has_modes

if TYPE_CHECKING:
    from pandas import DataFrame

PlanLike: TypeAlias = Union[Point, Iterable[tuple[Any, ...] | Mapping[str, Any]], "DataFrame", PathLike]
FrontLike: TypeAlias = Union[Result, Iterable[Point | tuple[Number, Number]], "DataFrame", PathLike]


def read_plan(source: PlanLike, instance: Instance, layout: Layout | None = None) -> tuple[Operation, ...]:
    """The operations of a plan in a CSV, xlsx or JSON file or in a frame, not yet checked.

    Of `layout`, the decimal mark, the encoding, the order of dates and the start apply.
    """
    require_instance(instance)
    if layout is not None and not isinstance(layout, Layout):
        raise InputError(f"layout must be an hfsp.Layout, not {shown(layout)}")
    found = result_or_plan(source, instance, layout)
    if isinstance(found, Result):
        what = f"{source} holds" if isinstance(source, str | os.PathLike) else "this is"
        raise InputError(
            f"{what} a result with {counted(len(found.points), 'plan')}; "
            f"choose one with {either('hfsp pick', 'hfsp.pick(result) or result.points[0]')}"
        )
    return found


def result_or_plan(
    given: object, instance: Instance, layout: Layout | None = None
) -> Result | tuple[Operation, ...]:
    """As it stands, unchecked."""
    if isinstance(given, Result):
        return given
    if isinstance(given, Point):
        return given.operations
    if isinstance(given, str | os.PathLike):
        return read_schedules(given, instance, layout)
    if is_frame(given):
        with located("the frame"):
            return plan_from_grids(frame_grids(given), instance, layout or Layout()).operations
    if not is_list(given) or isinstance(given, Operation):
        raise InputError(
            f"a plan is a Point, (job, machine, start, end) tuples, a frame or a file, not {shown(given)}"
        )
    items = list(given)
    if all(map(_is_plain_operation, items)):
        return tuple(items)
    rows, with_modes = [], has_modes(instance)
    for number, item in enumerate(items, 1):
        with located(f"operation {number}"):
            rows.append(_row(item, with_modes))
    return operations_of(rows, instance, notice)


def result_or_pairs(given: object, shop: Instance | None = None) -> Result | list[Objectives]:
    """A front. Pairs are in the objectives and the time unit of `shop`."""
    time_unit, axes = (shop.time_unit, shop.axes) if shop else (None, DEFAULT_AXES)
    if isinstance(given, Result):
        return given
    if isinstance(given, str | os.PathLike):
        return read_pairs(given, time_unit, axes) if holds_pairs(given, axes) else read_result(given)
    if is_frame(given):
        with located("the frame"):
            return pairs_from_grids(frame_grids(given), time_unit, axes)
    if not is_list(given):
        raise InputError(
            f"a front is a Result, ({', '.join(axes)}) pairs, a frame or a file, not {shown(given)}"
        )
    pairs = []
    for number, item in enumerate(given, 1):
        with located(f"point {number}"):
            pairs.append(pair_from(item, axes))
    return pairs


def pair_from(item: object, axes: Axes, or_else: str = "") -> Objectives:
    """`or_else` names what the caller would have taken instead."""
    if isinstance(item, Point):
        item = pair_of(axes, item)
    values = tuple(item) if is_list(item) else ()
    if len(values) != 2 or not all(isinstance(value, AnyNumber) for value in values):
        raise InputError(f"expected {or_else}a ({', '.join(axes)}) pair, not {shown(item)}")
    pair = named_pair(axes, *(finite(value, f"the {name}") for value, name in zip(values, axes, strict=True)))
    if pair[0] < 0 or (pair[1] < 0 and axes[1] == "energy"):
        raise InputError(f"a {axes[0]} or an energy cannot be negative, as in {tuple(pair)}")
    return pair


def is_list(given: object) -> TypeGuard[Iterable[Any]]:
    """Anything that yields items in order. An array of no dimension only claims to."""
    return (
        isinstance(given, Iterable)
        and not isinstance(given, bytes | Mapping)
        and getattr(given, "ndim", 1) != 0
    )


def is_frame(given: object) -> bool:
    pandas = sys.modules.get("pandas")  # whoever has a frame has imported it
    return pandas is not None and isinstance(given, pandas.DataFrame)


def is_frame_of_pairs(given: object, axes: Axes) -> bool:
    return is_frame(given) and pairs_table(frame_grids(given), axes) is not None


def looks_like_operation(item: Any) -> bool:
    """Tells one operation from a pair and from a whole plan."""
    if isinstance(item, Mapping) or _has_fields(item):
        return not is_frame(item)
    is_row = isinstance(item, tuple | list) or getattr(item, "ndim", 0) == 1
    has_mode = is_row and len(item) == 5 and isinstance(list(item)[4], str | None)
    return is_row and (len(item) in (3, 4) or has_mode) and isinstance(next(iter(item)), str | AnyNumber)


def require_instance(instance: object) -> None:
    if not isinstance(instance, Instance):
        raise InputError(
            f"the shop must be an Instance, such as hfsp.read(path) or result.instance, not {shown(instance)}"
        )


def _is_plain_operation(item: object) -> bool:
    return (
        isinstance(item, Operation)
        and type(item.job) is type(item.machine) is str
        and all(type(t) is int or (type(t) is float and math.isfinite(t)) for t in (item.start, item.end))
    )


def _has_fields(item: object) -> bool:
    return all(hasattr(item, name) for name in ("job", "machine", "start"))


def _row(item: Any, with_modes: bool) -> PlanRow:
    is_named = isinstance(item, Mapping) or _has_fields(item)
    if not looks_like_operation(item) or (not is_named and len(item) > 4 + with_modes):
        raise InputError(f"expected (job, machine, start, end{', mode' * with_modes}), not {shown(item)}")
    if is_named and hasattr(item, "get"):  # also a row of a frame, whose attribute `mode` is a method
        values = [item.get(name) for name in PlanRow._fields]
    elif _has_fields(item):
        values = [getattr(item, name, None) for name in PlanRow._fields]
    else:
        values = [*item, None, None][:5]
        values.insert(4, None)
    job, machine, start, end, stage, mode = values
    is_blank = mode is None or str(mode) in ("", "<NA>") or (isinstance(mode, float) and math.isnan(mode))
    return PlanRow(
        _label(job, "job"),
        _label(machine, "machine"),
        finite(start, "start"),
        None if end is None else finite(end, "end"),
        str(stage) if isinstance(stage, str | int) else None,
        _label(mode, "mode") if with_modes and not is_blank else None,
    )


def _label(value: object, what: str) -> str:
    if isinstance(value, str):
        return str(value)
    if isinstance(value, Real) and isinstance(number := finite(value, what), int):
        return str(number)
    raise InputError(f"{what} must be a name or a whole number, not {shown(value)}")
