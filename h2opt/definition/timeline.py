"""The inputs of each year of a life: the record's whole years in turn, and forecasts by date."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import groupby, pairwise
from typing import Self

import numpy as np
import pandas as pd

from h2opt.definition.inputs import Readings, align_inputs
from h2opt.definition.settings import StudySettings
from h2opt.errors import H2optError
from h2opt.formatting import listed
from h2opt.simulator.plant import Inputs
from h2opt.simulator.series import Record
from h2opt.simulator.series.clock import DAY, find_zone, moment, show, to_seconds
from h2opt.simulator.series.record import Steps
from h2opt.simulator.series.time.years import lay_over

# A year may fall short by this much, as when a file and the study keep different clocks.
SLACK = pd.Timedelta(days=1)
_LONGEST_YEAR_HOURS = 24 * 367


def whole_years(inputs: Inputs, start: pd.Timestamp) -> dict[int, slice]:
    """The steps of each whole local year that has no gap. Years turn on `start`'s date."""
    clock, step = inputs.wall_clock, pd.Timedelta(minutes=inputs.step_minutes)
    years = range(clock[0].year - 1, clock[-1].year + 2)
    turns = pd.DatetimeIndex([start + pd.DateOffset(years=year - start.year) for year in years])
    edges = np.searchsorted(np.maximum.accumulate(clock.to_numpy()), turns.to_numpy()).tolist()
    is_known = inputs.frame.notna().all(axis=1).to_numpy()
    return {
        year: rows
        for at, year in enumerate(years[:-1])
        for rows in [slice(edges[at], edges[at + 1])]
        if (rows.stop - rows.start) * step >= turns[at + 1] - turns[at] - SLACK
        and is_known[rows].all()
    }


def _weather_years(record: Inputs) -> dict[int, slice]:
    """Calendar years, unless counting from the record's start gives more. One year is all of it."""
    if record.hours <= _LONGEST_YEAR_HOURS:
        year = (record.wall_clock[0] + SLACK).year if len(record) else 1
        return {} if record.frame.isna().any(axis=None) else {year: slice(0, len(record))}
    start = record.wall_clock[0]
    return max(
        whole_years(record, pd.Timestamp(start.year, 1, 1)), whole_years(record, start), key=len
    )


@dataclass(frozen=True, eq=False)
class Timeline:
    """A study's series on its steps, from which those of any year follow.

    In a year that is skipped, the `record` holds NaN. The `forecasts` cover whole calendar years
    from the first. One of the two may be absent.
    """

    stated_first_year: int | None
    record: Inputs | None
    forecasts: Inputs | None = None
    _kept: dict[tuple[int, int], Inputs] = field(default_factory=dict, init=False)

    @cached_property
    def weather(self) -> dict[int, slice]:
        """The record's years that the life takes in turn."""
        return {} if self.record is None else _weather_years(self.record)

    @cached_property
    def _forecast_years(self) -> dict[int, slice]:
        start = pd.Timestamp(2000, 1, 1)
        return {} if self.forecasts is None else whole_years(self.forecasts, start)

    @property
    def first_year(self) -> int:
        """The calendar year of the first year of operation."""
        return self.stated_first_year or next(iter(self.weather))

    def weather_year(self, year: int) -> int:
        """The year whose weather a calendar year of the life has."""
        if not self.weather:
            return min(year, max(self._forecast_years))
        return list(self.weather)[(year - self.first_year) % len(self.weather)]

    def inputs(self, year: int) -> Inputs:
        """Those of a calendar year. Years that are alike get the same object."""
        key = self.weather_year(year), min(year, max(self._forecast_years, default=0))
        if key not in self._kept:
            rows = self.weather.get(key[0])
            is_period = rows == self._period_rows and key[1] in (0, self.first_year)
            self._kept[key] = self.period if is_period else self._joined(rows, key[1])
        return self._kept[key]

    @cached_property
    def period(self) -> Inputs:
        """The record, or its longest stretch with no gap, with the forecasts' first year."""
        return self._joined(self._period_rows, self.first_year)

    @cached_property
    def _period_rows(self) -> slice | None:
        if self.record is None:
            return None
        if not self.record.frame.isna().any(axis=None):
            return slice(0, len(self.record))
        stretches = groupby(enumerate(self.weather), key=lambda pair: pair[1] - pair[0])
        years = max(([year for _, year in each] for _, each in stretches), key=len)
        return slice(self.weather[years[0]].start, self.weather[years[-1]].stop)

    def _joined(self, rows: slice | None, forecast_year: int) -> Inputs:
        """Steps of the record with a year of the forecasts laid over them, or that year alone."""
        if (
            self.record is not None
            and self.forecasts is None
            and rows == slice(0, len(self.record))
        ):
            return self.record
        found = None if self.record is None or rows is None else self.record.part(rows)
        if self.forecasts is not None:
            ahead = self.forecasts.part(self._forecast_years[forecast_year])
            if found is not None:
                ahead = replace(ahead, frame=found.frame.assign(**_laid(ahead, found)))
            found = ahead
        assert found is not None
        return replace(found, record=self._whole)

    @cached_property
    def _whole(self) -> dict[str, np.ndarray]:
        """What equipment is sized on, which is the same in every year."""
        parts = [each.case_of(each) for each in (self.forecasts, self.record) if each is not None]
        return {k: values[~np.isnan(values)] for each in parts for k, values in each.record.items()}

    def part(self, rows: slice) -> Self:
        """With only these steps of the record, for the same plant."""
        assert self.record is not None
        return replace(self, record=replace(self.record.part(rows), record=self._whole))

    def case_of(self, study: Inputs) -> Self:
        """These series as a scenario of a study."""
        own = (
            None if each is None else each.case_of(study) for each in (self.record, self.forecasts)
        )
        return type(self)(self.stated_first_year, *own)

    def scaled(self, name: str, factor: float) -> Self:
        """With one series multiplied, for the same plant."""
        parts = (self.record, self.forecasts)
        own = (None if each is None else each.scaled(name, factor) for each in parts)
        return type(self)(self.stated_first_year, *own)


def _edges(inputs: Inputs) -> np.ndarray:
    first = int(to_seconds(inputs.index[:1])[0])
    return first + 60 * inputs.step_minutes * np.arange(len(inputs) + 1)


def _laid(year: Inputs, onto: Inputs) -> dict[str, np.ndarray]:
    """One calendar year's series on the same dates of other steps."""
    zone, edges = year.index.tz_convert(year.timezone).tz, _edges(onto)
    assert zone is not None
    span, own, names = (int(edges[0]), int(edges[-1])), _edges(year), map(str, year.frame)
    records = {k: Record("", (), Steps(own, year[k]), zone, repeat_year=True) for k in names}
    return {
        k: lay_over(each, *span)[0].between(*span).means_over(edges) for k, each in records.items()
    }


def align_timeline(
    readings: Readings, settings: StudySettings, step_minutes: int, *, skips_gaps: bool
) -> tuple[Timeline, tuple[str, ...]]:
    """The inputs on the study's clock, and every note on them."""
    first_year, notes = settings.first_year, list(readings.notes)
    last_years = dict(_forecast_ends(readings, settings, notes))
    others = {k: each for k, each in readings.records.items() if k not in last_years}
    has_span = settings.start is not None or settings.end is not None
    if last_years and has_span and not others:
        raise H2optError(
            "start and end choose a part of the record, but every series here is a forecast, "
            "which is taken from first_year on. Remove them."
        )
    record = forecasts = None
    if not last_years or has_span or not all(each.repeat_year for each in others.values()):
        record, said = align_inputs(others, settings, step_minutes, keeps_gaps=skips_gaps)
        if record.frame.isna().any(axis=None):
            if not _weather_years(record):  # Nothing would be left, so the gap is an error.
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
                    f"inputs.{name} begins in {since}, after first_year, so it is no forecast: "
                    f"its first year serves for {first_year}. Extend it, or change first_year."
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
            later = _laid(last, longest.part(slice(len(own), None)))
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
    weather = list(_weather_years(record).values())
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


def record_notes(timeline: Timeline, lifetime_years: int) -> Iterator[str]:
    """Which of the record's years the life takes."""
    record, weather = timeline.record, timeline.weather
    if record is None or record.hours <= _LONGEST_YEAR_HOURS:
        return
    years, clock, rows = [str(year) for year in weather], record.wall_clock, list(weather.values())
    if len(years) > 1:
        is_unbroken = max(weather) - min(weather) < len(years) and len(years) > 2
        named = f"{years[0]} to {years[-1]}" if is_unbroken else listed(years)
        turn = clock[rows[1].start]
        since = f", each from {turn.day} {turn:%B}" * (turn.day_of_year > 1)
        end = "and then starts again"
        if len(years) >= lifetime_years:
            end = f"and ends with {years[lifetime_years - 1]}"
        yield f"The life takes the record's years {named}{since}, in that order, {end}."
    ends = (0, rows[0].start), (rows[-1].stop, len(record))
    for first, after in ends:
        if (after - first) * record.step_hours > 24:
            yield (
                f"The record's part year from {clock[first]:%Y-%m-%d} to "
                f"{clock[after - 1]:%Y-%m-%d} is left out of the life, which takes whole years."
            )
