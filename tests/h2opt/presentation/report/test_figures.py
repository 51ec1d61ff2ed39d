"""The data of the chosen design's charts, and the figures for papers that draw it."""

import numpy as np
import pandas as pd
import pytest

import h2opt
from h2opt.presentation.design_figures import KINDS
from h2opt.presentation.report import operation
from h2opt.presentation.report.labels import Label

# The river has no share by month and no life, and a Sankey diagram has its units beside its flows.
WITH_AXES = [kind for kind in KINDS if kind not in ("monthly_shares", "life", "energy_flow")]


def test_a_band_holds_the_mean_and_the_extremes_of_each_run():
    band = operation.band("x", np.array([1.0, 9, 2, 4, 4, -2, 7]), 3)
    assert [list(each) for each in (band.low, band.mean, band.high)] == [
        [1, -2, 7],
        [4, 2, 7],
        [9, 4, 7],
    ]


def test_a_long_series_is_thinned_with_a_note_and_keeps_its_peak(river):
    inflow = pd.Series(150.0, pd.date_range("2015", "2019", freq="h", tz="UTC", inclusive="left"))
    inflow.iloc[20_001] = 400
    series = operation.operation(river.set(inputs={"inflow": inflow}, step_minutes=60).simulate())
    for timeline in (series.detail, series.overview):
        assert len(timeline.times) < len(inflow) / 4
        assert timeline.panels[0].bands[0].high.max() == 400
        assert timeline.caption.startswith("Thinned")


def test_the_charts_add_up_to_the_kpis(swarm):
    run, best = swarm.simulate(), swarm.best
    assert operation.cash(run).lines[0].y[-1] == pytest.approx(best["income"])
    assert sum(bar.value for bar in operation.lcoh(swarm).bars) == pytest.approx(
        best["lcoh_per_kg"]
    )
    bars = pd.DataFrame(operation.energy(swarm).bars).groupby("group")["value"].sum()
    assert bars["Source"] == pytest.approx(bars["Use"])
    load = operation.duration(run).lines[0]
    assert (np.diff(load.y) <= 0).all()
    energy_mwh = np.trapezoid(load.y, load.x / 100) * 90 * 24
    assert energy_mwh == pytest.approx(best["electrolyser_energy_mwh"], rel=5e-3)


@pytest.mark.parametrize(
    ("name", "unit", "title"),
    [
        ("tank_m3", "m3", "Tank (m³)"),
        ("lcoh_per_kg", "money/kg", "LCOH (USD/kg)"),
        ("inflow_m3_per_s", "m3/s", "Inflow (m³/s)"),
        ("operating_hours", "h", "Operating hours (h)"),
        ("demand_met", "share", "Demand met (%)"),
    ],
)
def test_labels_move_the_unit_out_of_the_name(name, unit, title):
    assert Label.of(name, unit, "USD").title == title


@pytest.mark.parametrize(
    ("kind", "suffix"), list(zip(WITH_AXES, ["png", "svg", "pdf"] * 3, strict=True))
)
def test_each_figure_has_units_and_saves(swarm, kind, suffix, tmp_path):
    figure = swarm.plot(kind)
    for axes in figure.axes:
        labels = axes.get_xlabel() + axes.get_ylabel()
        assert (
            "(" in labels
            or labels in swarm.study.model.plant.series_units.values()
            or "³" in labels
        )
    figure.savefig(path := tmp_path / f"figure.{suffix}", dpi=40)
    assert path.stat().st_size > 2000


def test_the_map_marks_the_best_design_within_the_constraints(small):
    result = small.explore(constraints=["pv_mw >= 3"])
    axes = result.plot("explorer").axes[0]
    crosses, star = axes.lines
    place = [result.best["electrolyser_mw"] / 0.25 - 1, result.best["pv_mw"]]
    assert star.get_xydata().tolist() == [place]
    assert set(crosses.get_ydata()) == {0, 1, 2}
    assert axes.images[0].get_array()[3:].max() == result.best["income"]


def test_a_plant_with_no_series_or_money_refuses_those_figures():
    result = h2opt.Study(
        h2opt.function_plant(lambda x: x * x), variables={"x": (0, 2, 1)}
    ).explore()
    assert list(result.plot("explorer").axes[0].lines[0].get_ydata()) == [0, 1, 4]
    for kind in KINDS.keys() - {"explorer"}:
        with pytest.raises(h2opt.H2optError, match=r"has no|whole months|no figures by year"):
            result.plot(kind)


@pytest.mark.parametrize("name", ["river", "small-hydro", "backup", "station"])
def test_the_parts_of_the_lcoh_add_up_to_it(name):
    study = h2opt.load(name)
    result = study.set(parameters={k: study.parameters[k] for k in study.variables}).explore()
    bars = operation.lcoh(result).bars
    assert sum(bar.value for bar in bars) == pytest.approx(result.best["lcoh_per_kg"])
