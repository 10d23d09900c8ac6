"""Tell the text formats of the literature apart, and read those that are a matrix of times."""

import re
from collections.abc import Sequence
from contextlib import suppress
from functools import cache

from hfsp.io.benchmark_routes import holds_fjsplib_jobs, is_fjsplib, is_pairs, read_fjsplib, read_pairs
from hfsp.io.grids.grid import Grid, Row
from hfsp.io.number_lines import Line, chosen_part, counts_in, number_lines, require_end, row_of
from hfsp.io.tables.layout import Layout
from hfsp.shop.errors import InputError, counted, located, notice
from hfsp.shop.instance import Instance, Job, Machine, Processing, Stage
from hfsp.shop.limits import MAX_MACHINES, require_size
from hfsp.shop.numbers import Number
from hfsp.shop.options import layout_option

_TAILLARD_TITLE = "number of jobs"
_COUNTS_ALONE = re.compile(r"\s*\d+([ \t]+\d+([ \t]+[\d.,]+)?)?[ \t]*[\r\n]\s*(\d+|due|machines)\s")
_NUMBERS_ALONE = re.compile(r"[\d\s][-+\d\s.eE]*", re.ASCII)
_PAIRS_START = re.compile(r"^[ \t]*\d+[ \t]+\d+[ \t]*\r?\n(?:[ \t]*\d+[ \t])[ \t\d]+\r?$", re.MULTILINE)
_LABEL = re.compile(r"(\s*\d+\s+\d+\s+)(due|machines)\b")
_SAMPLE = 10_000
_USUAL_MACHINES = 10  # the most in a stage of any published set


def is_benchmark_text(text: str) -> bool:
    start = text[:_SAMPLE]
    return (
        _is_taillard(start)
        or bool(_COUNTS_ALONE.match(start + "\n"))
        or bool(_NUMBERS_ALONE.fullmatch(start) and not _has_blank_cells(start))
        or _has_pairs(start)
    )


def matrix_grid(text: str, source: str, layout: Layout) -> Grid | None:
    """A matrix of numbers that does not say which way it goes. It is read like a table, by the options."""
    start = text[:_SAMPLE]
    if not _NUMBERS_ALONE.fullmatch(start) or _has_blank_cells(start):
        return None
    lines = number_lines(text)
    body = _below_counts(lines)
    if lines and len(lines[0].values) > 1 and _is_rectangle(lines):
        if not layout.matrix_rows and (_is_carlier_neron(lines) or (lines[1:] and is_pairs(*lines[:2]))):
            return None
        if not layout.matrix_rows and body:
            raise InputError(
                f"line {lines[0].number}: these may be the numbers of jobs and machines, or times. If they "
                f"are times, say what a line is with {layout_option(matrix_rows='jobs')} or "
                f"{layout_option(matrix_rows='machines')}. If not, delete the line, and then say so"
            )
        body = lines
    elif not body or not (layout.matrix_rows or layout.stages or _is_square_below_counts(lines)):
        return None
    first_column = [line.values[0] for line in body]
    if layout.matrix_rows and not any(map(_counts_up, (first_column, body[0].values, body[0].values[1:]))):
        return Grid(source, "", _with_names(body, layout.matrix_rows[:-1]))
    return Grid(source, "", [Row(number, list(values)) for number, values in body])


def _counts_up(values: list[Number]) -> bool:
    """Such numbers may be names, which is for the reader of tables to settle."""
    return len(values) > 2 and any(values == list(range(first, first + len(values))) for first in (0, 1))


def _with_names(body: list[Line], kind: str) -> list[Row]:
    across = "M" if kind == "job" else "J"
    header = Row(0, [kind, *(f"{across}{n + 1}" for n in range(len(body[0].values)))])
    return [header, *(Row(at, [f"{kind[0].upper()}{n}", *values]) for n, (at, values) in enumerate(body, 1))]


def read_benchmark_text(
    text: str, name: str, part: int | None = None, layout: Layout | None = None
) -> Instance:
    """The shop in a text file. `part` picks one, from 1, of the several that some files hold."""
    has_rule = bool(layout and (layout.no_wait or layout.blocking or layout.max_wait is not None))
    if _is_taillard(text):
        return _taillard(number_lines(text, titles=True), name, part)
    if _has_pairs(text[:_SAMPLE]) and not _NUMBERS_ALONE.fullmatch(text[:_SAMPLE] + "0"):
        return read_pairs(number_lines(_from_pairs_on(text), titles=True), name, part)
    label = _LABEL.match(text[:_SAMPLE])
    lines = number_lines(text.replace(label[2], "", 1) if label else text)
    if len(lines) < 2:
        raise InputError("the file holds too few numbers for a shop")
    if is_pairs(*lines[:2]) and not holds_fjsplib_jobs(lines[1:]):
        return read_pairs(lines, name, part)
    if part not in (None, 1):
        raise InputError(f"the file holds one shop, so there is no #{part}")
    head = lines[0].values
    if len(head) == 1:
        return _naderi(lines, name, label[2] if label else None, has_rule)
    if _below_counts(lines):
        return _plain_flow_shop(lines, name, has_rule)
    if len(head) > 3:  # no format starts so, and a bare matrix would have been read as a table
        for index in range(len(lines)):
            row_of(lines, index, len(head), f"as in line {lines[0].number}")
    if len(head) == 2 and not is_fjsplib(lines):
        return _carlier_neron(lines, name)
    return read_fjsplib(lines, name)


def _is_taillard(text: str) -> bool:
    return " ".join(text[:1000].split()).lower().startswith(_TAILLARD_TITLE)


def _has_blank_cells(text: str) -> bool:
    """Whether tabs mark places, as in a table, and do not just indent each line."""
    lines = [line for line in text.splitlines() if line.strip()]
    indented = [line.lstrip(" ").startswith("\t") for line in lines]
    return len(set(indented)) > 1 or any(re.search(r"\S *\t *\t[ \t]*\S", line) for line in lines)


def _has_pairs(text: str) -> bool:
    with suppress(InputError):
        if found := _PAIRS_START.search(text):
            return is_pairs(*number_lines(found[0]))
    return False


def _from_pairs_on(text: str) -> str:
    """Without the preface, but with the same line numbers."""
    start = found.start() if (found := _PAIRS_START.search(text[:_SAMPLE])) else 0
    return "\n" * text.count("\n", 0, start) + text[start:]


def _is_rectangle(lines: Sequence[Line]) -> bool:
    return len({len(line.values) for line in lines}) == 1


def _is_carlier_neron(lines: Sequence[Line]) -> bool:
    """Of all rectangles, only that of two jobs and two stages can be."""
    return lines[0].values == [2, 2] and len(lines) == 4


def _below_counts(lines: list[Line]) -> list[Line]:
    """The lines of times, if the file is the numbers of jobs and machines above just such a matrix."""
    if len(lines) < 2:
        return []
    if len(lines[0].values) == len(lines[1].values) == 1:
        counts, body = [*lines[0].values, *lines[1].values], lines[2:]
        if not body or len(body[0].values) == 1:  # any list of numbers may start so
            return []
    else:
        counts, body = lines[0].values[:2], lines[1:]
    fits = body and _is_rectangle(body) and sorted(counts) == sorted([len(body), len(body[0].values)])
    is_fjsplib_too = fits and len(lines[0].values) > 1 and holds_fjsplib_jobs(body)
    return body if fits and not is_fjsplib_too else []


def _is_square_below_counts(lines: list[Line]) -> bool:
    """With a count on each line, the format has a line for each job."""
    return len(lines[0].values) > 1 and lines[0].values[0] == lines[0].values[1]


def _plain_flow_shop(lines: list[Line], name: str, has_rule: bool) -> Instance:
    body = _below_counts(lines)
    times: list[Sequence[Number]] = [row_of(body, n, len(body[0].values), "times") for n in range(len(body))]
    if len(body) != lines[0].values[0]:
        times = list(zip(*times, strict=True))
    remedy = f"{layout_option(no_wait=True)} or {layout_option(blocking=True)} adds one"
    notice(
        f"{name}: read as {counted(len(times), 'job')} and {counted(len(times[0]), 'stage')}, with one "
        "machine a stage." + ("" if has_rule else f" The file holds only times, and no rule: {remedy}.")
    )
    return _identical_machines(name, [1] * len(times[0]), times)


def _stage_rows(lines: Sequence[Line], first: int, jobs: int, stages: int) -> list[Sequence[Number]]:
    """The times of each job, from a row a stage."""
    rows = [row_of(lines, first + s, jobs, f"the times of stage {s + 1}") for s in range(stages)]
    return list(zip(*rows, strict=True))


def _carlier_neron(lines: list[Line], name: str) -> Instance:
    jobs, stages = counts_in(lines[0].values, lines[0])
    layout = counts_in(row_of(lines, 1, stages, "the machines of each stage"), lines[1])
    require_end(lines, 2 + stages)
    return _identical_machines(name, layout, _stage_rows(lines, 2, jobs, stages))


def _naderi(lines: list[Line], name: str, label: str | None, has_rule: bool) -> Instance:
    """Line 3 counts the machines of each stage, or gives the due date of each job, or is left out."""
    (jobs,) = counts_in(lines[0].values, lines[0])
    (stages,) = counts_in(row_of(lines, 1, 1, "the number of stages"), lines[1])
    if not label and (body := _below_counts(lines)):
        if len(body) == jobs and all(n in range(1, _USUAL_MACHINES + 1) for n in body[0].values):
            raise InputError(
                f"line {body[0].number}: if these are the machines of each stage, the last job is missing. "
                f"If they are the times of the first job, say so with {layout_option(matrix_rows='jobs')}"
            )
        return _plain_flow_shop(lines, name, has_rule)
    due: list[Number] = []
    if label == "due" or (not label and lines[2:] and _holds_due_dates(lines[2], jobs, stages)):
        due, layout = row_of(lines, 2, jobs, "the due date of each job"), []
    else:
        layout = counts_in(row_of(lines, 2, stages, "the machines of each stage"), lines[2])
    require_end(lines, 3 + jobs)
    times = [row_of(lines, 3 + j, stages, f"the times of job {j + 1}") for j in range(jobs)]
    return _identical_machines(name, layout or [1] * stages, times, due)


def _holds_due_dates(line: Line, jobs: int, stages: int) -> bool:
    if len(line.values) != jobs or jobs != stages:
        return len(line.values) == jobs
    if min(line.values) == 0 or sum(line.values) > MAX_MACHINES:
        return True
    if max(line.values) > max(jobs, _USUAL_MACHINES):
        raise InputError(
            f"line {line.number}: these may be the machines of each stage, or the due date of each job; "
            "start the line with the word `machines` or `due`"
        )
    return False


def _taillard(lines: list[Line], name: str, part: int | None) -> Instance:
    shops = []
    at = 0
    while at < len(lines):
        if len(lines[at].values) < 2:
            raise InputError(f"line {lines[at].number}: expected the numbers of jobs and machines")
        jobs, stages = counts_in(lines[at].values[:2], lines[at])
        shops.append((stages, _stage_rows(lines, at + 1, jobs, stages)))
        at += 1 + stages
    if not shops:
        raise InputError("the file has a Taillard title but no numbers")
    stages, times = chosen_part(shops, name, part)
    return _identical_machines(f"{name}#{part or 1}", [1] * stages, times)


def _identical_machines(
    name: str, layout: list[int], times: Sequence[Sequence[Number]], due: Sequence[Number] = ()
) -> Instance:
    require_size(len(times), len(layout), sum(layout))
    stages = [Stage(f"S{s}", [Machine(f"S{s}M{m + 1}") for m in range(n)]) for s, n in enumerate(layout, 1)]
    work_for = cache(Processing)
    jobs = []
    for j, row in enumerate(times, 1):
        works = ((stage, work_for(time)) for stage, time in zip(stages, row, strict=True) if time)
        with located(f"job {j}"):
            processing = {m.name: work for stage, work in works for m in stage.machines}
            jobs.append(Job(f"J{j}", processing, due=due[j - 1] if due else None))
    return Instance(stages, jobs, name)
