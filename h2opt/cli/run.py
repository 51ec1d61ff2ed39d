"""`h2opt run` and `h2opt explore`."""

from contextlib import nullcontext
from dataclasses import replace
from itertools import count, takewhile
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any, NamedTuple

import typer

import h2opt
from h2opt.cli import options
from h2opt.cli.common import given, open_study, output_folder, print_json, print_notes
from h2opt.cli.lists import search_options
from h2opt.errors import H2optError
from h2opt.formatting import json_numbers, number
from h2opt.presentation.painter import painter_waiting

if TYPE_CHECKING:
    from h2opt.searches.result_data import ResultData

_ResumeOption = Annotated[
    bool, typer.Option("--resume", help="Carry on a search that was cut short, to the same end.")
]
_NoReportOption = Annotated[bool, typer.Option("--no-report", help="Do not write report.html.")]

_INTERRUPTED = 130


def run(
    study: options.Study,
    method: Annotated[str | None, typer.Option(metavar="M", help="The search method.")] = None,
    seed: Annotated[int | None, typer.Option(metavar="N", help="The search's seed.")] = None,
    max_evaluations: Annotated[int | None, typer.Option(metavar="N", help="The budget.")] = None,
    objective: options.Objective = None,
    constraint: options.Constraint = None,
    assignments: options.Set = None,
    jobs: options.Jobs = None,
    cluster: options.Cluster = None,
    out: options.Out = None,
    overwrite: options.Overwrite = False,
    resume: _ResumeOption = False,
    no_report: _NoReportOption = False,
    bound: Annotated[
        bool, typer.Option("--bound", help="Also show what perfect foresight would earn.")
    ] = False,
    as_json: options.Json = False,
) -> None:
    """Find the best design, print it, and save the result with its report."""
    saving = _Saving(out, overwrite, resume, report=not no_report)
    with painter_waiting():
        opened = open_study(study, assignments)
        search = search_options(opened, objective, constraint, n_jobs=jobs, seed=seed)
        search.update(given(method=method, max_evaluations=max_evaluations))
        _search_and_save(opened, search, saving, cluster, as_json=as_json, bound=bound)


def explore(
    study: options.Study,
    objective: options.Objective = None,
    constraint: options.Constraint = None,
    assignments: options.Set = None,
    jobs: options.Jobs = None,
    cluster: options.Cluster = None,
    out: options.Out = None,
    overwrite: options.Overwrite = False,
    resume: _ResumeOption = False,
    no_report: _NoReportOption = False,
    as_json: options.Json = False,
) -> None:
    """Evaluate every design on the variables' grid, print the best, and save them all."""
    saving = _Saving(out, overwrite, resume, report=not no_report)
    with painter_waiting():
        opened = open_study(study, assignments)
        search = search_options(opened, objective, constraint, n_jobs=jobs, method="grid")
        _search_and_save(opened, search, saving, cluster, as_json=as_json)


class _Saving(NamedTuple):
    out: Path | None
    overwrite: bool
    resume: bool
    report: bool

    def folder(self, name: str) -> Path:
        """Where to save. With no `--out`, a resumed search is the study's latest."""
        folder = output_folder(self.out, name, overwrite=self.overwrite or self.resume)
        if self.resume and self.out is None:
            later = (folder.with_name(f"{folder.name}-{number}") for number in count(2))
            return [folder, *takewhile(Path.exists, later)][-1]
        return folder


def _search_and_save(
    study: "h2opt.Study",
    search: dict[str, Any],
    saving: _Saving,
    cluster: str | None,
    *,
    as_json: bool,
    bound: bool = False,
) -> None:
    from h2opt.evaluation.workers.parallel import keep_workers
    from h2opt.presentation.report.head_start import head_start
    from h2opt.presentation.result_folder import write_views
    from h2opt.searches.loop import optimise, search_settings
    from h2opt.storage.journal import Journal

    folder = saving.folder(study.name)
    journal = Journal(folder, resume=saving.resume, overwrite=saving.overwrite)
    settings = search_settings(study, **search)
    try:
        with journal:
            with keep_workers(cluster):
                with head_start(study, settings) if saving.report else nullcontext():
                    result = optimise(study, **search, journal=journal)
                beside, grid_notes = _grid_beside(result, search)
            result = replace(result, saved_notes=(*result.notes, *grid_notes))
            journal.finish(result)
            # Printed first, so that a full disk does not cost the answer.
            _print(result, folder, as_json=as_json, bound=bound)
            write_views(result, folder, report=saving.report, beside=beside)
    except KeyboardInterrupt:
        if journal.designs:
            typer.echo(
                f"Interrupted. {journal.designs:,} designs are saved in {folder}: run the same "
                "command with --resume to carry on.",
                err=True,
            )
        raise typer.Exit(_INTERRUPTED) from None
    hint = f". Open {folder / 'report.html'}" if saving.report else ""
    typer.echo(f"Saved in {folder}{hint}", err=True)


def _print(result: "ResultData", folder: Path, *, as_json: bool, bound: bool) -> None:
    from h2opt.presentation.result_folder import result_summary
    from h2opt.presentation.summaries import headline, summary

    notes, figures = list(result.notes), None
    if bound:
        try:
            figures = h2opt.planning.bound(result)
        except H2optError as error:  # The answer stands without it.
            notes.append(f"There is no bound: {error}")
        else:
            notes += figures.attrs.get("notes", ())
    if as_json:
        told = {**result_summary(result), "notes": notes, "out": str(folder)}
        if bound:
            told["bound"] = None if figures is None else json_numbers(figures.to_dict())
        print_json(told)
    else:
        typer.echo(summary(headline(result), result.study, result.best.to_dict(), of=result) + "\n")
        if figures is not None:
            lines = figures.map(number).to_string().replace("\n", "\n  ")
            typer.echo(f"With perfect foresight\n\n  {lines}\n")
    print_notes(notes)


def _grid_beside(
    result: "ResultData", search: dict[str, Any]
) -> tuple[list["ResultData"], list[str]]:
    """The grid as a yardstick, where it costs no more than the search's budget."""
    from h2opt.definition.variables import Space
    from h2opt.searches import find_method
    from h2opt.searches.loop import optimise

    study = result.study
    if find_method(result.method).exhaustive:
        return [], []
    if (size := Space(study.variables).grid_size) > (result.settings.max_evaluations or 0):
        return [], [f"The grid of {size:,} designs exceeds the budget, so it was not compared."]
    grid = optimise(study, **{**search, "method": "grid"})
    beaten = not result.feasible or grid.best["objective"] < result.best["objective"]
    if len(result.goals) == 1 and grid.feasible and beaten:
        sizes = ", ".join(f"{name} = {value:g}" for name, value in grid.design.items())
        return [grid], [
            f"The grid holds a better design than this search found: {sizes}. Raise "
            'max_evaluations, or start from it with initial = "grid" under [search].'
        ]
    return [grid], []
