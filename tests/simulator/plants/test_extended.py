"""A plant that a user has extended is never given the figures of the plant that it extends."""

import pytest

import h2opt
from h2opt import H2optError
from h2opt.simulator.components.store.tank import BY_MASS, Tank
from h2opt.simulator.plants.registry import find_plant


def extended(name, **members):
    plant = type("Extended", (type(find_plant(name)),), members)()
    study = h2opt.load(name)
    inputs = {k: each[:48] for k, each in study.inputs.items()}
    return h2opt.Study(plant, inputs=inputs, variables={"electrolyser_mw": (1, 2)})


@pytest.mark.parametrize("name", ["hybrid", "station"])
def test_other_operation_has_no_inherited_bound_or_program(name):
    base = type(find_plant(name))
    study = extended(name, run=lambda self, site, values: base.run(self, site, values))
    for solve in (h2opt.planning.bound, lambda study: study.optimise("lp")):
        with pytest.raises(H2optError, match="Extended has its own run"):
            solve(study)


def test_another_name_changes_no_bound():
    assert h2opt.planning.bound(extended("hybrid", summary="Mine"))["headroom"] >= 0


def test_a_second_component_of_a_kind_is_refused():
    with pytest.raises(H2optError, match="give each a name"):
        extended("station", components=(*find_plant("station").components, Tank(BY_MASS)))
