import json
from pathlib import Path

import pandas as pd
import pytest

import h2opt
from h2opt.cli.lists import parse_aim

STUDY = """
start = 2019-02-01
end = 2019-03-01
step_minutes = 60

[inputs]
inflow = { synthetic = "sava" }

[variables]
electrolyser_mw = { min = 0.5, max = 1.5, step = 0.25 }
tank_m3 = { min = 10, max = 40, step = 10 }

[search]
method = "grid"
"""
PRICE = "hydrogen_price_per_kg"


@pytest.fixture
def study(cli):
    Path("small.toml").write_text(STUDY)
    return h2opt.load("small.toml")


def told(cli, *arguments):
    status, out, err = cli(*arguments, "--json")
    assert status == 0, err
    return json.loads(out)


def test_sweep_prints_and_saves(cli, study):
    status, out, err = cli("sweep", "small.toml", "--vary", f"{PRICE}=6,5;8", "--cash")
    assert status == 0
    assert "breaks even" in " ".join(out.split())
    assert "not an optimum" in err
    folder = Path("results/small-sweep")
    assert {file.name for file in folder.iterdir()} == {
        *("sweep.json", "sweep.csv", "sweep.png", "cash.csv", "cash.png")
    }
    incomes = [study.simulate(**{PRICE: price}).kpis["income"] for price in (6.5, 8)]
    assert pd.read_csv(folder / "sweep.csv")["income"].tolist() == pytest.approx(incomes)
    assert cli("sweep", "small.toml", "--vary", f"{PRICE}=6", "--out", folder)[0] == 2


def test_sweep_over_a_range_and_aims(cli, study):
    aims = ("--aim", "lcoh", "--aim", "income=0.5,production_target=0.5")
    rows = told(cli, "sweep", "small.toml", "--vary", f"{PRICE}=4:8:4", *aims)["sweep"]["table"]
    assert [(row[PRICE], row["aim"][:4]) for row in rows] == [
        *((4, "lcoh"), (4, "inco"), (8, "lcoh"), (8, "inco"))
    ]
    best = study.explore(objective="lcoh").best
    assert rows[2]["lcoh_per_kg"] == pytest.approx(best["lcoh_per_kg"])


def test_sensitivity_of_a_saved_result(cli, study):
    result = study.explore(out="saved", report=False)
    options = ("--uncertain", f"{PRICE}=6,10", "--uncertain", "capex_factor=0.9,1,1.1", "--sobol")
    found = told(cli, "sensitivity", "saved", *options, "--samples", 256)
    assert found["uncertainty"]["table"][0]["mean"] == pytest.approx(result.best["income"], 1e-3)
    assert found["sobol"]["table"][0]["parameter"] == found["tornado"]["table"][0]["parameter"]
    assert cli("sensitivity", "saved", "--set", "pv_mw=1")[0] == 2


def test_scenarios(cli, study):
    options = ("--draw", "timetable_seed=1,2", "--statistic", "worst")
    found = told(cli, "scenarios", "small.toml", *options)
    grids = [study.set(timetable_seed=seed).explore().evaluations["income"] for seed in (1, 2)]
    worst = pd.concat(grids, axis=1).min(axis=1).max()
    assert min(row["income"] for row in found["spread"]["table"]) == pytest.approx(worst)
    assert len(found["regret"]["table"]) == 3


def test_sizes_and_gain(cli, study):
    best = study.explore().best
    found = told(cli, "sizes", "small.toml", "--catalogue", "tank_m3=25,50")
    assert [row["best"] for row in found["near_optimum"]["table"]] == best[:2].tolist()
    assert found["catalogue"]["table"][1]["catalogue"] == 25
    rows = told(cli, "gain", "small.toml", "--hold", "tank_m3")["gain"]["table"]
    assert rows[2]["baseline"] == pytest.approx(study.set(tank_m3=20).explore().best["income"])


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["sweep"], "nothing to sweep"),
        (["sweep", "--vary", "pv_capex_per_mw=500,000"], "Write 1000"),
        (["sweep", "--vary", f"{PRICE}=4:8"], "MIN:MAX:STEP"),
        (["sweep", "--vary", f"{PRICE}=six"], "not a number"),
        (["sweep", "--vary", "seed=1,2"], "Unknown parameter 'seed'"),
        (["sensitivity", "--uncertain", f"{PRICE}=6"], "MIN,MAX"),
        (["sensitivity", "--uncertain", "kpi=1,2"], "Unknown parameter 'kpi'"),
        (["scenarios"], "has no scenarios"),
        (["gain"], "--hold"),
    ],
)
def test_bad_input_ends_with_one_message_and_writes_nothing(cli, study, arguments, message):
    status, out, err = cli(arguments[0], "small.toml", *arguments[1:])
    assert (status, out) == (2, "")
    assert message in err
    assert not Path("results").exists()


def test_a_script_with_the_users_function_is_a_study(cli):
    Path("own.py").write_text(
        "import h2opt\n"
        "def cost(x=3.0, price=2.0): return price * x\n"
        "study = h2opt.Study(h2opt.function_plant(cost))\n"
    )
    rows = told(cli, "sweep", "own.py", "--vary", "price=1,4")["sweep"]["table"]
    assert rows == [{"price": 1, "value": 3}, {"price": 4, "value": 12}]


def test_a_weight_given_twice_is_refused():
    with pytest.raises(h2opt.H2optError, match="income is given twice"):
        parse_aim("income=1,income=2")
