"""The shops of a campaign, with the reference fronts and best known makespans that lie beside them."""

import csv
import hashlib
import json
import os
from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path
from typing import NamedTuple

from hfsp.files import PathLike, read_bytes
from hfsp.io.decoding import decode
from hfsp.io.instance_json import instance_to_json
from hfsp.io.results import read_pairs
from hfsp.io.sources import name_from, split_part
from hfsp.reading import read
from hfsp.shop.errors import InputError, located, shown
from hfsp.shop.front import non_dominated
from hfsp.shop.instance import Instance

Pair = tuple[float, float]
_BEST_KNOWN, _FRONT = "best_known.csv", ".front.csv"
_SUFFIXES = (".json", ".csv", ".xlsx", ".txt", ".fjs")


class BestKnown(NamedTuple):
    makespan: float
    optimal: bool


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
    """A front in which energies from a file and from a solver are equal where they should be."""
    return non_dominated((makespan, round(energy, 6)) for makespan, energy in pairs)


def load_cases(sources: Iterable[PathLike | Instance]) -> list[Case]:
    """Cases from shops, files, folders and example names. Namesakes are told apart by their paths."""
    found = [entry for source in sources for entry in _cases_in(source)]
    if not found:
        raise InputError("name at least one instance: a file, a folder or an example")
    names = Counter(case.name for _, case in found)
    cases = [case if names[case.name] == 1 else replace(case, name=place) for place, case in found]
    name, count = Counter(case.name for case in cases).most_common(1)[0]
    if count > 1:
        raise InputError(f"two instances are named {shown(name)}; give each one once, under its own name")
    return cases


def _cases_in(source: PathLike | Instance) -> Iterator[tuple[str, Case]]:
    if isinstance(source, Instance):
        yield source.name, Case(source.name, source)
        return
    if not isinstance(source, str | os.PathLike):
        raise InputError(f"an instance is a file, a folder, an example or an Instance, not {shown(source)}")
    if os.path.isdir(source):  # noqa: PTH112 (never raises)
        known = _best_known(Path(source))
        places = _shops_in(Path(source), known)
    else:
        known, places = _best_known(Path(source).parent), [os.fspath(source)]
    for place in places:
        instance = read(place)
        path, part = split_part(place)
        numbered = "" if part is None else f"#{part}"
        beside = path.with_name(path.stem + numbered + _FRONT)
        reference = comparable(read_pairs(beside, instance.time_unit)) if beside.is_file() else []
        best = known.get(path.name + numbered) or known.get(path.stem + numbered)
        yield place, Case(name_from(path) + numbered, instance, tuple(reference), best)


def _shops_in(folder: Path, known: dict[str, BestKnown]) -> list[str]:
    """A file with several shops gives those that best_known.csv names."""
    places = []
    for path in sorted(folder.glob("[!.]*")):
        is_side_file = path.name == _BEST_KNOWN or path.name.endswith(_FRONT)
        if path.is_file() and path.suffix.lower() in _SUFFIXES and not is_side_file:
            parts = [name for name in known if name.startswith(f"{path.name}#")]
            places += [str(folder / name) for name in parts or [path.name]]
    if not places:
        raise InputError(f"{folder}: the folder holds no instance ({', '.join(_SUFFIXES)})")
    return places


def _best_known(folder: Path) -> dict[str, BestKnown]:
    path, known = folder / _BEST_KNOWN, {}
    if not os.path.isfile(path):  # noqa: PTH113 (never raises)
        return {}
    with located(path):
        rows = csv.DictReader(decode(read_bytes(path), path).splitlines(), restval="", skipinitialspace=True)
        if not {"instance", "makespan"} <= set(rows.fieldnames or ()):
            raise InputError("expected the columns instance and makespan, and optionally kind")
        for row in rows:
            try:
                makespan = float(row["makespan"])
            except ValueError:
                makespan = 0
            if not 0 < makespan < float("inf"):
                cell = shown(row["makespan"])
                raise InputError(f"line {rows.line_num}: the makespan must be a number above 0, not {cell}")
            known[row["instance"]] = BestKnown(makespan, row.get("kind", "").strip().lower() == "optimal")
    return known
