"""Times as a printed plan says them: by the clock if there is one, and else as numbers."""

from dataclasses import dataclass

from hfsp.shop.clock import Clock
from hfsp.shop.dates import DAY_NAMES, MONTH_NAMES
from hfsp.shop.errors import InputError
from hfsp.shop.instance import Instance
from hfsp.shop.numbers import Number, readable
from hfsp.shop.units import amount, heading


@dataclass(frozen=True)
class Times:
    shop: Instance
    clock: Clock | None

    def title(self, title: str) -> str:
        """For a column of `hour`s."""
        return title if self.clock else heading(self.shop, title, "time")

    def day(self, time: Number) -> str:
        """'Monday 4 January 2027'; empty without a clock."""
        if not self.clock:
            return ""
        at = self.clock.at(time)
        return f"{DAY_NAMES[at.weekday()]} {at.day} {MONTH_NAMES[at.month - 1]} {at.year}"

    def hour(self, time: Number, since: Number | None = None) -> str:
        """'06:12'; with its day if that is not the day of `since`."""
        if not self.clock:
            return readable(time, 9)
        at = self.clock.at(time)
        if since is not None and self.clock.at(since).date() != at.date():
            return self.moment(time)
        return at.time().isoformat("seconds" if at.second else "minutes") + " (2nd)" * at.fold

    def moment(self, time: Number) -> str:
        """'Mon 4 Jan 06:12'; with its year if that is not the one in which the plan starts."""
        if not self.clock:
            return amount(self.shop, time, "time")
        try:
            at = self.clock.at(time)
        except InputError:  # past the year 9999
            return "never"
        year = "" if at.year == self.clock.start.year else f" {at.year}"
        return (
            f"{DAY_NAMES[at.weekday()][:3]} {at.day} {MONTH_NAMES[at.month - 1][:3]}{year} {self.hour(time)}"
        )

    def period(self, start: Number, end: Number) -> str:
        if not self.clock:
            return f"Time {readable(start, 9)} to {self.moment(end)}"
        until = self.hour(end) if self.day(start) == self.day(end) else f"{self.day(end)}, {self.hour(end)}"
        return f"{self.day(start)}, {self.hour(start)} to {until}"
