"""Puts the page together: the template, its data, and the scripts that draw them."""

import os
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from markupsafe import Markup

from h2opt.definition.study_definition import period
from h2opt.errors import H2optError
from h2opt.evaluation.workers.parallel import keep_workers
from h2opt.presentation.report import money, operation, still_charts, tables
from h2opt.presentation.report.charts import Chart
from h2opt.presentation.report.energy_flow import energy_flow
from h2opt.presentation.report.explorer import Explorer, explorer
from h2opt.presentation.report.life import Life, life
from h2opt.presentation.report.months import Months, months
from h2opt.presentation.report.opening import opening
from h2opt.presentation.report.prose import Prose
from h2opt.presentation.report.script_data import ScriptData
from h2opt.presentation.report.scripts import ASSETS, packed, packed_plotly, start_on_plotly
from h2opt.presentation.report.search import search_charts
from h2opt.presentation.report.templates import render
from h2opt.searches.comparison_data import refuse_unlike
from h2opt.searches.result_data import ResultData
from h2opt.simulator.finance.accounts import KeepsAccounts
from h2opt.storage.files import staged

_SCRIPTS = ("common.js", "charts.js", "cash_flow.js", "grid.js", "views.js", "explorer.js")
# Some mail servers refuse more.
_MOST_BYTES = 2_990_000


def write_report(
    result: ResultData, path: Path, *, beside: Sequence[ResultData] = (), overwrite: bool = False
) -> Path:
    """Write the page, whole or not at all. Searches `beside` it join its convergence chart."""
    if os.path.isdir(path):  # noqa: PTH112, as Path's raises on a name that is too long.
        raise H2optError(f"{path} is a folder. Name a file, such as {path / 'report.html'}.")
    if os.path.lexists(path) and not overwrite:
        raise H2optError(
            f"{path} already exists. Choose another name, or replace it with --overwrite "
            "(overwrite=True in Python)."
        )
    if not isinstance(beside, Sequence):
        raise H2optError("beside: give a list of results, such as beside=[grid].")
    if beside:
        refuse_unlike([result, *beside])
    with keep_workers(), staged(path.parent, [path.name], overwrite=overwrite) as stage:
        (stage / path.name).write_bytes(render_page(result, beside).encode(errors="replace"))
    return path


def render_page(result: ResultData, beside: Sequence[ResultData]) -> str:
    """The whole page, with those sections that apply to the result."""
    result, beside = result.as_saved, [each.as_saved for each in beside]
    start_on_plotly()
    grid, by_month, explorer_notes = _explorer(result, beside)
    searching = search_charts(result, beside)
    design, analyses = _design_charts(result), list(tables.analyses(result))
    prose = Prose(result.study)
    spread = next((each.figures for each in analyses if each.table.title == "Uncertainty"), None)
    text = render(
        "page.html",
        study=result.study,
        period=period(result.study),
        feasible=result.feasible,
        answer=tables.answer(result),
        notes=result.notes,
        explorer=grid,
        explorer_notes=explorer_notes,
        searching=searching,
        opening=opening(result, prose, spread),
        plain=prose.plain,
        design=design,
        still=still_charts,
        analyses=analyses,
        provenance=list(tables.provenance(result)),
        parameters=list(tables.parameters(result)),
        months=by_month,
        style=_trusted(ASSETS / "page.css"),
        unpack=_trusted(ASSETS / "unpack.js"),
    )
    scripts = packed(b"\n".join((ASSETS / name).read_bytes() for name in _SCRIPTS))
    code = {"scripts": scripts, "plotly": packed_plotly()}
    room = _MOST_BYTES - len(text.encode(errors="replace")) - sum(map(len, code.values()))
    lines = [*searching, *design.running, *(design.life.charts if design.life else ())]
    data = ScriptData(result, grid, by_month, design.series, lines)
    elements = (
        f'\n<script type="text/plain" data-packed="{name}">{part}</script>'
        for name, part in {**data.packed(room), **code}.items()
    )
    before, end, after = text.rpartition("</main>")
    return "".join([before, end, *elements, after])


def _explorer(
    result: ResultData, beside: Sequence[ResultData]
) -> tuple[Explorer | None, Months | None, list[str]]:
    """The grid and its months, where there can be any, and the notes on them."""
    try:
        grid = explorer(result, beside)
    except H2optError as error:
        return None, None, [f"There is no explorer. {error}"]
    try:
        return grid, months(result, grid) if len(result.study.model.inputs) else None, grid.notes
    except H2optError as error:
        return grid, None, [*grid.notes, f"There is no view by month. {error}"]


class _Design(NamedTuple):
    """The charts of the chosen design, by section."""

    money: list[Chart]
    energy: list[Chart]
    series: operation.Operation | None
    running: list[Chart]
    breakdowns: list[tables.Analysis]
    life: Life | None


def _design_charts(result: ResultData) -> _Design:
    study, kpis = result.study, operation.one_run_kpis(result)
    series = duration = cash = cash_flow = years = None
    shares, breakdowns = [], []
    with suppress(H2optError):  # A saved result may be unable to simulate.
        if study.model.plant.panels or isinstance(study.model.plant, KeepsAccounts):
            run = result.simulate()
            if study.model.plant.panels:
                series, shares = operation.operation(run), list(operation.monthly_shares(run))
                duration, cash = operation.duration(run), operation.cash(run)
                breakdowns = list(tables.breakdowns(run))
            if run.cash_flow["project_cash"].any():
                cash_flow = money.cash_flow(run.cash_flow, study.currency)
        years = life(result) if study.horizon == "life" else None
    costs = money.lcoh_by_equipment(kpis, study.currency), operation.lcoh(result)
    return _Design(
        [each for each in (cash_flow, *costs) if each],
        [each for each in (energy_flow(result, kpis), *shares) if each],
        series,
        [each for each in (duration, cash) if each],
        breakdowns,
        years,
    )


def _trusted(path: Path) -> Markup:
    return Markup(path.read_text("utf-8"))
