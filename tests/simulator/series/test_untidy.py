"""Files that are easy to misread without a word, and plain ones that are easy to refuse."""

import numpy as np
import pandas as pd
import pytest

from h2opt.errors import H2optError
from tests.simulator.series.helpers import hourly, noted, rows, timed, utc

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")


def table(header, line, start="2021-07-13 05:00", freq="h", count=48):
    """A file whose row `n`, counted from 1, covers the time from `a` to `b`."""
    edges = pd.date_range(start, periods=count + 1, freq=freq)
    lines = [line.format(a=edges[n - 1], b=edges[n], n=n) for n in range(1, count + 1)]
    return "\n".join([header, *lines]) + "\n"


@pytest.mark.parametrize(
    ("header", "line", "first"),
    [
        ("PeriodEnd,P (MW)", "{b},{n}", "05:00"),
        ("EndTime,StartTime,P (MW)", "{b},{a},{n}", "05:00"),
        ("Time to,P (MW)", "{b},{n}", "05:00"),
        ("Data do registo,P (MW)", "{a},{n}", "05:00"),
        ("time,P (MW)", "{a:%Y-%m-%d %H}:59:59,{n}", "05:00"),
        ("Data;Ora;P (MW)", "{a:%d/%m/%Y;%H.%M.%S};{n}", "05:00"),
        ("Date;Heure;P (MW)", "{a:%d/%m/%Y;%Hh%M};{n}", "05:00"),
        (";Hours;P (MW)", "{a:%d-%m-%Y;%H}\xa0-\xa0{b:%H};{n}", "05:00"),
        ("date,time,,P (MW)", "{a:%Y-%m-%d,%I:%M,%p},{n}", "05:00"),
        ("Time (UTC+01:00) Amsterdam, Berlin;P (MW)", "{a};{n}", "03:00"),
        ("Zeitbezug: UTC+1\nZeit;P (MW)", "{a};{n}", "04:00"),
        ("Datum;Uhrzeit;Frankreich[Euro/MWh]", "{a:%d.%m.%Y;%H:%M};{n}", "03:00"),
        (
            '"MTU (CET)","Day-ahead Price [Currency/MWh]"',
            '"{a:%d.%m.%Y %H:%M} - {b:%d.%m.%Y %H:%M}","{n}.00 EUR"',
            "03:00",
        ),
    ],
)
def test_the_first_value_falls_in_its_own_hour(read, header, line, first):
    series = read(table(header, line))
    assert series.index.equals(pd.date_range(f"2021-07-13 {first}", periods=48, freq="h", tz="UTC"))
    assert series.tolist() == list(range(1, 49))


def test_utc_joined_to_a_name_outranks_the_setting(read):
    series = read(table("HourUTC;P (MW)", "{a};{n}"), timezone="Europe/Copenhagen")
    assert [series.index[0]] == utc("2021-07-13 05:00")


def test_a_winter_tag_read_with_summer_time_is_noted(read):
    assert noted(read(table("Zeit (MEZ);P (MW)", "{a};{n}")).attrs["notes"], "UTC+01:00")


def test_a_providers_zone_is_not_that_of_its_local_column(read):
    text = table("time,local_time,electricity", "{a},{b},{n}")
    series = read(text, time_column="local_time", timezone="UTC+1")
    assert [series.index[0]] == utc("2021-07-13 05:00")


@pytest.mark.parametrize("clock", ["23:59", "23:59:59", "24:00"])
def test_a_day_stamped_at_its_end_is_that_day(read, clock):
    series = read(rows([f"2021-01-{day} {clock}" for day in (13, 14, 15)]))
    assert list(series.index) == utc("2021-01-13", "2021-01-14", "2021-01-15")


def test_a_norwegian_day_is_stamped_at_noon(read):
    header = "Tidspunkt;Vannføring (m³/s);Korrigert;Kontrollert"
    series = read(table(header, "{a}Z;{n},5;0;1", "2021-01-13 11:00", "D"))
    assert [series.index[0]] == utc("2021-01-12 23:00")


def test_two_digit_years_run_on_through_1969(read):
    days = pd.date_range("1966-01-01", "1970-12-31", tz="UTC")
    assert read(rows(days.strftime("%d.%m.%y"))).index.equals(days)
    assert noted(read(rows(days[:400].strftime("%d.%m.%y"))).attrs["notes"], "2066")


@pytest.mark.parametrize("digits", [2, 3])
def test_serial_dates_with_few_digits_fall_on_the_hour(read, digits):
    series = read(rows([f"{43831 + hour / 24:.{digits}f}" for hour in range(48)]))
    assert series.index.equals(pd.date_range("2020-01-01", periods=48, freq="h", tz="UTC"))


def test_a_column_is_not_given_its_neighbours_dates(read):
    text = table(
        "Date;Q (m3/s);Date;P (MW)", "{a:%d.%m.%Y};1;{a:%d.%m}.2022;{n}", "2021-07-13", "D"
    )
    assert [read(text, "Q").index[0]] == utc("2021-07-13")
    with pytest.raises(H2optError, match="time_column to 3"):
        read(text, "P")
    assert [read(text, "P", time_column=3).index[0]] == utc("2022-07-13")


def test_unread_hours_are_not_offered_as_stations(read):
    with pytest.raises(H2optError, match="as a time of day"):
        read(table("Date;Hour;P (MW)", "{a:%d.%m.%Y;H%H};{n}"))


def test_hours_run_are_no_time_of_day(read):
    text = table("date;Hours;E (MWh)", "{a:%d.%m.%Y};{n};48", freq="D", count=20)
    assert read(text, "E").tolist() == [2] * 20
    assert read(text, "Hours").tolist() == list(range(1, 21))


def test_usgs_codes_hold_without_the_agency(read):
    series = read(table("site_no,datetime,00060_Mean", "0329,{a:%Y-%m-%d},1000", freq="D"))
    assert series.iloc[0] == pytest.approx(28.316846592)


@pytest.mark.parametrize("name", ["E (kW-h)", "P/(kW)", "Import/(Export) [kW]"])
def test_spellings_of_kilowatts(read, name):
    assert read(hourly([500, 500], name)).tolist() == [0.5, 0.5]


@pytest.mark.parametrize("code", [9999.99, 99999.9, -999.999, -99999.9, 8888])
def test_any_run_of_nines_is_a_code(read, code):
    assert read(hourly([5, code, 6], "P (MW)")).isna().tolist() == [False, True, False]


def test_rows_of_bad_quality_are_doubted(read):
    text = hourly(["12,Good", "0,Bad", "12,Good", "12,Good"], "Q (m3/s),Quality")
    assert noted(read(text).attrs["notes"], "'Bad'")


def test_a_point_that_may_part_thousands_is_doubted(read):
    assert noted(read(hourly([950, "1.107", 980])).attrs["notes"], "decimal")


@pytest.mark.parametrize(
    ("name", "expected"),
    [("Q (kcfs)", 28.316846592), ("Q (mc/s)", 1), ("Мощность (кВт)", 1e-3), ("kWh/15min", 4e-3)],
)
def test_more_units(read, name, expected):
    assert read(hourly([1, 1], name)).iloc[0] == pytest.approx(expected)


def test_what_is_no_flow_is_not_taken_for_one(read):
    usgs = "agency_cd\tsite_no\tdatetime\t12_{}_00003"
    line = "USGS\t0329\t{a:%Y-%m-%d}\t1000"
    tidal = read(table(usgs.format(72137), line, freq="D"))
    assert tidal.iloc[0] == pytest.approx(28.316846592)
    for text in (
        table(usgs.format("00095"), line, freq="D"),
        hourly([1, 2], "q l/(s*km2)"),
        hourly([1, 2], "Inflow m3 x 1000"),
        hourly(["1,2", "1,2"], "level (cm),water (°C)"),
    ):
        with pytest.raises(H2optError, match="unit of flow"):
            read(text, quantity="flow")


def test_line_numbers_hold_below_a_header_of_two_lines(read):
    text = '"time","flow,\nmean (m3/s)"\n"2021-01-13","1"\n"2021-01-14","2"\n"2021-01-15","3x"\n'
    with pytest.raises(H2optError, match="line 5"):
        read(text)
    assert read(text.replace("3x", "3")).tolist() == [1, 2, 3]


@pytest.mark.parametrize("kind", [str, object, "timestamp[ns, UTC][pyarrow]"])
def test_an_index_of_times_need_not_be_a_datetime_index(record, kind):
    series = timed([1, 2, 3])
    assert list(record(series.set_axis(series.index.astype(kind))).series.items()) == list(
        series.items()
    )


def test_one_column_and_plain_values_are_series(record):
    assert record(timed([1, 2]).to_frame()).series.tolist() == [1, 2]
    assert record(np.array([1, 2]), start="2019-01-01", step_minutes=60).series.tolist() == [1, 2]


def test_a_unit_in_a_series_name_is_doubted(record, read):
    assert noted(record(timed([1, 2]).rename("Q (cfs)")).notes, "cfs")
    assert not record(timed([1, 2]).rename("Q (m3/s)")).notes
    assert not record(read(hourly([1, 2], "Q (l/s)"))).notes
