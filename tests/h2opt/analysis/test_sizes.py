from itertools import product

import numpy as np
import pytest

import h2opt
from h2opt import H2optError, analysis
from tests.h2opt.analysis.conftest import function_study


def valley(x=0.0, y=0.0):
    """Lowest, at 100, where x = 1 and y = 2. The two make up for each other."""
    return 100 + (x - 1) ** 2 + 4 * ((y - 2) - (x - 1)) ** 2


@pytest.fixture
def study():
    box = {"x": (-5, 5, 0.25), "y": (-5, 5, 0.25)}
    return function_study(valley, variables=box, search={"max_evaluations": 3000})


def test_the_ranges_are_the_extent_of_an_ellipse(study):
    found = analysis.near_optimum(study)
    reach = np.sqrt(1.25)
    ends = found.table[["lowest", "best", "highest"]].to_numpy()
    np.testing.assert_allclose(ends, [[0, 1, 2], [2 - reach, 2, 2 + reach]], atol=0.01)
    assert len(found.plot().axes) == 2


def test_the_ranges_respect_constraints_and_say_where_a_bound_ends_them(study):
    narrow = study.set(x={"min": 0.5, "max": 5})
    found = analysis.near_optimum(narrow, 0.04, constraints=["x <= 1.5"])
    assert found.table.loc["x", ["lowest", "highest"]].tolist() == pytest.approx(
        [0.5, 1.5], abs=0.01
    )
    assert found.notes == ("x is still near the optimum at the end of its range, 0.5.",)


def test_a_grids_ranges_are_on_the_grid(mill):
    # The incomes of sizes 1 to 5 are 7, 11.5, 13.5, 13 and 10.
    table = analysis.near_optimum(mill.explore(), 0.2).table
    assert table.loc["size", ["lowest", "best", "highest"]].tolist() == [2, 3, 4]


def test_the_catalogues_best_is_not_the_optimum_rounded(study):
    xs, ys = [0.75, 2], [0, 3]
    found = analysis.catalogue(study, x=xs, y=ys)
    best = min(product(xs, ys), key=lambda pair: valley(*pair))
    assert tuple(found.table.loc[["x", "y"], "catalogue"]) == best == (2, 3)
    assert "worse by 1, or 1 %" in found.text
    assert found.plot().axes[0].patches[1].get_height() == 101


def test_variables_outside_the_catalogue_stay_free(study):
    table = analysis.catalogue(study, x=[-1, 1.5, 4]).table
    assert table.loc[["x", "y"], "catalogue"].tolist() == pytest.approx([1.5, 2.5], abs=0.01)


def test_the_gain_is_measured_from_a_baseline_that_is_itself_optimised(study):
    # With y held at 0 the best x is -0.6, where the value is 103.2.
    table = analysis.gain(study, ["y"]).table
    assert table["baseline"].tolist() == pytest.approx([-0.6, 0, 103.2], abs=0.01)
    assert table["tuned"].tolist() == pytest.approx([1, 2, 100], abs=0.01)


def test_tuning_the_rivers_thresholds_pays():
    study = h2opt.load("river-tuned").set(step_minutes=60, search={"max_evaluations": 1500})
    data = analysis.gain(study).data
    thresholds = [f"control_soc_{number}" for number in (1, 2, 3, 4)]
    assert data.loc[thresholds, "baseline"].tolist() == [0.1, 0.25, 0.65, 0.85]
    for name, column in data.items():
        again = study.simulate(**column[list(study.variables)]).kpis
        assert again["income"] == data.loc["income", name]
    assert data.loc["income", "tuned"] > data.loc["income", "baseline"]

    # How much depends on the timetable. Where the published thresholds miss it, high ones do not.
    large = study.set(electrolyser_mw=1.25)
    published, high = large.simulate().kpis, large.simulate(**dict.fromkeys(thresholds, 0.8)).kpis
    assert high["timetable_shortfall_mwh"] < published["timetable_shortfall_mwh"] / 4
    assert high["income"] > 1.07 * published["income"]


def test_questions_with_no_answer_are_refused(mill):
    for ask, message in [
        (lambda: analysis.near_optimum(mill, 1), "write 0.01"),
        (lambda: analysis.near_optimum(mill.explore(objective=["income", "unit_cost"])), "one obj"),
        (lambda: analysis.near_optimum(mill.explore(constraints=["made > 9"])), "No feasible"),
        (lambda: analysis.near_optimum(mill.set(size=1)), "Every variable is fixed"),
        (lambda: analysis.catalogue(mill), "list the sizes"),
        (lambda: analysis.gain(mill), "name the variables to hold"),
        (lambda: analysis.gain(mill, ["rent"]), "rent is not a variable"),
        (lambda: analysis.tornado("river"), "not a str"),
    ]:
        with pytest.raises(H2optError, match=message):
            ask()


def test_a_catalogue_that_beats_any_size_says_that_the_search_fell_short(mill):
    assert (
        "more freedom"
        in analysis.catalogue(mill.set(variables={"size": (0, 5, 5)}).explore(), size=[3]).notes[0]
    )
    assert not any("more freedom" in note for note in analysis.catalogue(mill, size=[1]).notes)
