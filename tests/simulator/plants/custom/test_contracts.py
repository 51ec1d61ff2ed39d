"""A bought farm says where it is, and its price is its own, in both plants that can have one."""

import pytest
from pytest import approx

import h2opt
from tests.simulator.plants.custom.cases import custom, unit
from tests.simulator.plants.hybrid.cases import plant

TERMS = {"lifetime_years": 3, "discount_rate": 0.1}


def as_hybrid(hours=2):
    inputs = {"wind_yield": [1] * hours, "electricity_price": [50] * hours}
    farm = {"wind_mw": 1, "wind_supply": "bought", "wind_price_per_mwh": 70}
    rest = {"grid_import_mw": 1, "grid_fee_per_mwh": 10, "electrolyser_capex_per_mw": 0}
    return plant(inputs, demand_kg_per_day=480, **farm, **rest, **TERMS)


def as_custom(hours=2):
    farm = {"kind": "wind", "yield": [1] * hours, "mw": 1, "supply": "bought", "price_per_mwh": 70}
    components = {
        "wind": farm,
        "grid": {"kind": "grid", "price": [50] * hours, "import_mw": 1, "fee_per_mwh": 10},
        "stack": unit(capex_per_mw=0),
        "works": {"kind": "offtake", "kg_per_day": 480, "price_per_kg": 5},
    }
    return custom(components, **TERMS)


either = pytest.mark.parametrize("study", [as_hybrid, as_custom])


@either
def test_a_bought_farm_that_does_not_say_where_it_is_gets_a_note(study):
    def notes(**changes):
        return [note for note in study().simulate(**changes).notes if "private wire" in note]

    assert "wind_via_grid = true" in notes()[0]
    assert notes(wind_via_grid=False) == notes(wind_via_grid=True) == []


@either
@pytest.mark.parametrize(("via_grid", "per_mwh"), [(False, 70), (True, 70 + 10)])
def test_only_a_farm_via_the_grid_pays_the_fee(study, via_grid, per_mwh):
    assert study().simulate(wind_via_grid=via_grid).kpis["lcoh_per_kg"] == approx(per_mwh / 20)


@either
def test_a_farm_via_the_grid_needs_a_connection(study):
    with pytest.raises(h2opt.H2optError, match=r"no connection\. Set grid_import_mw above 0"):
        study().simulate(wind_via_grid=True, grid_import_mw=0)


@either
@pytest.mark.parametrize("horizon", ["period", "life"])
@pytest.mark.parametrize(
    ("changes", "rise"),
    [({"electricity_price_escalation": 0.05}, 0), ({"wind_price_escalation": 0.05}, 0.05)],
)
def test_a_contract_follows_its_own_escalation_and_not_that_of_the_spot_price(
    study, horizon, changes, rise
):
    npv = study(8760).set(horizon=horizon).simulate(**changes).kpis["npv"]
    yearly = (8760 * (100 - 70 * (1 + rise) ** age) / 1.1 ** (age + 1) for age in range(3))
    assert npv == approx(sum(yearly), rel=1e-9)
