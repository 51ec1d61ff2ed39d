"""A study's series to its timeline: which are forecasts, and which years of the record serve."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from itertools import pairwise

import numpy as np
import pandas as pd

from h2opt.definition.inputs import Readings, align_inputs
from h2opt.definition.settings import StudySettings
from h2opt.definition.timeline import Timeline, laid_on, weather_years, whole_years
from h2opt.errors import H2optError
from h2opt.formatting import listed
from h2opt.simulator.plant import Inputs
from h2opt.simulator.series import Record
from h2opt.simulator.series.clock import DAY, find_zone, moment, show
from h2opt.simulator.series.record import Steps

_NO_FORECAST = "so it is no forecast"


def align_timeline(
    readings: Readings, settings: StudySettings, step_minutes: int, *, skips_gaps: bool
) -> tuple[Timeline, tuple[str, ...]]:
    """The inputs on the study's clock, and every note on them."""
    first_year, notes = settings.first_year, list(readings.notes)
    last_years = dict(_forecast_ends(readings, settings, notes))
    near_misses = [note for note in notes if _NO_FORECAST in note]
    others = {k: each for k, each in readings.records.items() if k not in last_years}
    has_span = settings.start is not None or settings.end is not None
    if last_years and has_span and not others:
        raise H2optError(
            "start and end choose a part of the record, but every series here is a forecast, "
            "which is taken from first_year on. Remove them."
        )
    record = forecasts = None
    if not last_years or has_span or not all(each.repeat_year for each in others.values()):
        try:
            record, said = align_inputs(others, settings, step_minutes, keeps_gaps=skips_gaps)
        except H2optError as error:  # A series that just fails to be a forecast may be the cause.
            raise H2optError(" ".join([*near_misses, str(error)])) from None
        if record.frame.isna().any(axis=None):
            if not weather_years(record):  # Nothing would be left, so the gap is an error.
                align_inputs(others, settings, step_minutes)
            said = (*said, *_gap_notes(record))
            record = _without_gaps(record)
        notes, others = [*notes, *said], {}
    if last_years:
        forecasts, said = _forecasts(readings.records, last_years, others, settings, step_minutes)
        notes += said
    return Timeline(first_year, record, forecasts), tuple(notes)


def _forecast_ends(
    readings: Readings, settings: StudySettings, notes: list[str]
) -> Iterator[tuple[str, int]]:
    """Each series that is a forecast, with its last whole year."""
    first_year, zone = settings.first_year, find_zone(settings.timezone)
    for name, record in readings.records.items():
        stated = readings.are_forecasts.get(name)
        if stated and (first_year is None or record.repeat_year):
            raise H2optError(f"inputs.{name}: a forecast needs first_year, and no repeat_year.")
        if first_year is None or record.repeat_year or stated is False:
            continue
        begins, ends = record.steps.known_span()
        since, last = moment(begins + DAY, zone).year, moment(ends - DAY - 1, zone).year
        if not (stated or since <= first_year < last):
            if first_year < since < last:
                notes.append(
                    f"inputs.{name} begins in {since}, after first_year, {_NO_FORECAST}: its first "
                    f"year serves for {first_year}. Extend it, or change first_year."
                )
            elif since < first_year == last:
                notes.append(
                    f"inputs.{name} ends in first_year, {_NO_FORECAST}: its first year serves for "
                    f"{first_year}. To take it by date, set its forecast = true."
                )
            continue
        whole = moment(ends + DAY, zone).year - 1
        if moment(begins - DAY - 1, zone).year >= first_year or whole < first_year:
            raise H2optError(
                f"inputs.{name} is a forecast from {show(begins, zone)} to {show(ends, zone)}, so "
                f"it lacks part of {first_year}. Extend it, or change first_year."
            )
        rest = f" Its part of {last} is left out." * (last > whole)
        notes.append(
            f"inputs.{name} is a forecast, and is taken by date. Its last year, {whole}, repeats "
            f"for any later one.{rest}"
        )
        yield name, whole


def _forecasts(
    records: Mapping[str, Record],
    last_years: Mapping[str, int],
    repeating: Mapping[str, Record],
    settings: StudySettings,
    step_minutes: int,
) -> tuple[Inputs, tuple[str, ...]]:
    """Each forecast carried on to the end of the longest, and series that repeat laid over them."""

    def until(year: int, chosen: Mapping[str, Record]) -> tuple[Inputs, tuple[str, ...]]:
        span = {"start": f"{settings.first_year}-01-01", "end": f"{year + 1}-01-01"}
        return align_inputs(chosen, settings.model_copy(update=span), step_minutes)

    alone = {k: until(year, {k: _held_at_ends(records[k])}) for k, year in last_years.items()}
    longest, columns = max((each for each, _ in alone.values()), key=len), {}
    notes = [note for _, said in alone.values() for note in said]
    for name, (own, _) in alone.items():
        columns[name] = own[name]
        if len(own) < len(longest):
            last = own.part(whole_years(own, pd.Timestamp(2000, 1, 1))[last_years[name]])
            later = laid_on(last, longest.part(slice(len(own), None)))
            columns[name] = np.append(own[name], later[name])
    if repeating:
        laid, said = until(max(last_years.values()), repeating)
        columns, notes = {**columns, **{name: laid[name] for name in repeating}}, [*notes, *said]
    return replace(longest, frame=pd.DataFrame(columns, index=longest.index)), tuple(notes)


def _held_at_ends(record: Record) -> Record:
    """With its first and last values a day longer, for a year that turns on another clock."""
    edges, values = record.steps.between(*record.steps.known_span())
    wider = np.concatenate([edges[:1] - DAY, edges, edges[-1:] + DAY])
    return replace(record, steps=Steps(wider, np.pad(values, 1, mode="edge")))


def _without_gaps(record: Inputs) -> Inputs:
    """From the first whole year to the last. A series with a gap loses all of a skipped year."""
    weather = list(weather_years(record).values())
    frame = record.frame.copy()
    for before, after in pairwise(weather):
        skipped = slice(before.stop, after.start)
        frame.iloc[skipped, np.flatnonzero(frame.iloc[skipped].isna().any())] = np.nan
    return replace(record, frame=frame.iloc[weather[0].start : weather[-1].stop])


def _gap_notes(record: Inputs) -> Iterator[str]:
    for name, column in record.frame.items():
        if years := [str(year) for year in record.wall_clock.year[column.isna()].unique()]:
            yield (
                f"inputs.{name} has gaps in {listed(years)} that are not filled, so the life skips "
                f"{'those years' if len(years) > 1 else 'that year'}. To fill them, set the "
                "input's fill or max_gap_hours."
            )
