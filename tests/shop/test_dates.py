from datetime import date, datetime

import pytest

from hfsp import InputError
from hfsp.shop.dates import read_days, read_moment


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("2027-01-04T06:00", datetime(2027, 1, 4, 6)),
        ("2027-1-4 6:00", datetime(2027, 1, 4, 6)),
        ("4. 1. 2027, 6.30 Uhr", datetime(2027, 1, 4, 6, 30)),
        ("1/13/27 12:05 AM", datetime(2027, 1, 13, 0, 5)),
        ("Mon 04/01/2027", date(2027, 1, 4)),
        ("Sept 3rd, 2027 at noon", datetime(2027, 9, 3, 12)),
        ("02/02/2027", date(2027, 2, 2)),
        *((text, None) for text in ("20270104", "4.5", "1:30", "A-12-7", "")),
    ],
)
def test_dates_as_people_type_them(text, expected):
    assert read_moment(text) == expected


def test_day_and_month_in_doubt_are_never_guessed():
    with pytest.raises(InputError, match="4 January 2027 or 1 April 2027"):
        read_moment("04/01/2027")
    assert read_moment("04/01/2027", day_first=False) == date(2027, 4, 1)


@pytest.mark.parametrize(
    ("text", "expected"),
    [("Fri - Mon", {4, 5, 6, 0}), ("Sat/Sun", {5, 6}), ("Mo Di Do", {0, 1, 3}), ("Mon-", None), ("8", None)],
)
def test_days_of_the_week(text, expected):
    assert read_days(text) == expected
