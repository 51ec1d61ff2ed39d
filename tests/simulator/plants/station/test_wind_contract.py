"""The station's wind is a contract, whose price does not follow the grid's."""

import numpy as np
import pytest
from pytest import approx

from tests.simulator.plants.station.cases import station

# Wind alone makes the 10 kg of each hour from 0.55 MWh, which is 4,818 MWh in a year.
STEADY = {"electricity_price": [80] * 4, "hydrogen_demand": [10] * 4, "wind_yield": [1] * 4}
TERMS = {"wind_mw": 1, "wind_price_per_mwh": 50, "initial_tank_share": 0, "tank_min_share": 0}
TERMS |= {"compressor_kwh_per_kg": 0, "dispenser_kwh_per_kg": 0, "discount_rate": 0.08}
YEARS = np.arange(1, 21)


def test_only_its_own_escalation_moves_it():
    study = station(STEADY, **TERMS)
    level = study.simulate().kpis.npv
    assert study.simulate(electricity_price_escalation=0.02).kpis.npv == approx(level)
    more = (4818 * 50 * (1.02 ** (YEARS - 1) - 1) / 1.08**YEARS).sum()
    assert study.simulate(wind_price_escalation=0.02).kpis.npv == approx(level - more)


@pytest.mark.parametrize(("escalation", "is_used"), [(0, True), (0.1, False)])
def test_the_sizing_weighs_it_over_the_life(escalation, is_used):
    """At 10 % a year, 50 is as dear as a level 113."""
    terms = {**TERMS, "wind_pricing": "available", "wind_price_escalation": escalation}
    del terms["wind_mw"]
    study = station(STEADY, variables={"wind_mw": (0, 1)}, **terms)
    assert study.optimise("lp").design["wind_mw"] == approx(0.55 * is_used, abs=1e-6)
