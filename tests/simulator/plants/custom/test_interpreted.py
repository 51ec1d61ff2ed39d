"""With NUMBA_DISABLE_JIT, a debugger follows the same rule."""

import numba
import pandas as pd
import pytest

from tests.simulator.plants.custom.cases import custom, random_list


@pytest.mark.parametrize("seed", range(3))
def test_without_the_compiler_any_list_runs_the_same(seed, monkeypatch):
    def series():
        study = custom(random_list(seed), preset=None, horizon="period", store_start="given")
        return study.set(end=study.inputs.index[24]).simulate().series

    compiled = series()
    monkeypatch.setattr(numba.config, "DISABLE_JIT", 1)
    pd.testing.assert_frame_equal(series(), compiled, rtol=1e-6, atol=1e-6)
