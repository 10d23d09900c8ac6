"""The columns in which a plan's lists tell of a job: its dates, its lateness and the user's own details."""

from collections.abc import Mapping
from datetime import datetime

from hfsp.io.sheets import Cell
from hfsp.io.tables.vocabulary import PLAN_FIELDS, Field, field_of, folded
from hfsp.shop.clock import Clock
from hfsp.shop.errors import InputError
from hfsp.shop.instance import Instance, Job
from hfsp.shop.numbers import Number
from hfsp.shop.survey import has_modes
from hfsp.shop.units import heading


class JobColumns:
    """A shop without due dates, deadlines and details has none. With a clock, `dates` are readings."""

    def __init__(self, shop: Instance, clock: Clock | None) -> None:
        self._clock, self._tells_lateness = clock, shop.has_due_dates
        self.dates = [
            name for name in ("due", "deadline") if any(getattr(job, name) is not None for job in shop.jobs)
        ]
        self.details = list(dict.fromkeys(header for job in shop.jobs for header in job.details))
        fields = plan_fields(shop) if self.details else {}
        self.headings = [
            *(name if clock else heading(shop, name, "time") for name in self.dates),
            *([heading(shop, "late by", "time")] if shop.has_due_dates else []),
            *(_apart_from_the_plan(header, fields) for header in self.details),
        ]

    def cells(self, job: Job | None, late_by: Number | None = None) -> list[Cell]:
        if job is None:
            return [None] * len(self.headings)
        return [
            *(self._date(getattr(job, name)) for name in self.dates),
            *([late_by] if self._tells_lateness else []),
            *map(job.details.get, self.details),
        ]

    def _date(self, time: Number | None) -> datetime | Number | None:
        try:
            return self._clock.at(time) if self._clock and time is not None else time
        except InputError:  # past the year 9999, which stands for never
            return None


def plan_fields(shop: Instance) -> Mapping[str, Field]:
    """The columns of a plan. Where the shop has no speeds, a column "mode" is about something else."""
    return PLAN_FIELDS | ({"mode": Field(None, "speed, 模式, 速度")} if has_modes(shop) else {})


def is_job_column(label: str, shop: Instance) -> bool:
    """Whether hfsp writes a column of this name beside a plan of this shop."""
    columns = JobColumns(shop, None)
    return folded(label) in map(folded, [*columns.headings, *columns.dates])


def _apart_from_the_plan(header: str, fields: Mapping[str, Field]) -> str:
    """A detail such as "Start" must not be taken for the operation's when the plan is read back."""
    field = field_of(header, fields)[0]
    outranked = field in ("job", "stage", "machine") and folded(header) != field
    return header if field is None or outranked else f"job's {header}"
