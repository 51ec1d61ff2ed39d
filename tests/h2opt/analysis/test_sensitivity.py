import math
from statistics import NormalDist

import numpy as np
import pytest

from h2opt import H2optError, analysis
from tests.h2opt.analysis.conftest import function_study

Z90 = NormalDist().inv_cdf(0.9)


def test_percentiles_and_chance_of_a_loss_of_a_normal_income(mill):
    # Income is 1.75 x price - 2 x rent.
    beliefs = {"price": {"mean": 10, "sd": 1.5}, "rent": {"mean": 8, "sd": 1}}
    income = NormalDist(1.5, math.hypot(1.75 * 1.5, 2))
    found = analysis.uncertainty(mill.set(uncertainty=beliefs), samples=20_000)
    row = found.table.loc["income"]
    expected = [income.inv_cdf(share) for share in (0.1, 0.5, 0.9)]
    assert row[["p10", "p50", "p90"]].tolist() == pytest.approx(expected, abs=0.1)
    assert row["chance_below_zero"] == pytest.approx(income.cdf(0), abs=0.01)
    assert mill.model.plant.simulated == 1
    assert "P50" in found.plot().axes[0].texts[1].get_text()


@pytest.mark.parametrize(
    ("belief", "ends"),
    [
        ({"min": 2, "max": 12}, (3, 11)),
        ({"min": 0, "mode": 0, "max": 1}, (1 - math.sqrt(0.9), 1 - math.sqrt(0.1))),
        ({"mean": 10, "sd": 1}, (10 - Z90, 10 + Z90)),
        ({"mean": 10, "sd": 1, "min": 10}, [NormalDist(10).inv_cdf(p) for p in (0.55, 0.95)]),
        ({"median": 5, "sigma": 0.5}, (5 * math.exp(-Z90 / 2), 5 * math.exp(Z90 / 2))),
        ({"values": [9, 1, 4], "weights": [15, 1, 4]}, (4, 9)),
    ],
)
def test_the_tornado_goes_to_each_shapes_p10_and_p90(mill, belief, ends):
    row = analysis.tornado(mill, price=belief).table.loc["price"]
    assert [row["low"], row["high"]] == pytest.approx(ends)
    assert [row["at_low"], row["at_high"]] == pytest.approx([1.75 * end - 6 for end in ends])


def test_with_nothing_declared_the_tornado_moves_prices_by_a_fifth(mill):
    found = analysis.tornado(mill)
    assert found.table["swing"].to_dict() == pytest.approx({"price": 7, "rent": 2.4})
    widths = [bar.get_width() for bar in found.plot().axes[0].patches]
    assert widths == pytest.approx([-3.5, 1.2, 3.5, -1.2])


def test_whole_numbers_and_choices_are_drawn_evenly(month):
    beliefs = {"lifetime_years": {"min": 10, "max": 13}, "cost_basis": {"values": ["time", "wear"]}}
    draws = analysis.uncertainty(month, samples=400, **beliefs).data
    assert draws["lifetime_years"].value_counts().to_dict() == dict.fromkeys(range(10, 14), 100)
    assert draws["cost_basis"].value_counts().tolist() == [200, 200]
    row = draws.iloc[7]
    assert row["npv"] == month.simulate(**row[list(beliefs)]).kpis["npv"]


def test_a_missing_irr_ranks_lowest(month):
    found = analysis.uncertainty(month, hydrogen_price_per_kg={"min": 0, "max": 4}, samples=100)
    assert np.isnan(found.table.loc["irr", "p10"])
    assert found.table.loc["payback_years", "p90"] == np.inf
    assert found.table.loc["irr", "p90"] == found.data["irr"].nlargest(11).iloc[-1]


def test_sobol_indices_of_the_ishigami_function():
    def ishigami(x=0.0, y=0.0, z=0.0):
        return np.sin(x) + 7 * np.sin(y) ** 2 + 0.1 * z**4 * np.sin(x)

    first, second = (1 + 0.1 * np.pi**4 / 5) ** 2 / 2, 49 / 8
    joint = 0.01 * np.pi**8 * 8 / 225
    variance = first + second + joint
    beliefs = {name: {"min": -np.pi, "max": np.pi} for name in "xyz"}
    state = np.random.get_state()  # noqa: NPY002
    found = analysis.sobol(function_study(ishigami, uncertainty=beliefs), samples=8000)
    table = found.table.loc[list("xyz")] * variance
    assert table["alone"].tolist() == pytest.approx([first, second, 0], abs=0.01 * variance)
    assert table["total"].tolist() == pytest.approx(
        [first + joint, second, joint], abs=0.01 * variance
    )
    assert found.plot().axes[0].get_yticklabels()[0].get_text() == "x"
    np.testing.assert_equal(np.random.get_state(), state)  # noqa: NPY002


def test_a_seed_repeats_its_draws(mill):
    study = mill.set(uncertainty={"price": {"min": 1, "max": 9}, "rent": {"min": 1, "max": 2}})
    for function in (analysis.uncertainty, analysis.sobol):
        first, again, other = (function(study, samples=32, seed=s) for s in (0, 0, 1))
        assert first.table.equals(again.table)
        assert not first.data.equals(other.data)


def test_a_distribution_cut_off_by_the_valid_range_is_noted(mill):
    found = analysis.uncertainty(mill, price={"mean": 1, "sd": 1})
    assert found.notes[0].startswith("16 % of the distribution of price lies outside")
    assert found.data["price"].min() >= 0


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({}, "no uncertain parameters"),
        ({"price": [1, 2]}, "for a uniform distribution"),
        ({"price": {"mean": 1}}, "for a uniform distribution"),
        ({"price": {"mean": 1, "std": 1}}, "Did you mean 'sd'"),
        ({"price": {"mean": 1, "sd": 0}}, "above 0"),
        ({"price": {"min": 2, "max": 2}}, "must be below max"),
        ({"price": {"min": 1, "mode": 3, "max": 2}}, "price.mode"),
        ({"share": {"min": 0, "max": 80}}, "For 80 %, write 0.8"),
        ({"price": {"values": [1, 2], "weights": [1]}}, "one for each"),
        ({"price": {"min": 1, "max": 2}, "samples": 0}, "samples"),
        ({"price": {"min": 1, "max": 2}, "kpi": "incom"}, "Did you mean 'income'"),
        ({"size": {"min": 0, "max": 200}}, "1,000 of 2,000 draws cannot be evaluated"),
    ],
)
def test_bad_uncertainty_is_refused(mill, options, message):
    with pytest.raises(H2optError, match=message):
        analysis.uncertainty(mill, **options)


def test_an_uncertain_price_is_shown_on_a_kpi_that_it_moves(mill):
    study = mill.set(search={"objective": "unit_cost"}, uncertainty={"price": {"min": 4, "max": 8}})
    assert analysis.tornado(study).title == "What moves income"
    assert analysis.tornado(study, "unit_cost").title == "What moves unit_cost"
    assert "unit_cost has a P50" in analysis.uncertainty(study, rent={"min": 1, "max": 2}).text
