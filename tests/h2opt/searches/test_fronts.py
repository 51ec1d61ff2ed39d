"""ZDT1's front is f2 = 1 - sqrt(f1), from which every expected value here follows."""

import json

import numpy as np
import pytest
from pytest import approx

import h2opt
from tests.h2opt.known import bowl, study_of, zdt1_study


@pytest.fixture(scope="module")
def exact():
    return zdt1_study().explore()


def test_nsga2_grows_towards_the_true_front():
    result = zdt1_study().optimise("nsga2", max_evaluations=2400, population=60)
    volumes = result.hypervolume([1, 1])
    assert np.median(result.front.f2 - (1 - np.sqrt(result.front.f1))) < 0.005
    assert volumes.index.tolist() == result.history.evaluations.tolist()
    assert volumes.is_monotonic_increasing
    assert volumes.iloc[0] < 0.65 < volumes.iloc[-1] < 2 / 3  # The integral of sqrt(f1).


def test_hypervolume_is_the_area_under_the_staircase(exact):
    assert exact.hypervolume({"f1": 1, "f2": 1}).iloc[-1] == approx(
        np.sqrt(np.arange(1000) / 1000).sum() / 1000
    )
    assert exact.hypervolume().iloc[-1] == approx(2 / 3 + 1.1**2 - 1, abs=1e-3)


def test_hypervolume_in_three_objectives_counts_only_feasible_designs():
    study = study_of(lambda x: (x, 4 - x, 0 * x + 5), ["max:a", "max:b", "min:c"], x=(1, 3, 1))
    result = study.explore(objective=["a", "b", "c"], constraints="x <= 2")
    # Boxes of 1 x 3 and 2 x 2 that share 1 x 2, each 2 deep.
    assert result.hypervolume([0, 0, 7]).iloc[-1] == approx(10)


def test_the_knee_is_where_the_front_is_parallel_to_its_chord(exact):
    assert (exact.knee.f1, exact.knee.f2) == approx((0.25, 0.5))


@pytest.mark.parametrize(
    ("weights", "f1"),
    [
        ([1, 1], (3 - 5**0.5) / 2),  # f1 = f2
        ({"f1": 2, "f2": 1}, 0.25),  # 2 f1 = f2
        ({"f1": 1}, 0),
        ({"f2": 0.3}, 1),
    ],
)
def test_picking_balances_the_weighted_shortfalls(exact, weights, f1):
    assert exact.pick(weights).f1 == approx(f1, abs=1e-3)


@pytest.mark.parametrize("weights", [[1], [0, 0], [-1, 2], {"f3": 1}, "f1", [1, np.nan], None])
def test_bad_weights_are_refused(exact, weights):
    with pytest.raises(h2opt.H2optError, match="weights"):
        exact.pick(weights)


def test_there_is_nothing_to_pick_without_a_front():
    with pytest.raises(h2opt.H2optError, match="several objectives"):
        study_of(bowl).explore().pick([1])
    with pytest.raises(h2opt.H2optError, match="no feasible"):
        zdt1_study().explore(constraints="f1 < 0").hypervolume()


def test_the_shell_picks_from_a_saved_front(exact, cli):
    folder = exact.save("front", report=False)
    assert json.loads((folder / "summary.json").read_text())["knee"]["f1"] == 0.25
    assert (folder / "hypervolume.png").is_file()
    assert "The knee among the 1,001" in cli("pick", folder)[1]
    assert json.loads(cli("pick", folder, "--weight", "f2=1", "--json")[1])["best"]["f1"] == 1
