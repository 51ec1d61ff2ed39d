"""Which inputs each year of a life has: the record in turn, and forecasts by date."""

import numpy as np
import pandas as pd
import pytest
from pytest import approx

import h2opt
from h2opt import H2optError

# At full output it makes 20 kg an hour.
PLANT = {"electrolyser_mw": 1, "wind_mw": 1, "electrolyser_kwh_per_kg": 50, "lifetime_years": 6}
FULL_KG = 20 * 8760


def by_year(start, end, values, zone="UTC"):
    hours = pd.date_range(start, end, freq="h", tz=zone, inclusive="left")
    return pd.Series(hours.year.map(values), hours, dtype=float)


def study(wind, price=None, **settings):
    inputs = {"wind_yield": wind, **({} if price is None else {"hydrogen_price": price})}
    return h2opt.Study("hybrid", preset="linear", inputs=inputs, parameters=PLANT, **settings)


def winds(of):
    return (of.simulate().years["hydrogen_produced_kg"] / FULL_KG).round(9).tolist()


def prices(of):
    years = of.simulate().years
    return (years["revenue"] / years["hydrogen_produced_kg"]).round(9).tolist()


WIND = by_year("2019", "2022", {2019: 0.2, 2020: 0.4, 2021: 0.6})
PRICE = by_year("2030", "2033", {2030: 9, 2031: 8, 2032: 7})


def test_the_record_is_taken_in_order_and_again_with_a_leap_year_scaled():
    undated, dated = study(WIND), study(WIND, first_year=2030)
    assert winds(undated) == winds(dated) == [0.2, 0.4, 0.6] * 2
    assert undated.simulate().years.index.tolist() == list(range(2019, 2025))
    assert dated.simulate().years.index.tolist() == list(range(2030, 2036))
    assert "The life takes the record's years 2019 to 2021" in " ".join(dated.notes)


def test_part_years_are_left_out_with_a_note():
    mixed = study(by_year("2018-10", "2021-03", {2018: 1, 2019: 0.2, 2020: 0.4, 2021: 1}))
    assert winds(mixed) == [0.2, 0.4] * 3
    notes = " ".join(mixed.notes)
    assert "part year from 2018-10-01 to 2018-12-31 is left out" in notes
    assert "assume that it repeats" not in notes
    assert "part year from 2021-01-01 to 2021-02-28 is left out" in notes


def test_years_that_run_from_midsummer_are_whole_too():
    wind = by_year("2021-07", "2023-07", {2021: 0, 2022: 0, 2023: 0})
    wind[:"2022-06"], wind["2022-07":] = 0.3, 0.5
    assert winds(study(wind)) == [0.3, 0.5] * 3
    assert "each from 1 July" in " ".join(study(wind).notes)


def test_a_record_in_utc_has_whole_years_on_a_local_clock():
    assert winds(study(WIND, timezone="Europe/Berlin"))[:3] == approx([0.2, 0.4, 0.6], abs=1e-4)


def test_a_period_shorter_than_a_year_stands_for_each_year():
    assert winds(study(WIND[:"2019-01"])) == [0.2] * 6


def test_a_year_with_a_gap_is_skipped_unless_it_is_filled():
    wind = WIND.drop(WIND["2020-03":"2020-04"].index)
    assert winds(study(wind)) == [0.2, 0.6] * 3
    assert "inputs.wind_yield has gaps in 2020 that are not filled" in " ".join(study(wind).notes)
    with pytest.raises(H2optError, match="gap"):
        study(wind, horizon="period")
    with pytest.raises(H2optError, match="gap"):
        study(wind["2020":"2020"])
    filled = study({"series": wind, "max_gap_hours": 2000})
    assert winds(filled) == [0.2, 0.4, 0.6] * 2


def test_a_forecast_is_taken_by_date_and_its_last_year_repeats():
    both = study(WIND, PRICE, first_year=2030)
    assert (winds(both), prices(both)) == ([0.2, 0.4, 0.6] * 2, [9, 8, 7, 7, 7, 7])
    assert "Its last year, 2032, repeats" in " ".join(both.notes)
    assert prices(both.set(first_year=2031)) == [8, 7, 7, 7, 7, 7]
    assert "Only 2030 of each forecast is used" in " ".join(both.set(horizon="period").notes)


def test_a_forecast_keeps_its_hours_of_the_day():
    price = PRICE.where(PRICE.index.hour == 12, 0)
    wind = WIND.where(WIND.index.hour == 12, 0)
    assert prices(study(wind, price, first_year=2030)) == [9, 8, 7, 7, 7, 7]


def test_all_series_may_be_forecasts_of_different_lengths():
    wind = by_year("2030", "2032", {2030: 0.5, 2031: 0.25})
    ahead = study(wind, PRICE, first_year=2030)
    assert (winds(ahead), prices(ahead)) == ([0.5, *[0.25] * 5], [9, 8, 7, 7, 7, 7])


def test_an_input_can_say_whether_it_is_a_forecast():
    assert winds(study(WIND, first_year=2020)) == [0.4, *[0.6] * 5]
    assert winds(study({"series": WIND, "forecast": False}, first_year=2020))[:3] == [0.2, 0.4, 0.6]
    one_year = {"series": PRICE[:"2030"], "forecast": True}
    assert prices(study(WIND, one_year, first_year=2030)) == [9] * 6


def test_a_forecast_that_lacks_the_start_of_the_life_is_refused():
    with pytest.raises(
        H2optError, match=r"inputs.hydrogen_price is a forecast.*lacks part of 2030"
    ):
        study(WIND, PRICE["2030-06":], first_year=2030)
    with pytest.raises(H2optError, match="hydrogen_price begins in 2030, after first_year"):
        study(WIND, PRICE, first_year=2028)


def test_a_forecast_that_is_escalated_too_or_ends_too_soon_gets_a_note():
    both = study(WIND, PRICE, first_year=2030).set(hydrogen_price_escalation=0.02)
    assert "moves inputs.hydrogen_price on top of its own forecast" in " ".join(both.notes)
    assert "inputs.wind_yield ends in first_year" in " ".join(study(WIND, first_year=2021).notes)


def test_each_scenario_is_a_life():
    named = {"low": {"by_year": {"hydrogen_price_factor": {2030: 1, 2035: 0.5}}}, "level": {}}
    both = study(WIND, PRICE, first_year=2030, scenarios={"years": [2019, 2021], "named": named})
    assert winds(both.scenario("level, 2021")) == [0.6] * 6
    expected = np.linspace(1, 0.5, 6) * [9, 8, 7, 7, 7, 7]
    assert prices(both.scenario("low, 2019")) == approx(expected)
    each = [both.scenario(name).simulate().kpis["npv"] for name in both.scenarios]
    assert both.evaluate(pd.DataFrame(index=[0]))["npv"][0] == approx(np.mean(each))
