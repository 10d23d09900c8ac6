"""The shops of a campaign, with the reference fronts and best known values that lie beside them."""

import hashlib
import json
import os
from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path

from hfsp.files import PathLike
from hfsp.io.flow_options import with_flow_options
from hfsp.io.instance_json import instance_to_json
from hfsp.io.results import read_pairs
from hfsp.io.sources import name_from, split_part
from hfsp.io.tables.layout import Layout
from hfsp.reading import read
from hfsp.shop.errors import InputError, located, notice, shown
from hfsp.shop.front import non_dominated
from hfsp.shop.instance import Instance
from hfsp.validation.bench import priced_slots
from hfsp.validation.bench.best_known import BestKnown, KnownValues, known_in

Pair = tuple[float, float]
_FRONT = ".front.csv"
_NOTES = ("readme", "source", "license")
_SUFFIXES = (".json", ".csv", ".xlsx", ".txt", ".fjs")


@dataclass(frozen=True)
class Case:
    name: str
    instance: Instance
    reference: tuple[Pair, ...] = ()
    best_known: BestKnown | None = None

    @cached_property
    def digest(self) -> str:
        """The order of jobs and machines counts too, since it shapes a seeded search."""
        return hashlib.sha256(json.dumps(instance_to_json(self.instance)).encode()).hexdigest()


def comparable(pairs: Iterable[Pair]) -> list[Pair]:
    """A front in which figures from a file and from a solver are equal where they should be."""
    return non_dominated((round(first, 6), round(second, 6)) for first, second in pairs)


def load_cases(sources: Iterable[PathLike | Instance], layout: Layout | None = None) -> list[Case]:
    """Cases from shops, files, folders and example names. Namesakes are told apart by their paths."""
    if not isinstance(layout, Layout | None):
        raise InputError(f"layout must be an hfsp.Layout, not {shown(layout)}")
    found = [entry for source in sources for entry in _cases_in(source, layout)]
    if not found:
        raise InputError("name at least one instance: a file, a folder or an example")
    names = Counter(case.name for _, case in found)
    cases = [case if names[case.name] == 1 else replace(case, name=place) for place, case in found]
    name, count = Counter(case.name for case in cases).most_common(1)[0]
    if count > 1:
        raise InputError(f"two instances are named {shown(name)}; give each one once, under its own name")
    return cases


def _cases_in(source: PathLike | Instance, layout: Layout | None) -> Iterator[tuple[str, Case]]:
    if isinstance(source, Instance):
        yield source.name, Case(source.name, with_flow_options(source, layout) if layout else source)
        return
    if not isinstance(source, str | os.PathLike):
        raise InputError(f"an instance is a file, a folder, an example or an Instance, not {shown(source)}")
    if os.path.isdir(source):  # noqa: PTH112 (never raises)
        known = known_in(Path(source))
        places = _shops_in(Path(source), known)
    else:
        known, places = known_in(Path(source).parent), [os.fspath(source)]
    for place in places:
        if priced_slots.number_of(path := Path(place)):
            if layout not in (None, Layout()):
                raise InputError(f"{place}: this shop has one stage, so no limit on waiting applies to it")
            instance = priced_slots.read_shop(path)
            yield place, Case(instance.name, instance, tuple(comparable(priced_slots.read_front(path))))
            continue
        instance = read(place, layout)
        path, part = split_part(place)
        numbered = "" if part is None else f"#{part}"
        best = known.by_instance.get(path.name + numbered) or known.by_instance.get(path.stem + numbered)
        if best and best.objective != instance.axes[0] and not instance.objectives:
            with located(place):
                instance = replace(instance, objectives=(best.objective, instance.axes[1]))
        beside = path.with_name(path.stem + numbered + _FRONT)
        reference = (
            comparable(read_pairs(beside, instance.time_unit, instance.axes)) if beside.is_file() else []
        )
        if best and best.objective != instance.axes[0]:
            notice(f"{place}: the best known {best.objective} is not used: that is not the first objective.")
            best = None
        yield place, Case(name_from(path) + numbered, instance, tuple(reference), best)


def _shops_in(folder: Path, known: KnownValues) -> list[str]:
    """A file with several shops gives those that have a best known value."""
    if places := list(map(str, priced_slots.shops_in(folder))):
        return places
    for path in sorted(folder.glob("[!.]*")):
        is_side_file = path.name == known.file_name or path.name.endswith(_FRONT)
        is_side_file |= path.suffix == ".txt" and path.stem.lower() in _NOTES
        if path.is_file() and path.suffix.lower() in _SUFFIXES and not is_side_file:
            parts = [name for name in known.by_instance if name.startswith(f"{path.name}#")]
            places += [str(folder / name) for name in parts or [path.name]]
    if not places:
        raise InputError(f"{folder}: the folder holds no instance ({', '.join(_SUFFIXES)})")
    return places
