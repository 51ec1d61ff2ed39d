"""The hybrid plant as a list gives the KPIs that it gave with a step and totals of its own.

recorded_kpis.npz has 200 random designs of each bundled study, and their KPIs from that earlier
code. It must not be recorded again from this code.

A design on an exact tie, such as a store at just its must-run level, goes the way that rounding
takes it, which differs between processors. Those left out here are all whose KPIs were seen to move
by over 1e-9 when their variables changed at random by up to 1e-13 of themselves. Over its life,
river-market has at least 14 such designs, of which 4 do differ from the record, by up to 2e-5, so
it is compared on its period alone.
"""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import h2opt

ON_A_TIE = {
    ("hybrid-off-grid", "period"): [148],
    ("river-market", "period"): [39, 78, 90, 155],
}


@pytest.mark.parametrize(
    ("name", "horizon"),
    [
        *((name, "life") for name in ("hybrid", "hybrid-off-grid", "hybrid-life")),
        *((name, "period") for name in ("hybrid", "hybrid-off-grid", "hybrid-life")),
        ("river-market", "period"),
    ],
)
def test_a_bundled_study_gives_its_recorded_kpis(name, horizon):
    with np.load(Path(__file__).with_name("recorded_kpis.npz")) as recorded:
        designs, expected = (
            pd.DataFrame(recorded[f"{name} {part}"]).drop(ON_A_TIE.get((name, horizon), []))
            for part in ("designs", horizon)
        )
    found = h2opt.load(name).set(horizon=horizon).evaluate(designs, n_jobs=1)
    for kpi in expected:
        np.testing.assert_allclose(found[kpi], expected[kpi], rtol=1e-9, err_msg=kpi)
