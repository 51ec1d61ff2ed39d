"""`h2opt run` and `h2opt explore`."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from h2opt.cli.common import (
    JobsOption,
    JsonOption,
    OutOption,
    OverwriteOption,
    SetOption,
    StudyArgument,
    open_study,
    output_folder,
    print_json,
    print_notes,
    split_assignment,
)
from h2opt.errors import H2optError

if TYPE_CHECKING:
    from h2opt.result import Result
    from h2opt.study import Study

ObjectiveOption = Annotated[
    list[str] | None,
    typer.Option(
        "--objective",
        metavar="KPI[=WEIGHT]",
        help="What to optimise. Repeat it for a Pareto front, or with weights for their sum.",
    ),
]
ConstraintOption = Annotated[
    list[str] | None,
    typer.Option(
        "--constraint",
        metavar="RULE",
        help='Add a constraint, such as "demand_met >= 0.95". Repeatable.',
    ),
]


def run(
    study: StudyArgument,
    method: Annotated[str | None, typer.Option(metavar="M", help="The search method.")] = None,
    seed: Annotated[int | None, typer.Option(metavar="N", help="The search's seed.")] = None,
    max_evaluations: Annotated[int | None, typer.Option(metavar="N", help="The budget.")] = None,
    objective: ObjectiveOption = None,
    constraint: ConstraintOption = None,
    assignments: SetOption = None,
    jobs: JobsOption = None,
    out: OutOption = None,
    overwrite: OverwriteOption = False,
    as_json: JsonOption = False,
) -> None:
    """Find the best design, print it, and save the result with its figures."""
    opened = open_study(study, assignments)
    search = search_options(opened, objective, constraint, n_jobs=jobs, seed=seed)
    search.update(given(method=method, max_evaluations=max_evaluations))
    _search_and_save(opened, search, out, overwrite=overwrite, as_json=as_json)


def explore(
    study: StudyArgument,
    objective: ObjectiveOption = None,
    constraint: ConstraintOption = None,
    assignments: SetOption = None,
    jobs: JobsOption = None,
    out: OutOption = None,
    overwrite: OverwriteOption = False,
    as_json: JsonOption = False,
) -> None:
    """Evaluate every design on the variables' grid, print the best, and save them all."""
    opened = open_study(study, assignments)
    search = search_options(opened, objective, constraint, n_jobs=jobs, method="grid")
    _search_and_save(opened, search, out, overwrite=overwrite, as_json=as_json)


def given(**options: Any) -> dict[str, Any]:
    """The options that the user did not leave out."""
    return {name: value for name, value in options.items() if value is not None}


def search_options(
    study: "Study", objectives: list[str] | None, constraints: list[str] | None, **others: Any
) -> dict[str, Any]:
    """The keywords for `Study.optimise` that the command line sets."""
    from h2opt.simulator.parameters import to_number

    search = given(constraints=[*study.search.constraints, *(constraints or ())], **others)
    if not objectives:
        return search
    weighted = [split_assignment(text, "--objective") for text in objectives if "=" in text]
    if not weighted:
        return {**search, "objective": objectives}
    if len(weighted) < len(objectives):
        raise H2optError("--objective: give a weight to every KPI, or to none.")
    return {**search, "objective": {k: to_number(w, f"--objective {k}") for k, w in weighted}}


def _search_and_save(
    study: "Study", search: dict[str, Any], out: Path | None, *, overwrite: bool, as_json: bool
) -> None:
    from h2opt.formatting import headline, summary
    from h2opt.output import RESULT_FILES, check_free, result_summary, save_result

    folder = output_folder(out, study.name, overwrite=overwrite)
    check_free(folder, RESULT_FILES, overwrite=overwrite)
    result = study.optimise(**search)
    beside, grid_notes = _grid_beside(result, search)
    notes = (*result.notes, *grid_notes)

    # Printed first, so that a full disk does not cost the answer.
    if as_json:
        print_json({**result_summary(result), "notes": notes, "out": str(folder)})
    else:
        typer.echo(summary(headline(result), study, result.best.to_dict()) + "\n")
    print_notes(notes)
    save_result(result, folder, overwrite=overwrite, beside=beside)
    typer.echo(f"Saved in {folder}", err=True)


def _grid_beside(result: "Result", search: dict[str, Any]) -> tuple[list["Result"], list[str]]:
    """The grid as a yardstick, where it costs no more than the search's budget."""
    from h2opt.space import Space

    study = result.study
    if result.method == "grid":
        return [], []
    if (size := Space(study.variables).grid_size) > result.settings.max_evaluations:
        return [], [f"The grid of {size:,} designs exceeds the budget, so it was not compared."]
    grid = study.optimise(**{**search, "method": "grid"})
    beaten = not result.feasible or grid.best["objective"] < result.best["objective"]
    if len(result.goals) == 1 and grid.feasible and beaten:
        sizes = ", ".join(f"{name} = {value:g}" for name, value in grid.design.items())
        return [grid], [
            f"The grid holds a better design than this search found: {sizes}. Raise "
            'max_evaluations, or start from it with initial = "grid" under [search].'
        ]
    return [grid], []


COMMANDS = (run, explore)
