"""Find the gaps of a record, and fill or refuse those inside a study's span."""

import datetime as dt

import numpy as np

from h2opt.errors import H2optError
from h2opt.simulator.series.clock import DAY, HOUR, Floats, Seconds, counted, duration, show
from h2opt.simulator.series.record import Record, Steps
from h2opt.simulator.series.source import Fill

_SHORT_GAP, _SHORT_GAP_IN_DAILY_VALUES = 6 * HOUR, 2 * DAY
_PROFILE_DAYS = 7
_MOST_LISTED = 3


def find_gaps(steps: Steps) -> Seconds:
    """A row for each gap: its first interval, and the one after its last."""
    change = np.diff(np.isnan(steps.values), prepend=False, append=False)
    return np.flatnonzero(change).astype(np.int64).reshape(-1, 2)


def list_gaps(spans: Seconds, zone: dt.tzinfo) -> str:
    """The longest of these spans, with their dates."""
    longest = spans[np.argsort(spans[:, 0] - spans[:, 1], kind="stable")[:_MOST_LISTED]]
    listed = [
        f"{show(start, zone)} to {show(end, zone)} ({duration(end - start)})"
        for start, end in longest.tolist()
    ]
    more = len(spans) - len(listed)
    return ", ".join(listed) + (f" and {more:,} more" if more else "")


def close_gaps(
    steps: Steps, record: Record, start: int, end: int, zone: dt.tzinfo, *, keeps_long: bool = False
) -> tuple[Steps, list[str]]:
    """`steps` from `start` to `end` with no gap, and a note on each kind of repair.

    A long gap with nothing to fill it is refused, or else left as it is.
    """
    inside = steps.between(start, end)
    if not np.isnan(inside.values).any():
        return inside, []

    limit = _longest_short_gap(record)
    first, last = steps.known_span()
    if first - start > limit or end - last > limit or first >= end or last <= start:
        raise H2optError(
            f"the values run from {show(first, zone)} to {show(last, zone)}, but the study from "
            f"{show(start, zone)} to {show(end, zone)} ({zone}). Change the study's start and end, "
            "or set repeat_year = true to lay one year of this input over them."
        )
    steps = steps.between(min(start, first), max(end, last))
    gaps = find_gaps(steps)
    gaps = gaps[(steps.edges[gaps[:, 0]] < end) & (steps.edges[gaps[:, 1]] > start)]
    spans = steps.edges[gaps]
    is_long = spans[:, 1] - spans[:, 0] > limit
    if is_long.any() and record.fill is None and not keeps_long:
        raise H2optError(
            f"no values from {list_gaps(spans[is_long], zone)}. Gaps of up to {duration(limit)} "
            'are interpolated. Raise max_gap_hours, set fill to "linear", "previous", "profile" '
            "or a number, or choose a start and end that avoid the gap."
        )

    values, notes = _interpolated(steps), []
    at_edge = ~is_long & ((gaps[:, 0] == 0) | (gaps[:, 1] == len(values)))
    if at_edge.any():
        notes.append(f"The nearest value is held from {list_gaps(spans[at_edge], zone)}.")
    if len(short := spans[~is_long & ~at_edge]):
        notes.append(f"Interpolated {counted(len(short), 'gap')}: {list_gaps(short, zone)}.")
    marks = np.zeros(len(values) + 1)
    marks[gaps[is_long]] = (1, -1)
    values[holes := np.flatnonzero(np.cumsum(marks))] = np.nan
    if is_long.any() and record.fill is not None:
        values[holes] = _filled(steps, holes, record.fill)
        share = np.diff(spans[is_long].clip(start, end)).sum() / (end - start)
        notes.append(
            f"Filled {100 * share:.2g} % of the span with fill = {record.fill!r}: "
            f"{list_gaps(spans[is_long], zone)}."
        )
    return Steps(steps.edges, values).between(start, end), notes


def _longest_short_gap(record: Record) -> float:
    is_daily = record.steps.usual_step() >= DAY - HOUR
    default = _SHORT_GAP_IN_DAILY_VALUES if is_daily else _SHORT_GAP
    limit = default if record.max_gap_hours is None else record.max_gap_hours * HOUR
    return limit + HOUR if is_daily and limit >= DAY else limit  # a day may have 25 hours


def _middles(steps: Steps) -> Floats:
    return (steps.edges[:-1] + steps.edges[1:]) / 2


def _interpolated(steps: Steps) -> Floats:
    middles, known = _middles(steps), ~np.isnan(steps.values)
    return np.where(known, steps.values, np.interp(middles, middles[known], steps.values[known]))


def _filled(steps: Steps, holes: Seconds, fill: Fill) -> Floats:
    known = np.flatnonzero(~np.isnan(steps.values))
    if fill == "linear":
        return _interpolated(steps)[holes]
    if fill == "previous":
        return steps.values[known[np.maximum(np.searchsorted(known, holes) - 1, 0)]]
    if fill == "profile":
        return _daily_profile(steps, holes, known)
    return np.full(len(holes), float(fill))


def _daily_profile(steps: Steps, holes: Seconds, known: Seconds) -> Floats:
    """The mean at the same time of day, over the week before the gap and the week after it."""
    times = _middles(steps)[holes]
    following = np.searchsorted(known, holes)
    gap_start = steps.edges[known[np.maximum(following - 1, 0)] + 1]
    gap_end = steps.edges[known[np.minimum(following, len(known) - 1)]]
    before = times - np.ceil((times - gap_start) / DAY) * DAY
    after = times + np.ceil((gap_end - times) / DAY) * DAY
    padded = np.concatenate([[np.nan], steps.values, [np.nan]])
    total, count = np.zeros(len(holes)), np.zeros(len(holes))
    for days in range(_PROFILE_DAYS):
        for when in (before - days * DAY, after + days * DAY):
            found = padded[np.searchsorted(steps.edges, when, side="right")]
            total += np.nan_to_num(found)
            count += ~np.isnan(found)
    return np.where(count > 0, total / np.maximum(count, 1), _interpolated(steps)[holes])
