"""The inputs of each year of a life: the record's whole years in turn, and forecasts by date."""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import groupby
from typing import Self

import numpy as np
import pandas as pd

from h2opt.formatting import listed
from h2opt.simulator.plant import Inputs
from h2opt.simulator.series import Record
from h2opt.simulator.series.clock import to_seconds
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


def weather_years(record: Inputs) -> dict[int, slice]:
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
        return {} if self.record is None else weather_years(self.record)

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
                ahead = replace(ahead, frame=found.frame.assign(**laid_on(ahead, found)))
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


def laid_on(year: Inputs, onto: Inputs) -> dict[str, np.ndarray]:
    """One calendar year's series on the same dates of other steps."""
    zone, edges = year.index.tz_convert(year.timezone).tz, _edges(onto)
    assert zone is not None
    span, own, names = (int(edges[0]), int(edges[-1])), _edges(year), map(str, year.frame)
    records = {k: Record("", (), Steps(own, year[k]), zone, repeat_year=True) for k in names}
    return {
        k: lay_over(each, *span)[0].between(*span).means_over(edges) for k, each in records.items()
    }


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
