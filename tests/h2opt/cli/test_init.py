"""`h2opt init` with data files. Those written here are synthetic."""

import tomllib
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from pytest import approx

import h2opt
from h2opt.definition.study_file import bundled_studies

DATA = Path(__file__).resolve().parents[4] / "shared" / "data"


def write(name, columns, year=2021):
    hours = pd.date_range(str(year), str(year + 1), freq="h", tz="UTC", inclusive="left")
    wave = 1 + 0.3 * np.sin(np.arange(len(hours)) / 24 * 2 * np.pi)
    table = pd.DataFrame({column: mean * wave for column, mean in columns.items()}, hours)
    Path(name).parent.mkdir(exist_ok=True)
    table.round(4).to_csv(name, index_label="time")
    return name


def inputs(file="study.toml"):
    return tomllib.loads(Path(file).read_text("utf-8"))["inputs"]


@pytest.fixture
def answers(monkeypatch):
    """A terminal at which these numbers are typed."""
    typed = []
    monkeypatch.setattr("sys.stdin.isatty", lambda: True)
    monkeypatch.setattr("typer.prompt", lambda *_, **__: typed.pop(0))
    return typed


def test_files_are_known_by_their_units_and_years_are_matched(cli):
    files = write("data/a.csv", {"G (W/m2)": 150}, 2015), write("data/b.csv", {"Q (l/s)": 2e5})
    status, out, _ = cli("init", "plant/mine.toml", *files, "--timezone", "Europe/Oslo")
    assert status == 0
    assert "inflow = data/b.csv" in out
    assert "mean 200 m3/s" in out
    assert inputs("plant/mine.toml") == {
        "irradiance": {"file": "../data/a.csv", "column": "G (W/m2)", "repeat_year": True},
        "inflow": {"file": "../data/b.csv", "column": "Q (l/s)"},
    }
    study = h2opt.load("plant/mine.toml")
    assert (study.plant.name, study.settings.timezone) == ("river", "Europe/Oslo")
    assert study.inputs.mean().to_dict() == approx({"irradiance": 150, "inflow": 200}, rel=1e-3)


def test_one_table_holds_several_inputs_and_a_file_of_its_own_goes_first(cli):
    columns = {"Wind capacity factor (%)": 35, "pv_yield": 0.1, "Price [EUR/MWh]": 50}
    _, out, _ = cli("init", write("all.csv", columns), write("spot_prices.csv", {"value": 80}))
    study = h2opt.load("study.toml")
    means = study.inputs[["wind_yield", "pv_yield", "electricity_price"]].mean()
    assert means.tolist() == approx([0.35, 0.1, 80], rel=1e-3)
    assert "wind_speed" not in study.inputs
    assert "Still synthetic, as no file was given: grid_co2." in out


def test_what_a_file_states_or_replaces_is_not_overridden_by_the_example(cli):
    files = write("a.csv", {"Wind speed at 60 m (m/s)": 7}), write("b.csv", {"H2 (kg/h)": 9})
    assert "does not run" not in cli("init", *files)[1]
    assert h2opt.load("study.toml").parameters["sensor_height_m"] == 60
    flow = write("c.csv", {"flow (m3/s)": 200})
    assert "does not run" not in cli("init", "river.toml", flow, files[1])[1]


@pytest.mark.parametrize("example", bundled_studies())
def test_every_bundled_study_takes_a_file(cli, example):
    name, file = "hydrogen_demand", write("h.csv", {"Demand (kg/h)": 9})
    if example == "refinery":
        assert "INPUT=h.csv" in cli("init", file, "--from", example)[2]
        name, file = "refinery_demand", f"refinery_demand={file}"
    status, out, _ = cli("init", file, "--from", example)
    assert status == 0
    assert "does not run" not in out
    assert h2opt.load("study.toml").inputs[name].mean() == approx(9, rel=1e-3)


def test_a_file_takes_the_place_of_its_components_series_alone(cli):
    file = write("farm.csv", {"Yield (MW/MW)": 0.4})
    status, out, _ = cli("init", f"inland_yield={file}", "--from", "refinery")
    assert (status, "no file was given: coast_speed, solar_yield," in out) == (0, True)
    series = h2opt.load("study.toml").inputs
    assert series["inland_yield"].mean() == approx(0.4, rel=1e-3)
    assert ("coast_speed" in series, "inland_speed" in series) == (True, False)


def test_describe_lists_the_keys_of_each_kind(cli):
    status, out, _ = cli("describe", "custom", "via_grid")
    assert (status, 'kind = "wind"' in out, 'kind = "tank"' in out) == (0, True, False)


def test_a_doubt_is_asked_about_or_else_refused_with_the_way_out(cli, request):
    meter = write("meter.csv", {"A (MW)": 3, "B (MW)": 5})
    status, _, err = cli("init", meter)
    assert (status, "INPUT=meter.csv" in err, "existing_power" in err) == (2, True, True)
    assert "--set hydro_power.column=" in cli("init", "hydro_power=meter.csv")[2]
    assert not Path("study.toml").exists()
    assert cli("init", "hydro_power=meter.csv", "--set", "hydro_power.column=B")[0] == 0
    assert h2opt.load("study.toml").inputs["hydro_power"].mean() == approx(5, rel=1e-3)

    request.getfixturevalue("answers").extend([7, 1, 2])
    assert "2  none of these" in cli("init", "asked.toml", meter, "--from", "small-hydro")[1]
    assert inputs("asked.toml")["hydro_power"]["column"] == "B (MW)"


def test_a_study_that_cannot_run_yet_is_written_with_the_reason(cli):
    lines = Path(write("flow.csv", {"Q (m3/s)": 200})).read_text().splitlines()
    Path("flow.csv").write_text("\n".join(lines[:100] + lines[400:]))
    assert "It does not run yet" in cli("init", "flow.csv")[1]
    assert "does not run" not in cli("init", "flow.csv", "--overwrite", "--set", "inflow.fill=0")[1]


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (("gone.csv",), "no such file"),
        (("gone.txt", "flow.txt"), "no such file"),
        (("flow.txt", "other.csv"), "takes one inflow"),
        (("flow.txt", "--from", "station"), "has no input"),
        (("inflw=flow.txt",), "Did you mean"),
        (("flow.txt", "--set", "inflw.scale=2"), "Did you mean"),
        (("flow.txt", "--set", "inflow.scal=2"), "Did you mean"),
        (("flow.txt", "--set", "scale=2"), "name an input"),
        (("flow.txt", "--timezone", "Mars"), "--timezone"),
        (("a.toml", "b.toml"), "one study file"),
    ],
)
def test_bad_arguments_are_one_error_and_touch_no_file(cli, arguments, words):
    files = [Path(write(name, {"Q (m3/s)": 200})) for name in ("flow.txt", "other.csv")]
    before = files[0].read_bytes()
    status, _, err = cli("init", *arguments, "--overwrite")
    assert (status, words in err) == (2, True), err
    assert sorted(Path().iterdir()) == files
    assert files[0].read_bytes() == before


@pytest.mark.skipif(not DATA.is_dir(), reason="The providers' files are not here")
def test_providers_files_as_they_come(cli):
    patterns = ("discharge_arso/*medno*", "prices_entsoe/*DE*", "solar_epw/*")
    _, out, _ = cli("init", *(next(DATA.glob(each)) for each in patterns))
    assert "from the study river-market" in out
    means = h2opt.load("study.toml").inputs.mean()
    assert set(means.index) == {"inflow", "electricity_price", "irradiance"}
