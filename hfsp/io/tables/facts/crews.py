"""The sheet of crews: their sizes, and perhaps their machines."""

import re

from hfsp.io.tables.facts.draft import Draft, Fact
from hfsp.io.tables.facts.records import namer
from hfsp.io.tables.table import Column, Table
from hfsp.shop.errors import shown, suggestion


def read_crews(table: Table, draft: Draft) -> list[Column]:
    """Take in the crews, and return the columns that have no use."""
    if "crew" not in table.columns:
        raise table.grid.error(f"found the columns {table.found()}; crews need the columns crew and size")
    crew_in, sizes = namer(table, "crew", draft), table.columns.get("crew_size")
    for row in table.rows:
        if (crew := crew_in(row)) is None:
            raise table.error("the row names no crew", row, table.columns["crew"])
        if sizes and (size := table.number(row, sizes)) is not None:
            draft.state("crew", crew, "crew_size", Fact(size, table, row, sizes))
        for column in filter(None, [table.columns.get("machine") or table.columns.get("stage")]):
            fact, cell = Fact(crew, table, row, column), table.name(row, column) or ""
            known = {name: kind for kind in ("stage", "machine") for name in draft.items[kind]}
            for name in [cell] if cell in known else filter(None, re.split(r"\s*[,;]\s*", cell)):
                if name not in known:
                    raise fact.error(f"unknown machine or stage {shown(name)}; {suggestion(name, known)}")
                draft.state(known[name], name, "crew", fact)
    return table.others
