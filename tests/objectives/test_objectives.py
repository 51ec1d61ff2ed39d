import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays
from pytest import approx

from h2opt import H2optError
from h2opt.objectives import (
    Vocabulary,
    compromise,
    is_feasible,
    merit_order,
    pareto_front,
    parse_constraint,
    parse_objectives,
)

TABLE = {
    "income": np.array([100.0, 300.0]),
    "payback_years": np.array([np.inf, 4.0]),
    "demand_met": np.array([0.5, np.nan]),
    "hydrogen_produced_kg": np.array([80.0, 130.0]),
    "hydrogen_demand_kg": np.array([100.0, 100.0]),
    "price": 8.0,
}
WORDS = Vocabulary(
    {**dict.fromkeys(TABLE, ""), "demand_met": "share"},
    {"income": "higher", "payback_years": "lower"},
)


def scores(spec):
    return [each.evaluate(TABLE).tolist() for each in parse_objectives(spec, WORDS, lambda _: 400)]


@pytest.mark.parametrize(
    ("spec", "expected"),
    [
        ("income", [-100, -300]),
        (" Income ", [-100, -300]),
        ("min:income", [100, 300]),
        ("payback", [np.inf, 4]),
        ("production_target", [400, 900]),
        ({"income": 0.75, "production_target": 0.25}, [-0.1875 + 0.01, -0.5625 + 0.0225]),
        ({"income": 1, "payback": 0}, [-0.25, -0.75]),
        (lambda kpis: kpis.income / kpis.hydrogen_demand_kg, [1, 3]),
        (lambda kpis: kpis.sort_values("income", ascending=False).income, [100, 300]),
    ],
)
def test_objective_values(spec, expected):
    assert scores(spec) == [approx(expected)]


def test_a_list_is_several_objectives():
    assert scores(["income", "max:hydrogen_produced_kg"]) == [[-100, -300], [-80, -130]]


@pytest.mark.parametrize(
    ("spec", "words"),
    [
        ("incme", "Did you mean 'income'"),
        ("hydrogen_demand_kg", "which way"),
        ({"income": -1}, "0 or more"),
        ({"income": "a"}, "not a number"),
        ({"income": 0}, "above 0"),
        ([], "empty"),
        (7, "not a KPI"),
        (lambda kpis: 1.0, "one number for each row"),
        (lambda kpis: kpis["incme"], "KeyError"),
    ],
)
def test_bad_objectives(spec, words):
    with pytest.raises(H2optError, match=words):
        scores(spec)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("income >= 200", [0.5, 0]),
        ("200 <= income", [0.5, 0]),
        ("income≤2e2", [0, 0.5]),
        ("income <= 0", [100, 300]),
        ("income >= 100", [0, 0]),
        ("payback <= 5", [np.inf, 0]),
        ("demand_met >= 80 %", [0.375, np.inf]),
        ("hydrogen_produced_kg >= hydrogen_demand_kg", [0.2, 0]),
        ("income <= price", [11.5, 36.5]),
    ],
)
def test_violations(text, expected):
    assert parse_constraint(text, WORDS).violation(TABLE).tolist() == approx(
        expected, rel=1e-12, abs=0
    )


def test_a_strict_limit_excludes_equality():
    assert parse_constraint("income > 100", WORDS).violation(TABLE)[0] > 0


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("income = 3", "not a constraint"),
        ("1 < income < 3", "not a constraint"),
        ("incme > 3", "Did you mean"),
        ("income > 1,500", "plain number"),
        ("demand_met >= 95", "from 0 to 1"),
        ("income > nan", "Unknown KPI"),
    ],
)
def test_bad_constraints(text, words):
    with pytest.raises(H2optError, match=words):
        parse_constraint(text, WORDS)


def test_feasible_designs_come_first_and_infinities_last():
    values = np.array([[np.nan], [-np.inf], [-9], [5], [-99], [np.inf], [2]])
    violation = np.array([0, 0, 0.1, 0, 0.2, 0, 0])
    assert merit_order(values, violation).tolist() == [6, 3, 2, 4, 0, 1, 5]
    assert np.flatnonzero(is_feasible(values, violation)).tolist() == [3, 6]


@given(arrays(float, st.tuples(st.integers(1, 30), st.integers(2, 4)), elements=st.integers(0, 5)))
def test_the_front_is_what_brute_force_finds(values):
    beaten = [any((a <= b).all() and (a < b).any() for a in values) for b in values]
    expected = sorted({tuple(row) for row, lost in zip(values, beaten, strict=True) if not lost})
    assert [tuple(row) for row in values[pareto_front(values)]] == expected


def test_the_compromise_does_not_depend_on_units():
    assert compromise(np.array([[0, 1e6], [0.1, 9e5], [0.3, 2e5], [1, 0]])) == 2
