"""Buyers, contracts and phases on the report's page."""

import json
from pathlib import Path

import numpy as np
import pytest
from pytest import approx

from h2opt.presentation import report
from h2opt.presentation.report.money import cash_flow, lcoh_by_equipment
from h2opt.simulator.finance.cash_flow import Returns, yearly_terms
from h2opt.simulator.finance.tax import SCHEDULES
from h2opt.simulator.finance.terms import term_columns
from h2opt.simulator.parameters import Values
from tests.h2opt.presentation.test_portfolio import CASES, PLAIN
from tests.simulator.finance.cases import DEFAULTS, table
from tests.simulator.finance.portfolio import plain_cash_flow
from tests.simulator.finance.test_portfolio import appraised

READY = '<body class="ready">Ready</body>'


@pytest.mark.parametrize("name", [name for name in CASES if name != "selling power"])
def test_the_pages_script_rebuilds_the_returns(visit, tmp_path, name):
    a, terms = CASES[name]
    v = Values({**DEFAULTS, **terms})
    given = (yearly_terms if a.is_by_year else term_columns)(a, v)
    t = {key: float(np.ravel(each)[0]) for key, each in given.items()}
    lines = [key.removesuffix(".cost") for key in t if key.endswith(".cost")]
    renewals = [[t[f"{line}.cost"], t[f"{line}.lives"]] for line in lines]
    script = (Path(report.__file__).parent / "assets" / "cash_flow.js").read_text()
    arguments = json.dumps([t, renewals, SCHEDULES[v.depreciation]])
    file = tmp_path / "page.html"
    file.write_text(f"<script>{script}\nconst found = returns(...{arguments});</script>{READY}")
    found = visit(file).evaluate("names => names.map(name => found[name]())", Returns._fields)
    expected = appraised(a, **terms) | (plain_cash_flow(a, **terms)[2] if name in PLAIN else {})
    assert found == approx([expected[key] for key in Returns._fields], rel=1e-9, nan_ok=True)


def test_the_charts_have_the_penalties():
    a, terms = CASES["life 0"]
    chart = lcoh_by_equipment(appraised(a, **terms), "EUR")
    assert "Penalties" in [bar.name for bar in chart.bars]
    stacked = sum(cash_flow(table(a, **terms), "EUR").bars.values())
    assert stacked * 1e6 == approx(plain_cash_flow(a, **terms)[0]["project_cash_real"])
