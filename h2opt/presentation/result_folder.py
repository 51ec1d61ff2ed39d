"""A result's folder: its store, and the tables, figures and report beside it."""

import json
from collections.abc import Sequence
from contextlib import ExitStack, suppress
from pathlib import Path
from typing import Any

from h2opt.errors import H2optError
from h2opt.formatting import json_numbers
from h2opt.plots.byline import byline
from h2opt.presentation.export import write_csv
from h2opt.presentation.painter import start_painting
from h2opt.presentation.report.search import convergence, ranges
from h2opt.presentation.verdict import refusal
from h2opt.searches.result_data import ResultData
from h2opt.storage.files import RESULT_FILES, STORE_NAME, holding, staged
from h2opt.storage.store import make_way, write_store


def result_summary(result: ResultData) -> dict[str, Any]:
    """The answer and what qualifies it, for JSON."""
    summary = {
        "study": result.study.name,
        "currency": result.study.currency,
        "horizon": result.study.horizon,
        "method": result.method,
        "seed": result.settings.seed,
        "objectives": [goal.label for goal in result.goals],
        "constraints": result.settings.constraints,
        "evaluations": len(result.evaluations),
        "stopped": result.stopped,
        "feasible": result.feasible,
        "verdict": ". ".join(refusal(result) or ()).replace("\xa0", " ") or None,
        "best": json_numbers(result.best.to_dict()),
        "on_bounds": result.on_bounds,
        "notes": result.notes,
    }
    if found := result.agreement:
        others = [json_numbers(row) for row in found.alternatives.to_dict("records")]
        summary["agreement"] = {**found._asdict(), "alternatives": others}
    if len(result.goals) > 1:
        summary["front"] = [json_numbers(row) for row in result.front.to_dict("records")]
        summary["knee"] = json_numbers(result.knee.to_dict()) if result.feasible else None
    return summary


def save_result(result: ResultData, folder: Path, *, overwrite: bool, report: bool) -> Path:
    """Write the store and its views."""
    with ExitStack() as held, staged(folder, RESULT_FILES, overwrite=overwrite) as stage:
        held.enter_context(holding(folder))
        write_store(result, stage / STORE_NAME)
        _fill(stage, result.as_saved, (), report=report)
        make_way(folder / STORE_NAME)
    return folder


def write_views(
    result: ResultData, folder: Path, *, report: bool, beside: Sequence[ResultData] = ()
) -> None:
    """Write the tables, figures and report of the store that a search has left in `folder`.

    Results `beside` it join its convergence figure. Call it while the journal holds the folder.
    """
    try:
        with staged(folder, RESULT_FILES[1:], overwrite=True) as stage:
            _fill(stage, result, beside, report=report)
    except H2optError as error:
        raise H2optError(
            f"{error} The search itself is saved: --resume (resume=True in Python) writes the rest."
        ) from None


def _fill(stage: Path, result: ResultData, beside: Sequence[ResultData], *, report: bool) -> None:
    charts = {"convergence.png": convergence([result, *beside])}
    if result.method != "grid":
        charts["ranges.png"] = ranges(result)
    painted = start_painting(charts, byline(result.study))
    (stage / "summary.json").write_text(json.dumps(result_summary(result), indent=2), "utf-8")
    write_csv(result.evaluations, stage / "evaluations.csv")
    write_csv(result.history, stage / "history.csv")
    with suppress(H2optError):  # It has no life, or is a saved result that cannot simulate.
        write_csv(result.years.reset_index(), stage / "years.csv")
    if len(result.goals) > 1:
        from h2opt.plots import search

        write_csv(result.front, stage / "front.csv")
        search.front(result).savefig(stage / "front.png")
        if result.feasible:
            search.hypervolume(result).savefig(stage / "hypervolume.png")
    if report:
        from h2opt.presentation.report.page import write_report

        write_report(result, stage / "report.html", beside=beside, overwrite=True)
    for name, image in painted().items():
        (stage / name).write_bytes(image)
