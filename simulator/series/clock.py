"""Time zones, and times held as whole seconds since 1970."""

import datetime as dt
import re
from functools import cache
from zoneinfo import ZoneInfo, available_timezones

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from h2opt.errors import H2optError, unknown

Seconds = NDArray[np.int64]
Floats = NDArray[np.float64]
Flags = NDArray[np.bool_]

MINUTE, HOUR, DAY = 60, 3600, 86400
FIRST_YEAR, LAST_YEAR = 1700, 2250

_OFFSET = re.compile(r"(?:UTC|GMT)?\s*([+-])\s*(\d{1,2})(?::?([0-5]\d))?", re.IGNORECASE)


@cache
def find_zone(name: str) -> dt.tzinfo:
    """The zone called "Europe/Paris", "UTC" or "UTC+1", in any letter case."""
    name = name.strip()
    if name.upper() in ("UTC", "GMT", "Z"):
        return dt.UTC
    if (match := _OFFSET.fullmatch(name)) and int(match[2]) <= 14:
        offset = dt.timedelta(hours=int(match[2]), minutes=int(match[3] or 0))
        return dt.timezone(-offset if match[1] == "-" else offset)
    try:
        return ZoneInfo(name)
    except (KeyError, ValueError, OSError):
        known = {each.lower(): each for each in sorted(available_timezones())}
    if name.lower() in known:
        return ZoneInfo(known[name.lower()])
    hint = 'Use a name such as "Europe/Paris", or an offset such as "UTC+1".'
    raise unknown("time zone", name, known.values(), hint)


def check_years(first: float, last: float) -> None:
    """Refuse times, in seconds, that pandas could not hold."""
    if not (FIRST_YEAR - 1971) * 365.25 * DAY <= first <= last <= (LAST_YEAR - 1968) * 365.25 * DAY:
        raise H2optError(f"the times must lie between the years {FIRST_YEAR} and {LAST_YEAR}.")


def to_seconds(index: pd.DatetimeIndex) -> Seconds:
    """Seconds since 1970: in UTC if the index has a zone, otherwise on its own clock."""
    ticks = (index if index.tz is None else index.tz_convert(None)).to_numpy()
    per_second = 1000 ** ("s", "ms", "us", "ns").index(index.unit)
    seconds: Seconds = (ticks.view(np.int64) + per_second // 2) // per_second
    return seconds


def to_index(seconds: Seconds, zone: dt.tzinfo = dt.UTC) -> pd.DatetimeIndex:
    """The instants as an index in `zone`."""
    naive = pd.DatetimeIndex((seconds * 10**9).view("datetime64[ns]"), name="time")
    return naive.tz_localize(dt.UTC).tz_convert(zone)


def wall_clock(seconds: Seconds, zone: dt.tzinfo) -> Seconds:
    """What a clock in `zone` shows at these instants."""
    return to_seconds(to_index(seconds, zone).tz_localize(None))


def instants(wall: Seconds, zone: dt.tzinfo) -> tuple[Seconds, Seconds, Flags]:
    """The earlier and later instant that each clock reading can mean, and whether it exists.

    The two differ in the doubled autumn hour. A reading in the skipped spring hour gets the
    offset from before the change.
    """
    if isinstance(zone, dt.timezone):
        fixed = wall - int(zone.utcoffset(None).total_seconds())
        return fixed, fixed, np.ones(len(wall), dtype=bool)
    # Offsets are looked up once a day; only the days around a change need more.
    days, day_of = np.unique(wall // DAY * DAY, return_inverse=True)
    before = (wall_clock(days - DAY, zone) - (days - DAY))[day_of]
    after = (wall_clock(days + 2 * DAY, zone) - (days + 2 * DAY))[day_of]
    early, late, exists = wall - before, wall - before, np.ones(len(wall), dtype=bool)
    near = np.flatnonzero(before != after)
    old, new = early[near], (wall - after)[near]
    old_fits, new_fits = (wall_clock(each, zone) == wall[near] for each in (old, new))
    early[near] = np.where(old_fits | ~new_fits, old, new)
    late[near] = np.where(new_fits, new, old)
    exists[near] = old_fits | new_fits
    return early, late, exists


def moment(seconds: float, zone: dt.tzinfo = dt.UTC) -> dt.datetime:
    """One instant as a datetime. `fromtimestamp` fails before 1970 on Windows."""
    epoch = dt.datetime(1970, 1, 1, tzinfo=dt.UTC)
    return (epoch + dt.timedelta(seconds=int(seconds))).astimezone(zone)


def show(seconds: float, zone: dt.tzinfo = dt.UTC) -> str:
    """One instant, for a message."""
    return f"{moment(seconds, zone):%Y-%m-%d %H:%M}"


def duration(seconds: float) -> str:
    """A length of time, for a message."""
    for unit, length, least in (("day", DAY, 2 * DAY), ("hour", HOUR, HOUR), ("minute", 60, 60)):
        if seconds >= least or seconds == length:
            return counted(round(seconds / length, 1), unit)
    return counted(seconds, "second")


def counted(number: float, noun: str) -> str:
    """A number with its noun: "1 gap", "1,200 gaps"."""
    return f"{number:,.10g} {noun}{'' if number == 1 else 's'}"
