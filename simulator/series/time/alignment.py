"""Put a study's inputs on one regular index, conserving volumes and energies."""

import datetime as dt
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
import pandas as pd

from h2opt.errors import H2optError, blamed_on
from h2opt.simulator.series.clock import (
    DAY,
    FIRST_YEAR,
    HOUR,
    LAST_YEAR,
    MINUTE,
    duration,
    find_zone,
    moment,
    show,
)
from h2opt.simulator.series.limits import MAX_ROWS
from h2opt.simulator.series.record import Record
from h2opt.simulator.series.time.gaps import close_gaps
from h2opt.simulator.series.time.years import chosen_year, lay_over


@dataclass(frozen=True, eq=False)
class Aligned:
    """A study's inputs, ready for a plant."""

    frame: pd.DataFrame
    """A column per input, on a regular UTC index at interval starts."""
    notes: tuple[str, ...]
    """Every repair made in reading and aligning, each beginning with its input's name."""


def align(
    records: Mapping[str, Record],
    *,
    step_minutes: int,
    timezone: str,
    start: pd.Timestamp | None = None,
    end: pd.Timestamp | None = None,
    keeps_gaps: bool = False,
) -> Aligned:
    """Each record's mean over every step from `start` up to `end`.

    Left out, they are those of the span that the records share. Records that repeat fit any span.
    With `keeps_gaps`, a long gap that nothing fills is NaN, and no error.
    """
    zone, step = find_zone(timezone), step_minutes * MINUTE
    first, last, notes = _span(records, start, end, step, zone)
    count = (last - first) // step
    span = f"{show(first, zone)} to {show(last, zone)}"
    if count < 1:
        raise H2optError(f"The span from {span} holds no whole step. Check start and end.")
    if count > MAX_ROWS:
        raise H2optError(
            f"The span from {span} has {count:,} steps, and the limit is {MAX_ROWS:,}. "
            "Shorten it or raise step_minutes."
        )
    if rest := (last - first) % step:
        notes.append(f"Left out the last {duration(rest)} of the span: less than a whole step.")
    edges = first + step * np.arange(count + 1, dtype=np.int64)
    last = int(edges[-1])

    columns = {}
    for name, record in records.items():
        with blamed_on(f"inputs.{name}"):
            steps, laid = (
                lay_over(record, first, last) if record.repeat_year else (record.steps, [])
            )
            steps, closed = close_gaps(steps, record, first, last, zone, keeps_long=keeps_gaps)
        columns[name] = steps.means_over(edges)
        notes += [*record.notes, *(f"inputs.{name}: {note}" for note in laid + closed)]
    index = pd.date_range(moment(first), periods=count, freq=f"{step}s", name="time", unit="ns")
    return Aligned(pd.DataFrame(columns, index=index, dtype=np.float64), tuple(notes))


def _span(
    records: Mapping[str, Record],
    start: pd.Timestamp | None,
    end: pd.Timestamp | None,
    step: int,
    zone: dt.tzinfo,
) -> tuple[int, int, list[str]]:
    for stated in (start, end):
        if stated is not None and not FIRST_YEAR <= stated.year <= LAST_YEAR:
            raise H2optError(f"start and end must lie from {FIRST_YEAR} to {LAST_YEAR}.")
    if start is not None and end is not None:
        return int(start.timestamp()), int(end.timestamp()), []
    spans = {name: r.steps.known_span() for name, r in records.items() if not r.repeat_year}
    if not spans:
        return (*_one_year(records, start, end, zone), [])

    first = max(span[0] for span in spans.values())
    last = min(span[1] for span in spans.values())
    if first >= last:
        listed = "; ".join(
            f"{name} runs from {show(low, zone)} to {show(high, zone)}"
            for name, (low, high) in spans.items()
        )
        raise H2optError(
            f"The inputs do not overlap: {listed}. Give records of the same period, or set "
            "repeat_year = true on an input to lay its year over the others."
        )
    first = _on_the_clock(first, step, zone) if start is None else int(start.timestamp())
    last = last if end is None else int(end.timestamp())
    longest = max(high - low for low, high in spans.values())
    if start is None and end is None and longest > last - first + DAY:
        shared = f"{show(first, zone)} to {show(last, zone)}"
        return first, last, [f"The study covers only the span that all inputs share: {shared}."]
    return first, last, []


def _one_year(
    records: Mapping[str, Record],
    start: pd.Timestamp | None,
    end: pd.Timestamp | None,
    zone: dt.tzinfo,
) -> tuple[int, int]:
    year = pd.DateOffset(years=1)
    if start is None and end is not None:
        start = end - year
    if start is None:
        if not records:
            raise H2optError("A study with no inputs needs a start and an end.")
        name, record = next(iter(records.items()))
        with blamed_on(f"inputs.{name}"):
            middle = moment(sum(chosen_year(record)) / 2)
        start = pd.Timestamp(dt.datetime(middle.year, 1, 1, tzinfo=zone))
    return int(start.timestamp()), int((end or start + year).timestamp())


def _on_the_clock(first: int, step: int, zone: dt.tzinfo) -> int:
    """The first instant at which a step can begin so that later ones begin on the hour."""
    unit = step if HOUR % step == 0 else MINUTE
    offset = int((moment(first, zone).utcoffset() or dt.timedelta()).total_seconds())
    return first if first % unit == 0 else first + -(first + offset) % unit
