"""Spans, resampling, gaps and repeated years."""

import numpy as np
import pandas as pd
import pytest

from h2opt.errors import H2optError
from h2opt.simulator.series import align
from tests.simulator.series.helpers import noted, timed, utc

PARIS = "Europe/Paris"


def aligned(step=60, start=None, end=None, zone="UTC", **records):
    start, end = (each and pd.Timestamp(each, tz=zone) for each in (start, end))
    return align(records, step_minutes=step, timezone=zone, start=start, end=end)


@pytest.mark.parametrize("step", [5, 7, 15, 25, 45, 60])
@pytest.mark.parametrize("freq", ["10min", "h", "D"])
@pytest.mark.parametrize("start", ["2019-03-30", "2019-10-26"])
def test_each_step_is_the_mean_of_its_minutes(record, step, freq, start):
    index = pd.date_range(start, pd.Timestamp(start) + pd.Timedelta(days=4), freq=freq, tz=PARIS)
    series = pd.Series(np.random.default_rng(step).uniform(0, 100, len(index)), index)
    minutes = series.resample("min").ffill().to_numpy()[:-1]
    expected = minutes[: len(minutes) // step * step].reshape(-1, step).mean(axis=1)
    frame = aligned(step, zone=PARIS, q=record(series[:-1])).frame
    np.testing.assert_allclose(frame.q, expected, rtol=1e-13)
    assert list(frame.index[:2]) == [index[0], index[0] + pd.Timedelta(minutes=step)]
    assert str(frame.index.tz) == "UTC"


def test_a_held_value_is_unchanged_to_the_last_bit(record):
    assert aligned(20, q=record(timed([0.1, 0.7]))).frame.q.tolist() == [0.1] * 3 + [0.7] * 3


def test_the_span_is_what_the_inputs_share(record):
    found = aligned(
        a=record(timed(range(100))), b=record(timed(range(8), "2019-01-01 05:15", "15min"))
    )
    assert list(found.frame.index) == utc("2019-01-01 06:00")
    assert found.frame.iloc[0].tolist() == [6, 4.5]
    assert noted(found.notes, "all inputs share")


def test_spans_that_cannot_be(record):
    first, later = record(timed(range(48))), record(timed(range(48), "2023-01-01"))
    with pytest.raises(H2optError, match=r"a runs from 2019.*b runs from 2023.*repeat_year"):
        aligned(a=first, b=later)
    with pytest.raises(
        H2optError, match=r"inputs\.a: the values run from 2019-01-01 00:00 to 2019-01-03"
    ):
        aligned(start="2019-01-01", end="2019-02-01", a=first)
    with pytest.raises(H2optError, match="no whole step"):
        aligned(start="2020-01-01", a=first)


def test_a_utc_record_serves_a_local_span(record):
    found = aligned(start="2019-01-01", end="2019-01-02", zone=PARIS, q=record(timed(range(5, 29))))
    assert found.frame.q.tolist() == [5, *range(5, 28)]
    assert noted(found.notes, "nearest value is held")


def test_short_gaps_are_interpolated_and_reported(record):
    found = aligned(
        q=record(timed([1, 2, 3, 4, 5, 6]).drop(utc("2019-01-01 02:00", "2019-01-01 03:00")))
    )
    assert found.frame.q.tolist() == [1, 2, 3, 4, 5, 6]
    assert found.notes == (
        "inputs.q: Interpolated 1 gap: 2019-01-01 02:00 to 2019-01-01 04:00 (2 hours).",
    )


@pytest.fixture
def holed():
    series = timed(np.tile(np.arange(24), 6))
    series["2019-01-03 10:00":"2019-01-04 09:00"] = np.nan
    return series


def test_long_gaps_are_refused_only_inside_the_span(record, holed):
    with pytest.raises(
        H2optError, match=r"inputs\.q: .*2019-01-03 10:00 to 2019-01-04 10:00.*fill"
    ):
        aligned(q=record(holed))
    assert aligned(end="2019-01-03 10:00", q=record(holed)).notes == ()
    with pytest.raises(H2optError, match="1 day"):
        aligned(end="2019-01-03 11:00", q=record(holed))


@pytest.mark.parametrize(
    ("settings", "expected"),
    [
        ({"fill": 0}, 0),
        ({"fill": "previous"}, 9),
        ({"fill": "linear"}, 9.2),
        ({"fill": "profile"}, 14),
        ({"max_gap_hours": 24}, 9.2),
    ],
)
def test_fills(record, holed, settings, expected):
    found = aligned(q=record(holed, **settings))
    assert found.frame.q["2019-01-03 14:00"] == pytest.approx(expected)
    assert noted(found.notes, "2019-01-03 10:00")


def calendar(start, days):
    """Hourly values that spell their own month, day and hour."""
    index = pd.date_range(start, periods=24 * days, freq="h", tz="UTC")
    return pd.Series(index.month * 10_000.0 + index.day * 100 + index.hour, index)


@pytest.mark.parametrize(
    ("start", "days", "leap_day"),
    [
        ("2023", 365, 228),
        ("2016", 366, 229),
        ("2021-06-15 07:00", 365, 228),
        ("2019-10-01", 366, 229),
        ("2020-02-29", 366, 229),
    ],
)
def test_a_repeated_year_keeps_dates_and_hours(record, start, days, leap_day):
    found = aligned(
        start="2018-11-01", end="2021-03-05", q=record(calendar(start, days), repeat_year=True)
    )
    index = found.frame.index
    day = np.where((index.month == 2) & (index.day == 29), leap_day, index.month * 100 + index.day)
    np.testing.assert_array_equal(found.frame.q, day * 100 + index.hour)


def test_only_repeating_inputs_make_one_local_year(record):
    sun = record(calendar("2023", 365), repeat_year=True)
    frame = aligned(zone=PARIS, q=sun).frame
    assert (len(frame), frame.index[0], frame.q.iloc[0]) == (8760, *utc("2022-12-31 23:00"), 123123)
    assert len(aligned(start="2024-01-01", q=sun).frame) == 8784


def test_which_year_repeats(record):
    years = timed([1] * 365 + [2] * 365, "2018", "D")
    span = {"start": "2030-01-01", "end": "2031-01-01"}
    first = aligned(**span, q=record(years, repeat_year=True))
    assert set(first.frame.q) == {1}
    assert noted(first.notes, "set repeat_year to a year")
    assert set(aligned(**span, q=record(years, repeat_year=2019)).frame.q) == {2}
    with pytest.raises(H2optError, match="repeat_year = 2025 needs all"):
        aligned(**span, q=record(years, repeat_year=2025))
    with pytest.raises(H2optError, match="needs a whole year"):
        aligned(**span, q=record(years[:300], repeat_year=True))
