"""Whether names are those of jobs, machines or stages."""

import re
from collections.abc import Collection, Mapping, Sequence
from itertools import pairwise

from hfsp.io.grids.grid import Cell
from hfsp.io.tables.cells import label_of
from hfsp.io.tables.pace import pace_of
from hfsp.io.tables.vocabulary import known_unit, split_brackets

Names = Mapping[str, Collection[str]]

KINDS = ("machine", "stage", "job")
NO_NAMES: Names = dict.fromkeys(KINDS, ())
NUMBERED = {
    "job": re.compile(r"(j|job|order|part|工件|作业|订单)[\s_#-]*\d+", re.IGNORECASE),
    "machine": re.compile(
        r"(m|mc|m/c|machine|s\d+[_-]?m|机器|设备|机床)[\s_#-]*\d+([._-]\d+)?|machine[\s_-]+[a-z]",
        re.IGNORECASE,
    ),
    "stage": re.compile(r"(s|stage|step|o|op|operation|process|工序|阶段)[\s_#-]*\d+", re.IGNORECASE),
}
_ACTIVITY = re.compile(
    r"\b(?:(?:anneal|assembl|bak|bind|bend|blast|bor|bottl|cast|clean|coat|cool|cur|cutt|deburr|drill|dry|dye|fill"
    r"|finish|fold|forg|form|glu|grind|harden|heat|label+|machin|mill|mix|mou?ld|pack|packag|paint|plat|polish"
    r"|press|print|punch|roll|sand|saw|sew|ship+|solder|stamp|test|trimm|turn|wash|weld)ing"
    r"|assembly|inspection|treatment|preparation)\b",
    re.IGNORECASE,
)
_EQUIPMENT = re.compile(
    r"\b(?:bend|booth|cnc|coat|cut|drill|dry|dryer|finish|furnace|grind|grinder|kiln|laser|lathe|line|machine|mill"
    r"|mixer|oven|pack|paint|press|printer|punch|qa|qc|robot|saw|station|test|turn|wash|weld|welder)\b",
    re.IGNORECASE,
)


def kind_of(names: Sequence[str], known: Names) -> str | None:
    """Names that other sheets list count first, then names such as J1 or M1."""
    own, lists = set(map(str.lower, names)), {kind: set(map(str.lower, known[kind])) for kind in KINDS}
    shares = {kind: len(own & other) / len(own | other) for kind, other in lists.items() if other}
    most = max(shares.values(), default=0)
    if most and len(best := [kind for kind, share in shares.items() if share == most]) == 1:
        return best[0]
    if most and "job" not in best:
        return "machine"  # stages of one machine, named like it
    counts = {kind: sum(map(bool, map(form.fullmatch, names))) for kind, form in NUMBERED.items()}
    kind = max(counts, key=counts.__getitem__)
    return (
        kind
        if 2 * counts[kind] > len(names) or (counts[kind] > 1 and 2 * counts[kind] == len(names))
        else None
    )


def are_activities(names: Sequence[str]) -> bool:
    """Cutting, Welding and Assembly are stages, and no machines that stand in for each other."""
    found = [word[0].lower() for name in names if (word := _ACTIVITY.search(name))]
    return len(set(found)) == len(found) and 2 * len(found) > len(names)


def are_places(names: Sequence[str]) -> bool:
    return 2 * sum(map(is_place, names)) > len(names)


def is_place(name: str) -> bool:
    """Whether a name sounds like that of a machine or a stage."""
    numbered = NUMBERED["machine"].fullmatch(name) or NUMBERED["stage"].fullmatch(name)
    return bool(numbered or _ACTIVITY.search(name) or _EQUIPMENT.search(name))


def without_unit(label: str, dimension: str = "time") -> str:
    """'Sawing (min)' is 'Sawing'."""
    stem, unit = split_brackets(label)
    return stem if stem and unit and (known_unit(unit, dimension) or pace_of(unit)) else label


def whole_numbers(cells: Sequence[Cell]) -> list[int]:
    """Empty unless every cell is one."""
    labels = list(map(label_of, cells))
    return list(map(int, labels)) if all(label.isdecimal() and len(label) < 19 for label in labels) else []


def counts_up(cells: Sequence[Cell]) -> bool:
    """Whether cells are 1, 2, 3 and so on, or the same from 0."""
    numbers = whole_numbers(cells)
    return bool(numbers) and numbers[0] in (0, 1) and all(b == a + 1 for a, b in pairwise(numbers))
