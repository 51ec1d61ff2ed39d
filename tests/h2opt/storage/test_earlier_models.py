"""Stores of a model with a smaller investment, and one parameter and one KPI fewer."""

import json
import shutil
from contextlib import contextmanager

import pandas as pd
import pytest
from pytest import approx

import h2opt
from h2opt.simulator.parameters import ParameterTable
from h2opt.storage import earlier_models, journal
from tests.h2opt.known import assert_same

NEW_PARAMETER, NEW_KPI = "discount_rate", "pv_curtailed_mwh"
FRONT = {"method": "grid", "objective": ["capex", "demand_met"]}
SWARM = {"method": "pso", "objective": "capex", "population": 10, "max_evaluations": 30}


@contextmanager
def earlier(plant, *, capex_share=0.5, smaller=True):
    price = plant.price

    def priced(totals, values):
        kpis = price(totals, values)
        return {**kpis, "capex": capex_share * kpis["capex"]}

    with pytest.MonkeyPatch.context() as patch:
        for module in (earlier_models, journal):
            patch.setattr(module, "FINGERPRINT", "another")
        patch.setattr("h2opt.presentation.result_folder._fill", lambda *_, **__: None)
        patch.setattr(plant, "price", priced)
        if smaller:
            kept = dict(plant.parameters)
            held = {**plant.held, NEW_PARAMETER: kept.pop(NEW_PARAMETER).default}
            patch.setattr(plant, "held", held)
            patch.setattr(plant, "parameters", ParameterTable(*kept.values()))
            patch.setattr(plant, "kpis", tuple(k for k in plant.kpis if k.name != NEW_KPI))
        yield


@pytest.fixture(scope="module")
def study(month):
    return month.set(pv_mw=1, what_if={"demand_kg_per_day": None}, parameters={NEW_PARAMETER: None})


@pytest.fixture(scope="module")
def old(study, tmp_path_factory):
    """The folders of a front and of a swarm, and the front as it was."""
    folder = tmp_path_factory.mktemp("old")
    with earlier(study.plant):
        front = study.set().optimise(out=folder / "front", **FRONT)
        study.set().optimise(out=folder / "swarm", **SWARM)
    return folder / "front", folder / "swarm", front


def test_it_opens_whole_and_says_that_the_model_was_corrected(old, caplog):
    result = h2opt.load_result(old[0])
    assert_same(result, old[2])
    assert result.is_outdated
    assert "now give another capex" in caplog.text
    for view in (repr(result), result._repr_html_(), *result.to_optuna().user_attrs["notes"][:1]):
        assert "model was corrected" in view
    assert f"{result.best.capex:,.0f}" in repr(result)


def test_simulating_gives_the_corrected_figures_and_says_so(old):
    result = h2opt.load_result(old[1])
    run = result.simulate()
    assert run.kpis.capex == approx(2 * result.best.capex)
    assert "corrected model" in " ".join(run.notes)
    assert "corrected model" in " ".join(result.bound(blocks=10).attrs["notes"])
    with pytest.warns(UserWarning, match="before the model was corrected"):
        h2opt.analysis.break_even(result)
    assert "as saved" in result.plot("energy").get_supxlabel()
    assert "corrected model" in result.plot("duration").get_supxlabel()


def test_an_analysis_holds_none_of_the_saved_figures(old, study):
    result = h2opt.load_result(old[1])
    answer = h2opt.analysis.catalogue(result, tank_m3=[10, 20])
    for _, column in answer.data.items():
        assert column.capex == approx(study.simulate(column[list(study.variables)]).kpis.capex)
    assert "corrected model" in " ".join(answer.notes)


def test_files_hold_the_saved_figures_and_parameters_alone(old, tmp_path):
    result = h2opt.load_result(old[0])
    sheets = pd.read_excel(result.export(tmp_path / "old.xlsx"), None, engine="openpyxl")
    assert sheets["best"].set_index("name").value["capex"] == approx(result.best.capex)
    assert NEW_PARAMETER not in set(sheets["parameters"].name)
    assert sheets["about"].text.str.contains("model was corrected").any()

    copy = result.save(tmp_path / "copy")
    assert_same(again := h2opt.load_result(copy), result)
    assert again.is_outdated
    page = (copy / "report.html").read_text("utf-8")
    assert "model was corrected" in page
    assert 'id="explorer"' in page
    assert 'id="series"' not in page
    assert f">{NEW_PARAMETER}<" not in page
    assert ">lifetime_years<" in page


def test_the_commands_show_it_and_compare_it_only_with_its_like(old, study, cli):
    told = json.loads(cli("pick", old[0], "--json")[1])
    assert told["best"]["capex"] == old[2].knee.capex
    assert "model was corrected" in told["notes"][0]
    assert set(study.input_notes) <= set(told["notes"])
    assert "before the model was corrected" in cli("compare", old[1], old[1])[1]
    saved, new = h2opt.load_result(old[1]), study.optimise(**SWARM)
    for attempt in (lambda: h2opt.compare([saved, new]), lambda: new.report(beside=[saved])):
        with pytest.raises(h2opt.H2optError, match="corrected between"):
            attempt()


@pytest.mark.parametrize("smaller", [True, False])
def test_resuming_is_refused_and_the_store_kept(study, tmp_path, smaller):
    with earlier(study.plant, smaller=smaller):
        study.set().optimise(out=tmp_path, **SWARM)
    before = (tmp_path / "result.sqlite").read_bytes()
    with pytest.raises(h2opt.H2optError, match=r"Cannot resume.*model was corrected"):
        study.optimise(out=tmp_path, resume=True, **SWARM)
    assert (tmp_path / "result.sqlite").read_bytes() == before


def test_other_code_with_the_same_figures_is_no_correction(study, tmp_path, store_only):
    with earlier(study.plant, capex_share=1, smaller=False):
        before = study.set().optimise(out=tmp_path / "same", **SWARM)
    assert h2opt.load_result(tmp_path / "same").earlier is None
    assert_same(study.optimise(out=tmp_path / "same", resume=True, **SWARM), before)

    with earlier(study.plant, capex_share=1):
        before = study.set().optimise(out=tmp_path / "fewer", **SWARM)
    result = h2opt.load_result(tmp_path / "fewer")
    assert not result.is_outdated
    assert f"before its plant reported {NEW_KPI}" in repr(result)
    assert 'id="series"' in result.report(tmp_path / "page.html").read_text("utf-8")
    assert_same(study.optimise(out=tmp_path / "fewer", resume=True, **SWARM), before)


def test_a_value_that_is_now_refused_still_opens(old, study, tmp_path, monkeypatch):
    kept = [each for each in study.plant.parameters.values() if each.name != "pv_capex_per_mw"]
    monkeypatch.setattr(study.plant, "parameters", ParameterTable(*kept))
    result = h2opt.load_result(shutil.copytree(old[0], tmp_path / "old"))
    assert_same(result, old[2])
    assert "pv_capex_per_mw" in result.report(tmp_path / "page.html").read_text("utf-8")
    with pytest.raises(h2opt.H2optError, match=r"model was corrected.*pv_capex_per_mw"):
        result.simulate()
