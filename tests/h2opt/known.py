"""Functions whose optima are known, as studies."""

import numpy as np
from pandas.testing import assert_frame_equal

import h2opt


def bowl(x, y):
    """Lowest, at 2, where x = 1 and y = -0.5."""
    return 2 + (x - 1) ** 2 + 3 * (y + 0.5) ** 2


def zdt1(x1, x2, x3):
    """Zitzler, Deb and Thiele's first problem. Its front is f2 = 1 - sqrt(f1)."""
    g = 1 + 9 * (x2 + x3) / 2
    return x1, g * (1 - np.sqrt(x1 / g))


def study_of(function, kpis="min:value", *, vectorised=True, **variables):
    """A study of a function of x and y, each from -2 to 2 unless given."""
    variables = variables or {"x": (-2, 2, 0.125), "y": (-2, 2, 0.125)}
    plant = h2opt.function_plant(function, kpis, vectorised=vectorised)
    return h2opt.Study(plant, variables=variables)


def zdt1_study():
    study = study_of(zdt1, ["min:f1", "min:f2"], x1=(0, 1, 0.001), x2=(0, 1, 1), x3=(0, 1, 1))
    return study.set(search={"objective": ["f1", "f2"]})


def assert_same(one, other):
    """Two searches agree to the last bit."""
    assert_frame_equal(one.evaluations, other.evaluations, check_exact=True)
    assert_frame_equal(one.history, other.history, check_exact=True)
    assert (one.stopped, one.goals, one.notes) == (other.stopped, other.goals, other.notes)
