"""Whether a sheet's date of submission, in any language, is after the work was downloaded."""

from collections.abc import Iterator
from datetime import datetime, timedelta

import dateparser

from psc.course.marking.findings import Finding, Kind


def findings(text: str, collected: float) -> Iterator[Finding]:
    """A sheet names no time zone, so its dates are read in this machine's."""
    made = datetime.fromtimestamp(collected).astimezone()
    readings = {_read(text, order) for order in ("DMY", "MDY")}  # 03/04/2030 has two
    dates = [date.astimezone() for date in readings if date]
    here = f"the work here is from {made:%Y-%m-%d %H:%M} in this machine's time zone, UTC{made:%z}"
    if not dates or min(dates) <= made < max(dates):
        doubt = f"Its date, {text!r}, is in a language or a form that leaves doubt, and {here}."
        yield Finding(Kind.SUPERSEDED, doubt)
    elif made < min(dates):
        yield Finding(Kind.SUPERSEDED, f"It is dated {text!r}, but {here}. Give a fresh download.")
    elif made < max(dates) + (made.utcoffset() or timedelta()) + timedelta(hours=12):
        doubt = "If Moodle's clock is behind this machine's, it may have changed since"
        yield Finding(Kind.REMARK, f"{doubt}: {here}.")  # and no zone is earlier than UTC-12


def _read(text: str, order: str) -> datetime | None:
    strictly = {"STRICT_PARSING": True, "PARSERS": ["absolute-time"], "DATE_ORDER": order}
    date = dateparser.parse(text, settings=strictly)
    return date if date and 2000 < date.year < 3000 else None  # or it is of another calendar
