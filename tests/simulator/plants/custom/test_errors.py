"""A list that cannot be meant gets one error, with its fix."""

import pytest

import h2opt
from tests.simulator.plants.custom.cases import CONTRACT, custom, unit

FARM = {"kind": "wind", "yield": [1, 0], "mw": 1}
GRID = {"kind": "grid", "price": [50, 60], "import_mw": 1}
USUAL = {"farm": FARM, "stack": unit(), "works": {"kind": "offtake", "kg_per_day": 100}}


@pytest.mark.parametrize(
    ("more", "message"),
    [
        ({"cells": {"kind": "batery"}}, r"components\.cells\.kind: .*Did you mean 'battery'"),
        ({"cells": {"mwh": 1}}, r"components\.cells: it has no kind\. Add one"),
        ({"stack": unit(capex_per_mv=1)}, r"components\.stack: .*Did you mean 'capex_per_mw'"),
        ({"stack": unit(discount_rate=0.1)}, r"components\.stack: .*under \[parameters\]"),
        ({"North Farm": FARM}, "cannot be a name.* like north_farm"),
        ({"hydrogen": USUAL["works"]}, r"components\.hydrogen: .*plant itself.* another name"),
        ({"grid": GRID, "grid_import": FARM}, "grid_import_mw.* another name"),
        ({"grid": GRID, "other": GRID}, "grid and other are both a grid"),
        ({"coast": {"kind": "wind", "mw": 5}}, "coast.*yield"),
        ({"roof": {"kind": "pv", "mw": 5}}, "roof.*yield"),
        ({"dam": {"kind": "existing"}}, "dam.*power"),
        ({"far": FARM | CONTRACT}, 'far_via_grid .* Add a component with kind = "grid"'),
        ({"block": {"kind": "baseload", "mw": 1}}, 'block_mw .* component with kind = "grid"'),
        ({"stack": unit(first_year=6)}, "stack_first_year is no calendar year"),
        ({"stack": unit(first_year=2035, last_year=2033)}, "stack_last_year is before its first"),
        ({f"farm{at}": FARM for at in range(198)}, "there are 201, and the limit is 200"),
    ],
)
def test_a_mistake_is_named_with_its_fix(more, message):
    with pytest.raises(h2opt.H2optError, match=message) as raised:
        custom(USUAL | more).simulate()
    assert len(str(raised.value)) < 400


def test_a_name_that_a_file_uses_twice_is_refused(tmp_path):
    table = '[components.cells]\nkind = "battery"\n'
    (path := tmp_path / "twice.toml").write_text(f'format = 1\nplant = "custom"\n{table}{table}')
    with pytest.raises(h2opt.H2optError, match=r"cells.* twice"):
        h2opt.load(path)


def test_as_many_components_as_the_limit_are_run():
    farms = {f"farm{at}": FARM | {"mw": 0.001} for at in range(197)}
    study = custom(USUAL | farms, horizon="period").set(stack_mw=2, works_kg_per_day=2400)
    assert study.simulate().kpis["hydrogen_produced_kg"] == pytest.approx(1.197 * 20)
