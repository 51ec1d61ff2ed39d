"""Zones, daylight saving, hour-ending stamps and the lengths of intervals."""

import numpy as np
import pandas as pd
import pytest

from h2opt.errors import H2optError
from tests.simulator.series.helpers import hourly, noted, rows, timed, utc

PARIS = "Europe/Paris"


def on(day, *hours):
    return [f"{day} {hour:02}:00" for hour in hours]


@pytest.mark.parametrize(
    ("stamps", "marks", "first"),
    [
        (on("2019-03-31", 0, 1, 3, 4), "start", "2019-03-30 23:00"),
        (on("2019-10-27", 1, 2, 2, 3), "start", "2019-10-26 23:00"),
        (on("2019-03-31", 1, 3, 4, 5), "end", "2019-03-30 23:00"),
        (on("2019-03-31", 1, 2, 4, 5), "end", "2019-03-30 23:00"),
        (on("2019-10-27", 2, 2, 3, 4), "end", "2019-10-26 23:00"),
        (on("2019-10-27", 2, 3, 3, 4), "end", "2019-10-26 23:00"),
    ],
)
@pytest.mark.parametrize("way", [1, -1])
def test_hours_run_on_through_a_change_of_the_clocks(read, stamps, marks, first, way):
    series = read(rows(stamps[::way], [1, 2, 3, 4][::way]), timezone=PARIS, stamps=marks)
    assert series.tolist() == [1, 2, 3, 4]
    assert list(series.index) == list(timed(series, first).index)


def test_a_doubled_hour_with_no_zone_names_the_setting(read):
    with pytest.raises(H2optError, match="set timezone"):
        read(rows(on("2019-10-27", 1, 2, 2, 3)))


def test_a_logger_on_winter_time(record):
    text = rows(on("2019-03-31", 1, 2, 3))
    found = record(text, study_zone=PARIS)
    assert list(found.series.index) == utc(*on("2019-03-31", 0, 1, 2))
    assert noted(found.notes, "UTC+01:00 all year")
    with pytest.raises(H2optError, match=r'line 3: .*timezone = "UTC\+01:00"'):
        record(text, timezone=PARIS)


def test_the_studys_zone_is_a_fallback_that_is_named(record):
    found = record(rows(on("2019-07-01", 5, 6)), study_zone=PARIS)
    assert found.series.index[0].hour == 3
    assert found.notes == (
        f"inputs.x: The stamps state no zone, so they are read as {PARIS}. Else set timezone.",
    )


@pytest.mark.parametrize(
    ("header", "hour"),
    [
        ("time (UTC+2),Q", 3),
        ("time_utc,Q", 5),
        ("time [EST],Q", 10),
        ("Time zone: Asia/Dubai\ntime,Q", 1),
    ],
)
def test_a_zone_in_the_header(read, header, hour):
    assert read(rows(on("2019-07-01", 5, 6), header=header)).index[0].hour == hour


def test_a_setting_does_not_override_utc_in_the_header(read):
    with pytest.warns(UserWarning, match="is not used"):
        series = read(rows(on("2019-07-01", 5, 6), header="time (UTC),Q"), timezone=PARIS)
    assert series.index[0].hour == 5


def test_days_that_run_to_24_are_hour_ending(read):
    assert read(rows(on("2019-01-01", *range(1, 25)))).index[0] == utc("2019-01-01")[0]


def test_stamps_that_only_look_hour_ending_are_doubted(read):
    with pytest.warns(UserWarning, match='stamps = "end"'):
        series = read(rows([*on("2019-01-01", *range(1, 24)), "2019-01-02 00:00"]))
    assert series.index[0].hour == 1


def test_a_header_that_says_ending(read):
    assert read(rows(on("2019-01-01", 5, 6), header="Interval ending,Q")).index[0].hour == 4


def test_stamps_in_the_middle(read):
    assert read(hourly([1, 2]), stamps="middle").index[0] == utc("2018-12-31 23:30")[0]


@pytest.mark.parametrize(
    ("name", "count", "freq"), [("Hour", 25, "h"), ("Settlement Period", 50, "30min")]
)
def test_a_market_day_of_25_hours(read, name, count, freq):
    stamps = [f"2019-10-27,{number + 1}" for number in range(count)]
    series = read(rows(stamps, header=f"Date,{name},Q"), timezone=PARIS)
    assert list(series.index) == list(timed(range(count), "2019-10-26 22:00", freq).index)


@pytest.mark.parametrize("between", [",", " "])
def test_hours_given_as_ranges(read, between):
    stamps = [f"13.01.2019{between}{hour:02}:00-{(hour + 1) % 24:02}:00" for hour in range(24)]
    series = read(rows(stamps, header=f"Date{between}Period,Q"))
    assert list(series.index) == list(timed(series, "2019-01-13").index)


def test_days_have_23_and_25_hours_even_in_a_gap(record):
    spring = record(rows(["2019-03-29", "2019-03-30", "2019-04-02", "2019-04-03"]), timezone=PARIS)
    assert (np.diff(spring.steps.edges) / 3600).tolist() == [24, 24, 23, 24, 24, 24]
    autumn = record(rows(["2019-10-26", "2019-10-27"]), timezone=PARIS)
    assert (np.diff(autumn.steps.edges) / 3600).tolist() == [24, 25]


def test_months_have_their_own_lengths(record):
    found = record(rows(["2019-12", "2020-01", "2020-02"]))
    assert (np.diff(found.steps.edges) / 86400).tolist() == [31, 31, 29]


def test_months_stamped_on_their_last_day(record):
    found = record(rows(["2019-12-31", "2020-01-31", "2020-02-29"]))
    assert list(found.series.index) == utc("2019-12-01", "2020-01-01", "2020-02-01")
    assert noted(found.notes, "last day")


def at_minutes(minutes):
    return pd.Series(1.0, pd.Timestamp("2019", tz="UTC") + pd.to_timedelta(minutes, unit="min"))


def test_a_change_of_step_is_no_gap_but_an_absent_row_is(record):
    found = record(at_minutes([0, 60, 120, 180, 195, 210, 225, 255, 270, 285]))
    assert (np.diff(found.steps.edges) / 60).tolist() == [60] * 3 + [15] * 8
    assert np.flatnonzero(np.isnan(found.steps.values)).tolist() == [7]


def test_a_few_spot_readings_do_not_hide_a_long_gap(record):
    weeks = [600 + 10080 * n for n in range(1, 5)]
    assert record(at_minutes([*range(0, 601, 60), *weeks])).series.isna().sum() == 4 * 167


def test_irregular_stamps_hold_until_the_next(record):
    series = at_minutes([0, 7, 20, 22, 51, 60, 600, 611])
    assert record(series).series["2019-01-01":"2019-01-01 01:00"].notna().all()
    assert record(series).series.isna().any()
    assert record(series, step_minutes=600).series.notna().all()


def test_series_of_other_kinds(record):
    expected = utc("2019-01-01", "2019-01-02")
    days = pd.period_range("2019-01-01", periods=2, freq="D")
    for index in (days, days.to_timestamp().date, days.to_timestamp().as_unit("s")):
        assert list(record(pd.Series([1, 2], index, "Int64")).series.index) == expected
    bare = pd.Series([1.0, 2.0])
    assert list(record(bare, start="2019-01-01", step_minutes=1440).series.index) == expected
    with pytest.raises(H2optError, match=r"inputs\.x: the Series needs a DatetimeIndex"):
        record(bare)
    with pytest.raises(H2optError, match="must hold numbers"):
        record(pd.Series(["a", "b"], days))
