"""Routes that stand apart from the times: a sheet of machine orders, or a column such as M1-M3-M2."""

import re
from collections.abc import Iterator, Sequence

from hfsp.io.tables.cells import DASHES
from hfsp.io.tables.facts.draft import Draft, Fact, Place, second_visit
from hfsp.io.tables.facts.matrix import entry_readers
from hfsp.io.tables.facts.records import namer, read_records
from hfsp.io.tables.roles.axes import entry_columns, label_column
from hfsp.io.tables.roles.names import without_unit
from hfsp.io.tables.table import Column, Table
from hfsp.io.tables.vocabulary import folded
from hfsp.shop.errors import shown
from hfsp.shop.options import layout_option

_SEPARATORS = r"\s*(?:-?>|→|[,;])\s*", r"\s+[-–]\s+", r"\s*[-–/]\s*", r"\s+"

Routes = dict[str, list[Fact]]


def routes_in(table: Table) -> Routes:
    """Each job's machines, by the column in which they stand."""
    labels = label_column(table, ["job"])
    columns = entry_columns(table, labels)
    return {
        job: [
            Fact(name, table, row, c) for c in columns if (name := table.name(row, c)) and name not in DASHES
        ]
        for row in table.rows
        if (job := table.name(row, labels))
    }


def times_by_position(times: Table, routes: Table) -> list[Column]:
    """The columns of a matrix with the headers of the routes, whose cells so match theirs; else none."""
    own, theirs = (entry_columns(table, label_column(table, ["job"])) for table in (times, routes))
    headers = [[folded(without_unit(column.label)) for column in columns] for columns in (own, theirs)]
    return own if headers[0] == headers[1] else []


def read_routed_times(table: Table, columns: Sequence[Column], routes: Table, draft: Draft) -> None:
    labels = label_column(table, ["job"])
    assert labels is not None
    table.adopt(labels, "job")
    table.grid.notice(f"each time is for the machine in the same cell of sheet {shown(routes.grid.sheet)}.")
    read_records(table, draft)
    by_job, job_in = routes_in(routes), namer(table, "job", draft)
    readers = entry_readers(table, columns, draft, "time")
    headers = entry_columns(routes, label_column(routes, ["job"]))
    for row in table.rows:
        job = job_in(row)
        visits = {visit.column: visit for visit in by_job.get(job or "", ())}
        for step, (header, read) in enumerate(zip(headers, readers.values(), strict=True)):
            if (time := read(row)) and time.value:
                if job is None or (visit := visits.get(header)) is None:
                    raise time.error(f"sheet {shown(routes.grid.sheet)} names no machine for this time")
                is_number = visit.value.isdecimal() and visit.value not in draft.items["machine"]
                machine = draft.meet(
                    "machine", visit._replace(value=f"M{visit.value}" if is_number else visit.value)
                )
                draft.state_time(job, Place("machine", machine.value), time)
                draft.state_work(
                    "step", job, Place("machine", machine.value), visit._replace(value=str(step + 1))
                )


def state_routes(routes: Routes, draft: Draft, name: str) -> None:
    """Note the steps of jobs whose times are known. `name` is that of the sheet or column."""
    places = _places_by_name(draft)
    for job, cells in routes.items():
        steps: dict[Place, Fact] = {}
        for cell in cells:
            for place in _places_in(cell, places, name):
                if place in steps:
                    raise second_visit(job, place.name, cell, steps[place])
                steps[place] = cell._replace(value=str(len(steps) + 1))
        for place, time in draft.times.get(job, {}).items() if steps else ():
            stage = draft.items[place.kind][place.name].get("stage")
            if time.value and place not in steps and (not stage or Place("stage", stage.value) not in steps):
                raise time.error(
                    f"job {shown(job)} has a time here, but its route in {cells[0].place} leaves this out"
                )
        if steps and job in draft.times:
            draft.steps[job] = steps


def _places_by_name(draft: Draft) -> dict[str, Place]:
    places = {folded(name): Place(kind, name) for kind in ("stage", "machine") for name in draft.items[kind]}
    return {
        re.sub(r"\D+", "", name): place for name, place in places.items() if re.search(r"\d", name)
    } | places


def _places_in(cell: Fact, places: dict[str, Place], name: str) -> Iterator[Place]:
    for parts in ([cell.value], *(re.split(separator, cell.value) for separator in _SEPARATORS)):
        if all(folded(part) in places for part in parts):
            return (places[folded(part)] for part in parts)
    raise cell.error(
        f"{shown(cell.value)} is no list of the shop's machines or stages. "
        f"To plan without these routes, use {layout_option(ignore=[name])}"
    )
