"""The formats hfsp-result/1 and /2, and schedules as JSON."""

from itertools import zip_longest
from typing import Any

from hfsp.io.instance_json import NEWEST_VERSION, instance_from_json, instance_to_json
from hfsp.io.json_text import dump_json, json_list, json_object, require_format
from hfsp.shop.checker import check
from hfsp.shop.errors import InputError, located, shown
from hfsp.shop.instance import Instance
from hfsp.shop.numbers import finite
from hfsp.shop.objectives import DEFAULT_AXES, SECOND, Axes, Objectives, named_pair
from hfsp.shop.plan_gaps import PlanGap
from hfsp.shop.result import Point, Result
from hfsp.shop.schedule import EnergyTerms, Operation

_PLAIN_FIELDS: dict[str, type | tuple[type, ...]] = {
    "method": str,
    "complete": bool,
    "gap": (int, float),
    "stop_reason": str,
    "run_time": (int, float),
    "evaluations": int,
    "seed": int,
    "settings": dict,
    "versions": dict,
}
_LARGEST_FINE_FLOAT = 2**31  # above this, a float is too coarse for an energy to 1e-6


def is_result(document: Any) -> bool:
    return isinstance(document, dict) and str(document.get("format")).startswith("hfsp-result/")


def result_to_text(result: Result) -> str:
    shop = instance_to_json(result.instance)
    head = {
        "format": shop["format"].replace("instance", "result"),
        **{name: getattr(result, name) for name in _PLAIN_FIELDS},
        "phases": result.phases,
        "notices": result.notices,
        "lower_bound": [corner._asdict() for corner in result.lower_bound],
    }
    points = ",\n  ".join(
        _point_to_text(result.instance, point, gap)
        for point, gap in zip_longest(result.points, result.plan_gaps)
    )
    instance = dump_json(shop, indent=" ")
    return f'{dump_json(head, 1)[:-2]},\n "instance": {instance},\n "points": [\n  {points}\n ]\n}}\n'


def result_from_json(document: Any, instance: Instance | None = None) -> Result:
    """A result as the file states it, unchecked. `instance` serves if the file holds none."""
    require_format(document, f"hfsp-result/{NEWEST_VERSION}")
    given = json_object(document, ("points",), None)
    if "instance" in given or instance is None:
        with located("instance"):
            instance = instance_from_json(json_object(given, ("instance",), None)["instance"])
    plain = {name: given[name] for name in _PLAIN_FIELDS if given.get(name) is not None}
    for name, value in plain.items():
        if _PLAIN_FIELDS[name] is int and isinstance(value, float) and value.is_integer():
            value = plain[name] = int(value)
        if not isinstance(value, _PLAIN_FIELDS[name]):
            raise InputError(f"{name} cannot be {shown(value)}")
        if isinstance(value, float):
            finite(value, name)
    points = []
    for number, point in enumerate(json_list(given["points"], "points"), 1):
        with located(f"point {number}"):
            points.append(_point(point, instance.axes))
    if not points:
        raise InputError("the result has no points")
    with located("lower_bound"):
        bound = tuple(_objectives(c, instance.axes) for c in json_list(given.get("lower_bound") or [], "it"))
    for name in ("phases", "notices"):
        plain[name] = tuple(map(str, json_list(given.get(name, []), name)))
    return Result(instance, tuple(points), lower_bound=bound, **plain)


def operations_from_json(document: Any) -> tuple[Operation, ...]:
    """A schedule from a list of operations, or from an object that holds one as "operations"."""
    listed = (
        document if isinstance(document, list) else json_object(document, ("operations",), None)["operations"]
    )
    operations = []
    for number, value in enumerate(json_list(listed, "operations"), 1):
        try:
            given = json_object(value, Operation._fields, None)
            job, machine, start, end = given["job"], given["machine"], given["start"], given["end"]
            if not isinstance(job, str) or not isinstance(machine, str):
                raise InputError(f"job and machine must be text, not {shown(job)} and {shown(machine)}")
            if not isinstance(mode := given.get("mode"), str | None):
                raise InputError(f"mode must be text, not {shown(mode)}")
            operations.append(Operation(job, machine, finite(start, "start"), finite(end, "end"), mode))
        except InputError as error:
            raise InputError(f"operation {number}: {error}") from None
    return tuple(operations)


def point_to_json(point: Point) -> dict[str, Any]:
    return {
        "makespan": point.makespan,
        "energy": point.energy,
        **({} if point.tardiness is None else {"tardiness": point.tardiness, "late": dict(point.late)}),
        **{name: value for name in ("cost", "carbon") if (value := getattr(point, name)) is not None},
        "proven": point.proven,
        **({"seeded": True} if point.seeded else {}),
        "energy_terms": point.energy_terms._asdict(),
        "operations": [operation._asdict() for operation in point.operations],
    }


def _point_to_text(instance: Instance, point: Point, gap: PlanGap | None) -> str:
    entry = point_to_json(point)
    if gap:  # for other programs: hfsp works it out from the bound again
        shares = dict(zip(instance.axes, gap.shares, strict=True))
        entry["plan_gap"] = {"least": gap.least._asdict(), "shares": shares, "words": gap.words}
        entry["operations"] = entry.pop("operations")
    text = dump_json(entry, 0)
    for name in SECOND:
        if isinstance(value := getattr(point, name), float) and abs(value) > _LARGEST_FINE_FLOAT:
            exact = check(instance, point.operations).accounts[name].exact
            whole, billionths = divmod(round(abs(exact) * 10**9), 10**9)
            text = text.replace(
                f'"{name}": {value!r}', f'"{name}": {"-" * (exact < 0)}{whole}.{billionths:09}', 1
            )
    return text


def _objectives(value: Any, axes: Axes) -> Objectives:
    first, second = map(json_object(value, axes, None).get, axes)
    finite(second, axes[1])
    return named_pair(axes, finite(first, axes[0]), second)  # type: ignore[arg-type]


def _point(value: Any, axes: Axes) -> Point:
    makespan, energy = _objectives(value, DEFAULT_AXES)
    _objectives(value, axes)
    terms = json_object(value.get("energy_terms", {}), (), EnergyTerms._fields)
    late = json_object(value.get("late", {}), (), None)
    for name, figure in (*terms.items(), *late.items()):
        finite(figure, name)
    marks = {name: value.get(name, False) for name in ("proven", "seeded")}
    for name, mark in marks.items():
        if not isinstance(mark, bool):
            raise InputError(f"{name} must be true or false, not {shown(mark)}")
    others = {name: value[name] for name in ("tardiness", "cost", "carbon") if value.get(name) is not None}
    for name, figure in others.items():
        finite(figure, name)
    return Point(
        makespan,
        energy,
        operations_from_json(value),
        energy_terms=EnergyTerms(**terms),
        late=late,
        **marks,
        **others,
    )
