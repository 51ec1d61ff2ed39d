import base64
import html
import re
import zlib
from importlib.resources import files

import pandas as pd
import pytest

import h2opt
from h2opt.presentation.report import page
from h2opt.presentation.report.notebook import result_html, simulation_html

STUDIES = sorted(f.name[:-5] for f in files("h2opt.studies").iterdir() if f.name.endswith(".toml"))


def words(path):
    """What a reader sees before any script has run."""
    main = re.search(r"<main>.*</main>", path.read_text("utf-8"), re.DOTALL)[0]
    return " ".join(html.unescape(re.sub(r"<[^>]*>", " ", main)).split())


def unpacked(path, name):
    """A compressed part of the page, decoded by the standard library's base 85."""
    text = re.search(f'data-packed="{name}">([^<]*)', path.read_text("utf-8"))[1]
    digits = bytes(ord(each) - 40 - (each > "<") + 33 for each in text[1:])
    return zlib.decompress(base64.a85decode(digits))


@pytest.fixture(scope="module")
def result(small):
    return small.optimise(max_evaluations=200, seed=7)


def test_the_bundled_year_with_its_2688_designs_is_whole_and_under_3_mb(river, tmp_path):
    path = river.optimise(max_evaluations=100).report(tmp_path / "report.html")
    assert path.stat().st_size <= 3e6
    assert "grid is thinned" not in words(path)
    assert "Month by month" in words(path)


def test_the_answer_comes_first_and_the_provenance_last(result, tmp_path):
    text = words(result.report(tmp_path / "report.html"))
    answer, provenance = text.split("Explorer")[0], text.split("Provenance")[-1]
    assert f"Income {result.best['income']:,.0f} EUR" in answer
    assert f"Demand met {100 * result.best['demand_met']:.4g} %" in answer
    assert result.notes
    assert "The inflow series is synthetic, not measured." in answer
    assert all(note in provenance for note in result.notes)
    assert all(name in provenance for name in result.study.parameters)
    assert "hydrogen_price_per_kg 8 EUR/kg" in provenance
    assert "Seed 7" in provenance
    assert f"h2opt {h2opt.__version__}" in provenance


def test_an_infeasible_result_recommends_nothing(small, tmp_path):
    result = small.explore(constraints=["capex <= 5"])
    text = words(result.report(tmp_path / "report.html"))
    assert text.startswith("No feasible design")
    assert "Recommended" not in text


def test_a_studys_analyses_are_included(small, tmp_path):
    result = small.set(sweep={"hydrogen_price_per_kg": [6, 10]}).explore()
    path = result.report(tmp_path / "report.html")
    income = small.simulate(**result.design, hydrogen_price_per_kg=10).kpis["income"]
    assert f"{income:,.0f}" in words(path).split("Further analyses")[1]
    assert '<img src="data:image/png;base64,iVBOR' in path.read_text("utf-8")


@pytest.mark.parametrize("name", STUDIES)
def test_every_bundled_study_has_every_section_in_plain_words(name, tmp_path):
    study = h2opt.load(name)
    start = study.inputs.index[0]
    ends = {k: {"values": [v.min, v.max]} for k, v in study.variables.items()}
    study = study.set(end=str(start + pd.Timedelta(days=20)), variables=ends)
    path = study.set(baseline=[], sweep=None).explore().report(tmp_path / "report.html")
    text = words(path)
    for title in "Mark the best for", "Duration curve", "Energy flow in 20 days", "Cash flow over":
        assert title in text
    assert "Not accounted for" not in text
    assert ("Renewable share by month" in text) == (study.plant.name in ("hybrid", "custom"))
    assert 'class="box new"' in path.read_text("utf-8")
    assert not re.findall(r"\w+_\w+", text.split("Provenance")[0])


def test_the_command_writes_the_same_page_from_a_saved_result(cli, result, tmp_path):
    result.save(tmp_path / "saved", report=False)
    status, out, _ = cli("report", "saved")
    assert status == 0
    direct = result.report(tmp_path / "direct.html")
    assert (tmp_path / out.strip()).read_bytes() == direct.read_bytes()

    status, _, err = cli("report", "saved")
    assert status == 2
    assert "--overwrite" in err
    result.study.explore().save(tmp_path / "grid", report=False)
    assert cli("report", "saved", "--overwrite", "--beside", "grid")[0] == 0
    assert b'"name":"grid: ' in unpacked(tmp_path / "saved" / "report.html", "data")


def test_a_saved_result_does_without_the_users_code(small, tmp_path):
    def saved_words(result):
        folder = result.save(tmp_path, overwrite=True, report=False)
        return words(h2opt.load_result(folder).report(tmp_path / "report.html"))

    text = saved_words(small.explore(objective=lambda table: -table["income"]))
    assert "objective was a function" in text
    own = h2opt.Study(h2opt.function_plant(lambda x: x * x), variables={"x": (-1, 1)})
    assert "There is no explorer" in saved_words(own.optimise(max_evaluations=100))
    assert "Mark the best for" in saved_words(own.explore())


def test_bad_requests_are_refused_and_write_nothing(result, tmp_path):
    (tmp_path / "file").touch()
    other = result.study.explore(objective="lcoh")
    for path, options, message in [
        (tmp_path, {}, "is a folder"),
        (tmp_path / "file" / "a.html", {}, "is a file"),
        (tmp_path / "a.html", {"beside": other}, "list of results"),
        (tmp_path / "a.html", {"beside": [other]}, "different objectives"),
    ]:
        with pytest.raises(h2opt.H2optError, match=message):
            result.report(path, **options)
    assert [each.name for each in tmp_path.iterdir()] == ["file"]


def test_an_interruption_leaves_the_earlier_page(result, tmp_path, monkeypatch):
    def interrupt(*_):
        raise KeyboardInterrupt

    (path := tmp_path / "report.html").write_text("earlier")
    monkeypatch.setattr(page, "render_page", interrupt)
    with pytest.raises(KeyboardInterrupt):
        result.report(path, overwrite=True)
    assert [each.read_text() for each in tmp_path.iterdir()] == ["earlier"]


def test_notebook_tables_hold_the_figures_and_keep_text_as_text(small):
    result = small.set(name="<b>x").explore()
    for table in (result_html(result), simulation_html(result.simulate())):
        assert f">{result.best['income']:,.0f}<" in table
        assert "&lt;b&gt;x" in table
        assert "is synthetic" in table
