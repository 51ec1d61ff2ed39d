import json
from pathlib import Path

import h2opt

WEEK = ("river", "--set", "end=2019-01-08", "--max-evaluations", "100")


def test_a_run_saves_its_report_and_the_notes_that_it_printed(cli):
    _, out, err = cli("run", *WEEK, "--json")
    notes = json.loads(out)["notes"]
    assert "report.html" in err
    assert Path("results/river/report.html").stat().st_size > 100_000
    assert "not compared" in notes[-1]
    assert list(h2opt.load_result("results/river").notes) == notes


def test_the_bound_is_printed_beside_the_answer(cli, store_only):
    told = json.loads(cli("run", *WEEK, "--bound", "--json")[1])
    assert told["bound"]["income_bound"] >= told["bound"]["income"] == told["best"]["income"]
