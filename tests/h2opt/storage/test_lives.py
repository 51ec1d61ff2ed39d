"""A life in the store, and the stores that knew none."""

import json
import shutil
from pathlib import Path

import pandas as pd
import pytest
from pytest import approx

import h2opt
from tests.h2opt.definition.test_timeline import PRICE, WIND, study
from tests.h2opt.known import assert_same

pytestmark = pytest.mark.usefixtures("store_only")

# Release 0.2.0 saved the first three batches of this search, and its whole answer beside them.
RELEASED = Path(__file__).with_name("format-1-hybrid.sqlite")
SEARCH = {"method": "pso", "population": 6, "max_evaluations": 30}


@pytest.fixture(scope="module")
def pathed(tmp_path_factory):
    """With a gap, a forecast, a path from a file, and a scenario that has its own of both."""
    (file := tmp_path_factory.mktemp("paths") / "fee.csv").write_text(
        "year,x\n2030,1\n2031,\n2035,4"
    )
    named = {
        "usual": {},
        "late": {
            "inputs": {"hydrogen_price": PRICE - 1},
            "by_year": {"subsidy_per_kg": {2030: 0, 2032: 1}},
        },
    }
    return study(
        WIND.drop(WIND["2020-03":"2020-04"].index),
        PRICE,
        first_year=2030,
        by_year={"water_price_per_m3": file, "matching": {2030: "monthly", 2032: "hourly"}},
        scenarios={"named": named},
        variables={"wind_mw": (1, 3, 1)},
    )


def test_a_life_opens_with_its_paths_its_record_and_its_forecasts(pathed, tmp_path):
    result = pathed.explore(constraints="p90(utilisation) >= 0.3", out=tmp_path)
    loaded = h2opt.load_result(tmp_path)
    assert_same(loaded, result)
    pd.testing.assert_frame_equal(loaded.years, result.years)
    pd.testing.assert_frame_equal(loaded.cash_flow, result.cash_flow)
    assert loaded.study.settings.by_year == pathed.settings.by_year
    assert loaded.study.notes == pathed.notes
    assert_same(loaded.study.explore(constraints="p90(utilisation) >= 0.3"), result)


@pytest.mark.parametrize(
    ("changes", "place"),
    [
        ({"by_year": {"matching": {2030: "monthly", 2033: "hourly"}}}, "by_year.matching"),
        ({"inputs": {"hydrogen_price": PRICE.where(PRICE > 7, 6)}}, "forecasts.hydrogen_price"),
        ({"first_year": 2031}, "first_year"),
    ],
    ids=["path", "forecast", "first year"],
)
def test_resuming_notices_a_change_to_a_later_year(pathed, tmp_path, changes, place):
    pathed.explore(out=tmp_path)
    with pytest.raises(h2opt.H2optError, match=f"Cannot resume.*{place}"):
        pathed.set(**changes).explore(out=tmp_path, resume=True)


def test_a_released_search_of_the_hybrid_plant_opens_and_resumes_as_a_period(tmp_path):
    shutil.copy(RELEASED, tmp_path / "result.sqlite")
    opened = h2opt.load_result(tmp_path)
    assert (opened.study.horizon, opened.is_outdated, len(opened.evaluations)) == (
        "period",
        False,
        18,
    )
    assert opened.simulate().kpis["npv"] == approx(opened.best["npv"], rel=1e-12)

    week = h2opt.load("hybrid").set(end="2025-01-08")
    with pytest.raises(h2opt.H2optError, match="horizon was 'period' and is now 'life'"):
        week.set(horizon="life").optimise(out=tmp_path, resume=True, **SEARCH)
    resumed = week.optimise(out=tmp_path, resume=True, **SEARCH)
    released = json.loads(RELEASED.with_suffix(".json").read_text("utf-8"))
    assert resumed.best.dropna().to_dict() == approx(released, rel=1e-9)
    assert_same(h2opt.load_result(tmp_path), resumed)
