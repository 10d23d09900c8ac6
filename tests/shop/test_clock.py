"""Dates in a shop, and nights of seven or nine hours."""

from datetime import UTC, date, datetime

import pytest

from hfsp import InputError, Instance, Job, Machine, Processing, Stage
from hfsp.shop.clock import Clock
from hfsp.shop.instance import Shifts
from hfsp.shop.units import instant

SPRING, AUTUMN = "2027-03-27 22:00", "2027-10-30 22:00"


def shop(start, zone="Europe/Berlin", unit="h", downtime=(), **job):
    stage, jobs = Stage("S", [Machine("M", downtime=downtime)]), [Job("J", {"M": Processing(1)}, **job)]
    return Instance([stage], jobs, time_unit=unit, start=start, time_zone=zone)


@pytest.mark.parametrize(
    ("start", "zone", "due", "hours"),
    [
        (SPRING, "Europe/Berlin", "2027-03-28 06:00", 7),
        (AUTUMN, "Europe/Berlin", "2027-10-31 06:00", 9),
        (SPRING, None, "2027-03-28 06:00", 8),
        (SPRING, "Europe/Berlin", date(2027, 3, 28), 25),
        (SPRING, "Europe/Berlin", "2027-03-28", 25),
        (SPRING, "Europe/Berlin", "2027-03-26", -22),
        (SPRING, "Europe/Berlin", datetime(2027, 3, 28, 4, tzinfo=UTC), 7),
        (AUTUMN, "Europe/Berlin", "2027-10-31 02:30+02:00", 4.5),
        (AUTUMN, "Europe/Berlin", "2027-10-31 02:30+01:00", 5.5),
        ("2027-10-02 22:00", "Australia/Lord_Howe", "2027-10-03 06:00", 7.5),
        ("2027-09-04 22:00", "America/Santiago", "2027-09-04", 2),  # the clock skips this midnight
        ("2027-04-03 20:00", "America/Santiago", "2027-04-03", 5),  # the last hour of this day comes twice
    ],
)
def test_a_due_date_is_elapsed_time(start, zone, due, hours):
    assert shop(start, zone, due=due).jobs[0].due == hours


def test_a_date_alone_begins_a_release_and_an_interval_and_ends_an_interval():
    days = [("2027-03-01", "2027-03-02"), ("2027-03-27", "2027-03-27"), ("2027-03-29", "2027-03-29")]
    dated = shop(SPRING, downtime=days, release="2027-03-28")
    assert (dated.jobs[0].release, dated.machines[0].downtime) == (2, ((0, 2), (25, 49)))
    assert shop(SPRING, release="2027-01-01").jobs[0].release == 0
    assert shop("2027-09-04 22:00", "America/Santiago", release="2027-09-05").jobs[0].release == 2


@pytest.mark.parametrize("start", [SPRING, AUTUMN])
def test_a_reading_leads_back_to_its_time(start):
    clock = Clock(shop(start, unit="min"))
    assert all(clock.instant(clock.at(time), "it") == time for time in range(0, 240, 15))
    assert all(clock.time_of(clock.at(time)) == time for time in range(0, 600, 15))


def test_times_are_shown_as_the_wall_clock_does():
    assert instant(shop(SPRING), 7) == "2027-03-28 06:00"
    assert instant(shop(AUTUMN), 9) == "2027-10-31 06:00"


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ({"start": SPRING, "due": "2027-03-28 02:30"}, "job 'J': due 2027-03-28 02:30 does not exist"),
        ({"start": AUTUMN, "due": "2027-10-31 02:30"}, r"comes twice .* write 2027-10-31 02:30\+02:00"),
        ({"start": "2027-03-28 02:30"}, "start 2027-03-28 02:30 does not exist"),
        ({"start": SPRING, "zone": "Europe/Berlim"}, "did you mean 'Europe/Berlin'"),
        ({"start": SPRING, "zone": None, "due": "2027-03-28 06:00+01:00"}, "needs a time_zone"),
        ({"start": None, "due": "2027-03-28"}, "dates need the shop's start"),
        ({"start": SPRING, "unit": None}, "clock times need a time unit"),
        (
            {"start": SPRING, "downtime": [("2027-03-29 10:00", "2027-03-29 08:00")]},
            "must end after it begins",
        ),
        (
            {"start": SPRING, "downtime": [("2027-03-29 10:00", "2027-02-01 08:00")]},
            "must end after it begins",
        ),
        (
            {"start": SPRING, "downtime": [("2027-03-02 10:00", "2027-03-01 08:00")]},
            "must end after it begins",
        ),
    ],
)
def test_a_doubtful_date_is_refused(arguments, cause):
    with pytest.raises(InputError, match=cause):
        shop(**arguments)


def test_a_repeating_shift_is_not_cut_at_the_start():
    stage = Stage("S", [Machine("M", shifts=Shifts([("2027-03-27 20:00", "2027-03-27 23:00")], 24))])
    with pytest.raises(InputError, match="repeats, so it must not begin before the start"):
        Instance([stage], [Job("J", {"M": Processing(1)})], time_unit="h", start=SPRING)
