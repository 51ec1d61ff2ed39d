"""What the engine may assume of every plant, checked on each one's bundled study."""

from contextlib import suppress
from functools import cache

import numpy as np
import pandas as pd
import pytest
from pytest import approx

import h2opt
from h2opt import H2optError
from h2opt.simulator.plants.registry import PLANTS, find_plant

pytestmark = pytest.mark.parametrize("name", PLANTS)

# A cost per unit of nothing and a payback never reached are infinite; an IRR may not exist.
MAY_BE_INFINITE = ("money/kg", "money/MWh", "money/t", "kg/kg", "years")


@cache
def fortnight(name):
    study = h2opt.load(name)
    start = study.inputs.index[0] + pd.Timedelta(days=140)
    return study.set(start=start, end=start + pd.Timedelta(days=14))


def numbers(name):
    replaced = {
        replaced
        for each in find_plant(name).inputs
        if each.name in fortnight(name).inputs
        for replaced in each.replaces
    }
    parameters = find_plant(name).parameters.values()
    return [each for each in parameters if each.is_number and each.name not in replaced]


def nudged(study, parameter):
    value = study.parameters[parameter.name]
    change = 1 if parameter.integer else 0.02 * abs(value) or 0.02
    return value + change if value + change <= parameter.high else value - change


def test_declarations_are_consistent(name):
    plant = find_plant(name)
    kpis = [each.name for each in plant.kpis]
    assert plant.name == name
    assert len(set(kpis)) == len(kpis)
    assert set(kpis).isdisjoint(plant.parameters)
    assert set(plant.parameters).isdisjoint(dict(h2opt.load(name).settings))
    assert [each.name for each in plant.parameters.values() if not each.source] == []
    for preset in plant.presets:
        assert fortnight(name).simulate(preset=preset).kpis.index.tolist() == kpis


def test_the_trace_and_the_energy_balance_fit_the_declarations(name):
    plant, run = find_plant(name), fortnight(name).simulate()
    assert set(run.series) == set(plant.series_units)
    assert np.isfinite(run.series.to_numpy()).all()
    for columns in plant.panels.values():
        assert len({plant.series_units[column] for column in columns}) == 1
    sources, uses = (
        run.kpis[list(side)].sum() for side in (plant.energy_sources, plant.energy_uses)
    )
    assert sources == approx(uses, rel=1e-9)
    assert run.series.produced_kg.sum() == approx(run.kpis.hydrogen_produced_kg, rel=1e-9)
    period = fortnight(name).simulate(horizon="period")
    assert period.series.revenue.sum() == approx(period.kpis.revenue, rel=1e-9)
    pd.testing.assert_frame_equal(run.series, period.series)


def test_every_number_gives_in_a_batch_what_it_gives_alone(name):
    """This catches a parameter declared at too late a stage, whose change would be lost."""
    study = fortnight(name)
    for parameter in numbers(name):
        values = [study.parameters[parameter.name], nudged(study, parameter)]
        with suppress(H2optError):
            alone = study.set(**{parameter.name: values[1]}).simulate().kpis
            batch = study.evaluate({parameter.name: values}).loc[1, alone.index]
            assert batch.tolist() == approx(alone.tolist(), rel=1e-9, nan_ok=True), parameter.name


def test_extreme_values_are_refused_or_give_sane_kpis(name):
    study, units = fortnight(name), {each.name: each.unit for each in find_plant(name).kpis}
    for each in numbers(name):
        for value in (0, -1, 1e-300, 1e-9, 1e12, 1e300, each.low, each.high, np.nan, np.inf):
            try:
                run = study.simulate(**{each.name: value})
            except H2optError:
                continue
            case, kpis = f"{each.name} = {value}", run.kpis.drop(["irr", "equity_irr"])
            assert np.isfinite(value), case
            assert all(isinstance(note, str) for note in run.notes)
            for kpi, figure in kpis.items():
                assert not np.isnan(figure), (case, kpi)
                may_be_infinite = units[kpi].startswith(MAY_BE_INFINITE) or kpi == "min_dscr"
                assert np.isfinite(figure) or may_be_infinite, (case, kpi)
                if units[kpi] in ("kg", "MWh", "m3", "h", "share"):
                    assert figure >= -1e-6, (case, kpi)
            assert kpis.demand_met <= 1 + 1e-9, case


def test_a_name_has_the_same_unit_in_every_plant(name):
    def units(plant):
        declared = (*plant.kpis, *plant.parameters.values(), *plant.inputs)
        return {**plant.series_units, **{each.name: each.unit for each in declared}}

    own = units(find_plant(name))
    for other in map(units, map(find_plant, PLANTS)):
        assert [key for key in own.keys() & other.keys() if own[key] != other[key]] == []
