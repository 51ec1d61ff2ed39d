"""The mutation run, on the plant that compiles soonest. `python -m validation` runs all of it."""

import pytest

from h2opt.simulator.plants.custom import parameters
from h2opt.simulator.plants.registry import PLANTS as SHIPPED
from validation import mutation
from validation.evidence import PLANTS
from validation.mutants import MUTANTS, Edit, Mutant


@pytest.mark.parametrize("mutant", MUTANTS, ids=lambda mutant: mutant.error)
def test_each_mutant_still_fits_the_source(mutant):
    for path, text in mutant.sources().items():
        assert text != path.read_text("utf-8")
        compile(text, path, "exec")


def test_every_shipped_plant_is_validated():
    assert set(PLANTS) == set(SHIPPED)


def test_every_setting_of_the_rule_has_a_mutant():
    names = {each.name for each in (*parameters.OWN, *parameters.FOR_BUYERS)}
    errors = {f"The rule ignores `{name}`" for name in names if name.startswith("control_")}
    assert errors == {each.error for each in MUTANTS if each.error.startswith("The rule ignores")}


def test_an_error_is_caught_and_one_that_no_check_sees_survives():
    (seen,) = (each for each in MUTANTS if each.error == "No compression")
    # It names no plant, so the run must notice for itself that the station's figures move.
    edit = Edit("plants/station/money.py", "extra_cost, saved_kg", "2 * extra_cost, saved_kg")
    caught, survivor = mutation.run([seen, Mutant("Unseen", (), (edit,))], ["station"])
    assert caught.is_caught
    assert caught.failing["station"] > 0
    assert not survivor.is_caught
    assert survivor.failing == {"station": 0}
