"""What a script may do to a plant's code, and must not get away with in silence."""

import pytest

import h2opt
from h2opt.simulator.compiled.outline import outline
from h2opt.simulator.kinds.battery import Battery
from h2opt.simulator.plants.custom.member import Member
from h2opt.simulator.plants.custom.plant import ListedPlant
from h2opt.simulator.plants.custom.rule import bids, step
from h2opt.simulator.plants.hybrid import PLANT


def test_a_second_battery_with_no_name_is_refused():
    kinds = [*(each.kind for each in PLANT.roster.members), Battery()]
    with pytest.raises(h2opt.H2optError, match=r'declare battery_\w+.* plant = "custom"'):
        ListedPlant([Member(kind) for kind in kinds])


@pytest.mark.parametrize("name", ["offer", "offered_mw", "_for_stores_mw"])
def test_a_patched_rule_has_another_outline_and_so_another_place_in_the_cache(monkeypatch, name):
    clean = outline(step.step)
    with monkeypatch.context() as patch:
        patch.setattr(bids, name, lambda *_: 0.0)
        assert outline(step.step) != clean
    assert outline(step.step) == clean
