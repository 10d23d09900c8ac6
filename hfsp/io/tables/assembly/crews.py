"""The crews that the machines name."""

import re
from collections.abc import Mapping

from hfsp.io.grids.grid import listed
from hfsp.io.tables.facts.draft import Draft, Fact, Facts, at, disagreement
from hfsp.shop.errors import shown, suggestion
from hfsp.shop.instance import Crew
from hfsp.shop.options import layout_option

_SEVERAL = re.compile(r"[,;/+&]| (?:or|and) ")


def crews_of(draft: Draft, of_machine: Mapping[str, Facts]) -> list[Crew]:
    """A crew without a size is one person."""
    in_sheet = draft.items["crew"]
    named: dict[str, Fact] = {name: facts["name"] for name, facts in in_sheet.items()}
    sizes = {name: facts["crew_size"] for name, facts in in_sheet.items() if "crew_size" in facts}
    manned = [facts for facts in of_machine.values() if "crew" in facts]
    for facts in manned:
        crew = facts["crew"]
        if in_sheet and crew.value not in in_sheet:
            raise crew.error(f"unknown crew {shown(crew.value)}; {suggestion(crew.value, in_sheet)}")
        if not in_sheet and _SEVERAL.search(crew.value):
            raise crew.error(
                f"{shown(crew.value)} seems to name several, but a machine has one crew. If any of them "
                "will do, make them one crew and give its crew_size"
            )
        named.setdefault(crew.value, crew)
        if (size := facts.get("crew_size")) and sizes.setdefault(crew.value, size).value != size.value:
            raise disagreement(f"the size of crew {shown(crew.value)}", size, sizes[crew.value])
    if lone := next(
        (f["crew_size"] for f in of_machine.values() if "crew_size" in f and "crew" not in f), None
    ):
        raise lone.error("the machine has a crew_size, but no crew")
    if in_sheet and not manned and not draft.has_exact_names:
        grid = next(iter(named.values())).table.grid
        raise grid.error(
            "no machine has one of these crews. Give the machines a column crew, or this sheet a column "
            f"machines. To plan without crews, use {layout_option(ignore=[grid.sheet])}"
        )
    if unsized := [name for name in named if name not in sizes]:
        named[unsized[0]].notice(
            f"{listed(unsized)} can run one machine at a time. For a larger crew, add a column crew_size."
        )
    crews = []
    for name, fact in named.items():
        with at(sizes.get(name, fact)):
            crews.append(Crew(name, sizes[name].value if name in sizes else 1))
    return crews
