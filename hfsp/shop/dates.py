"""Dates and times from text."""

from datetime import date, datetime

Moment = datetime | date


def read_moment(text: str) -> Moment | None:
    """A date, or a date and time; None if the text is neither."""
    text = text.strip()
    if "-" not in text:  # or 20270104 would pass as a date
        return None
    for kind in (date, datetime):
        try:
            return kind.fromisoformat(text)
        except ValueError:
            continue
    return None
