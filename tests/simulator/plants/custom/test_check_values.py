"""Two lists on a year of real series, against the figures of an independent model."""

from pytest import approx

from tests.simulator.plants.custom.cases import merchant, portfolio


def test_a_merchant_plant_gives_the_exact_figures(provider_data):
    kpis = merchant(provider_data).simulate().kpis
    names = ["buses_delivered_kg", "pipe_delivered_kg", "lcoh_per_kg", "npv"]
    assert kpis[names].tolist() == approx([1_252_077, 208_562, 5.136449, 36_577_392], rel=1e-5)


def test_it_is_worth_more_if_its_second_electrolyser_starts_in_year_six(provider_data):
    kpis = merchant(provider_data).simulate(second_first_year=2033).kpis
    assert kpis["npv"] == approx(39_222_148, rel=1e-5)


def test_lp_finds_the_least_cost_of_a_portfolio(provider_data):
    # The program is convex, so an optimum inside these ranges is that of any wider ones.
    ranges = {"coast_mw": (16, 20), "inland_mw": (17, 21), "solar_mw": (35, 40)}
    ranges |= {"electrolyser_mw": (14, 17), "tank_capacity_kg": (2500, 3500)}
    best = portfolio(provider_data).set(horizon="period", variables=ranges).optimise("lp").best
    assert best["lcoh_per_kg"] == approx(6.9738, rel=1e-4)
    sizes = best[["coast_mw", "inland_mw", "solar_mw", "electrolyser_mw"]].tolist()
    assert sizes == approx([17.9, 19.3, 37.6, 15.5], abs=0.05)
    assert best["tank_capacity_kg"] == approx(2950, abs=5)
