"""Tables with names along both edges: jobs against machines or stages, either way round."""

from collections.abc import Collection, Mapping, Sequence
from functools import cache

from hfsp.io.grids.grid import Row, listed
from hfsp.io.tables.cells import is_numeric, label_of
from hfsp.io.tables.facts.draft import Draft, Fact, Place
from hfsp.io.tables.facts.records import Reader, machine_in_stage, namer, read_records, reader
from hfsp.io.tables.facts.settings import pace_around_matrix, units_around_matrix
from hfsp.io.tables.roles.axes import Axes, entry_columns, is_remark, label_column, strangers
from hfsp.io.tables.roles.names import NUMBERED, Names, without_unit
from hfsp.io.tables.table import Column, Table
from hfsp.io.tables.vocabulary import OPERATION_FIELDS, SHOP_FIELDS, field_of
from hfsp.shop.limits import require_size
from hfsp.shop.options import layout_option

OF_A_ROW = (*OPERATION_FIELDS[1:], "mode", "step")  # hold for each machine of an operation
_NAMES_OF_JOBS = (None, "job", "product", "time", "step", "from", "to")  # fields that a row may be named like


def matrix_columns(table: Table, axes: Axes, known: Names, what: str) -> dict[Column, str]:
    """The columns of the matrix itself, with the name that each stands for."""
    labels = label_column(table)
    assert labels is not None
    entries = entry_columns(table, labels)
    table.adopt(labels, axes.rows)
    lines = {column.label: [row.at(column.position) for row in table.rows[:50]] for column in entries}
    odd = strangers(lines, axes.columns, table, known)
    table.doubts = {column.position: odd[column.label] for column in entries if column.label in odd}
    return named_entries([c for c in entries if c.label not in odd], what, known[axes.columns])


def named_entries(entries: list[Column], what: str, known: Collection[str]) -> dict[Column, str]:
    """The name that each column stands for, in the letter case of the other sheets."""
    by_case = {name.lower(): name for name in known}
    written = {column: without_unit(column.label, _dimension(what)) for column in entries}
    return {c: name if name in known else by_case.get(name.lower(), name) for c, name in written.items()}


def side_rows(table: Table, entries: Mapping[Column, str], axes: Axes, known: Names) -> Table | None:
    """Take out the rows that say something else of each column, such as its power, as a table."""
    labels = table.columns[axes.rows]
    rows = {label_of(row.at(labels.position)): row for row in table.rows} if labels.position >= 0 else {}
    ignored = {label for label in rows if table.ignores(label)}
    fields = {
        label
        for label in rows.keys() - set(known[axes.rows])
        if not label[-1:].isdigit()
        and (is_remark(label) or field_of(label, SHOP_FIELDS)[0] not in _NAMES_OF_JOBS)
    }
    lines = {
        label: [row.at(column.position) for column in list(entries)[:50]]
        if axes.rows != "job" or len(rows) < 1000
        else []
        for label, row in rows.items()
        if label and label not in ignored and label not in fields
    }
    odd = strangers(lines, axes.rows, table, known)
    apart = (
        [
            row
            for row in table.rows
            if (label := label_of(row.at(labels.position))) in odd or label in fields or label in ignored
        ]
        if rows
        else []
    )
    if not apart or not entries:
        return None
    table.rows = [row for row in table.rows if row.number not in {own.number for own in apart}]
    names = {labels.position: axes.columns} | {column.position: name for column, name in entries.items()}
    header = Row(table.header.number, [names.get(n) for n in range(max(names) + 1)])
    side = table.turned([header, *apart], list(names))
    side.doubts = {column.position: odd[column.label] for column in side.others if column.label in odd}
    counts = [
        c for c in (*side.columns.values(), *side.others) if c.position and side.meaning(c) == "machine"
    ]
    if axes.columns == "stage" and counts:
        side.adopt(counts[0], "machine_count")
    return side


def read_matrix(table: Table, named: Mapping[Column, str], draft: Draft, what: str, axes: Axes) -> None:
    """Take in a matrix of times, powers or setup times."""
    require_one_table(table, list(named), what)
    counts = {axes.rows: len(set(table.names(table.columns[axes.rows]))), axes.columns: len(named)}
    require_size(*(counts.get(kind, 1) for kind in ("job", "stage", "machine")))
    above = _stages_above(table, named, draft) if axes.columns == "machine" else {}
    is_anew = len(set(named.values())) < len({(above[c].value, n) for c, n in named.items() if above})
    across = {}
    for column, name in named.items():
        name = machine_in_stage(above[column].value, name) if is_anew else name
        across[column] = draft.meet(axes.columns, Fact(name, table, table.header, column)).value
        if above:
            draft.state("machine", across[column], "stage", draft.meet("stage", above[column]))
    jobs = list(across.values() if axes.columns == "job" else table.names(table.columns["job"]))
    if 0 < 2 * len(odd := [name for name in jobs if not NUMBERED["job"].fullmatch(name)]) < len(jobs):
        line = "column" if axes.columns == "job" else "row"
        table.grid.notice(f"each {line} of numbers is read as a job, also {listed(odd)}.")
    readers = [(c, across[c], read) for c, read in entry_readers(table, list(named), draft, what).items()]
    if what == "time" and axes.rows != "job":
        _strip_units_of_rows(table, table.columns[axes.rows])
    read_records(table, draft)
    name_in, place_of = namer(table, axes.rows, draft), cache(Place)
    for row in table.rows:
        down = name_in(row)
        for column, name, read in readers:
            fact = read(row)
            if down is None:
                if fact:
                    raise table.error(
                        f"the row has a {what}, but no {axes.rows}", row, table.columns[axes.rows]
                    )
                continue
            job, place = (
                (down, place_of(axes.columns, name))
                if axes.rows == "job"
                else (name, place_of(axes.rows, down))
            )
            if what == "time":
                draft.state_time(job, place, fact or Fact(0, table, row, column))
            elif fact:
                draft.state_work(what, job, place, fact)


def read_operation_rows(table: Table, named: Mapping[Column, str], draft: Draft) -> None:
    """Take in a table with a row for each operation, and a column for each machine."""
    require_one_table(table, list(named), "time")
    for column, name in named.items() if not table.numbered_anew else ():
        draft.meet("machine", Fact(name, table, table.header, column))
    of_work = [what for what in OF_A_ROW if what in table.columns]
    read_records(table, draft, skip=of_work)
    job_in = namer(table, "job", draft)
    stage_in = namer(table, "stage", draft) if "stage" in table.columns else lambda row: None
    others = {what: reader(table, table.columns[what], what, draft) for what in of_work if what != "mode"}
    readers = entry_readers(table, list(named), draft, "time")
    for row in table.rows:
        job, stage = job_in(row), stage_in(row)
        for column, read in readers.items():
            if not (time := read(row)) or not time.value:
                continue
            if job is None:
                raise table.error("the row has a time, but no job", row, table.columns["job"])
            name = machine_in_stage(stage, named[column]) if table.numbered_anew else named[column]
            name = draft.meet("machine", Fact(name, table, table.header, column)).value
            place = draft.place("machine", name, table.name(row, table.columns.get("mode")))
            draft.state_time(job, place, time)
            if stage:
                draft.state("machine", place.name, "stage", Fact(stage, table, row, table.columns["stage"]))
            for what, fact in ((what, own(row)) for what, own in others.items()):
                if fact:
                    draft.state_work(what, job, place, fact)


def entry_readers(table: Table, entries: Sequence[Column], draft: Draft, what: str) -> dict[Column, Reader]:
    shared = next((fact.value for fact in units_around_matrix(table, _dimension(what))), None)
    pace = pace_around_matrix(table) if what == "time" else None
    readers = {}
    for column in entries:
        name = without_unit(column.label, _dimension(what))
        own = column._replace(label=name)
        if name == column.label:
            own = own._replace(
                unit=None if pace and pace.kind == "rate" else shared, pace=pace or column.pace
            )
        readers[column] = reader(table, own, what, draft)
    return readers


def require_one_table(table: Table, entries: Sequence[Column], what: str) -> None:
    for column in entries:
        cells = [cell for row in table.rows[:20] if (cell := row.at(column.position)) is not None]
        if len(cells) > 1 and all(isinstance(c, str) and len(c) > 1 and not is_numeric(c) for c in cells[:5]):
            raise table.error(
                f"found a matrix with the columns {table.found()}, but this one holds text "
                f"({listed(list(map(str, cells[:2])))}) and no {what}s. A sheet holds one table, with "
                "jobs along one edge and machines or stages along the other. Move the rest to another "
                f"sheet, or pass over this column with {layout_option(ignore=[column.label])}",
                table.header,
                column,
            )


def _dimension(what: str) -> str:
    return SHOP_FIELDS[what].dimension or ""


def _strip_units_of_rows(table: Table, labels: Column) -> None:
    """The row "Sawing (min)" is that of the stage Sawing."""
    for row in table.rows:
        if isinstance(label := row.at(labels.position), str):
            row.cells[labels.position] = without_unit(label)


def _stages_above(table: Table, machines: Collection[Column], draft: Draft) -> dict[Column, Fact]:
    """Stage names in the row above the machines, each over the first machine of its stage or over all."""
    if not table.titles or table.layout.stages or any("stage" in m for m in draft.items["machine"].values()):
        return {}
    above = table.titles[-1]
    names = [label_of(above.at(column.position)) for column in machines]
    if not (names and names[0] and len(set(names) - {""}) > 1 and above.number == table.header.number - 1):
        return {}
    stages: dict[Column, Fact] = {}
    for column, name in zip(machines, names, strict=True):
        stage = (
            Fact(name, table, above, Column(column.position, "")) if name else next(reversed(stages.values()))
        )
        stages[column] = stage
    return stages
