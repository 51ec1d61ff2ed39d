"""`h2opt sweep`, `sensitivity`, `scenarios`, `sizes` and `gain`."""

import json
import os
import re
from collections.abc import Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from h2opt.cli.common import (
    JsonOption,
    OverwriteOption,
    SetOption,
    open_study,
    output_folder,
    print_json,
    print_notes,
    split_assignment,
)
from h2opt.cli.run import given
from h2opt.errors import H2optError

if TYPE_CHECKING:
    from h2opt.analysis.base import Analysis, Subject

_SubjectArgument = Annotated[
    str,
    typer.Argument(
        metavar="STUDY", help="A study, or the folder of a saved result, for its best design."
    ),
]
_OutOption = Annotated[
    Path | None,
    typer.Option(metavar="DIR", help="Where to save. By default results/<study>-<command>."),
]
_BestOption = Annotated[
    bool, typer.Option("--best", help="Search first, and analyse the best design.")
]
_MethodOption = Annotated[str | None, typer.Option(metavar="M", help="The search method.")]
_KpiOption = Annotated[
    str | None, typer.Option("--kpi", metavar="KPI", help="By default the one optimised.")
]
_LISTS = "like 6,8,10 or MIN:MAX:STEP. Repeatable."
_PARTS = {
    "sweep": ("sweep", "cash"),
    "sensitivity": ("uncertainty", "tornado", "sobol"),
    "scenarios": ("spread", "regret"),
    "sizes": ("near_optimum", "catalogue"),
    "gain": ("gain",),
}


def sweep(
    study: _SubjectArgument,
    vary: Annotated[
        list[str] | None,
        typer.Option(metavar="NAME=VALUES", help=f"A parameter's values, {_LISTS}"),
    ] = None,
    aim: Annotated[
        list[str] | None,
        typer.Option(
            metavar="KPI[=WEIGHT,...]",
            help="An objective to sweep over, like income=0.75,production_target=0.25. Repeatable.",
        ),
    ] = None,
    reoptimise: Annotated[
        bool | None, typer.Option("--reoptimise/--fixed", help="Search again at each point.")
    ] = None,
    cash: Annotated[
        bool, typer.Option("--cash", help="Add the fixed design's income through the year.")
    ] = False,
    best: _BestOption = False,
    method: _MethodOption = None,
    assignments: SetOption = None,
    out: _OutOption = None,
    overwrite: OverwriteOption = False,
    as_json: JsonOption = False,
) -> None:
    """Show what changes with prices, costs or any other parameter, and where it breaks even."""
    from h2opt import analysis

    subject = _open(study, assignments, search=given(method=method))
    axes = _known(subject, _lists(vary, "--vary"))
    folder = _free_folder(subject, "sweep", out, overwrite=overwrite)
    subject = _best(subject) if best else subject
    options = given(reoptimise=reoptimise, objective=[_aim(text) for text in aim or ()] or None)
    parts = {"sweep": analysis.sweep(subject, **axes, **options)}
    if cash:
        parts["cash"] = analysis.cash(subject, **axes)
    _show(parts, "sweep", folder, overwrite=overwrite, as_json=as_json)


def sensitivity(
    study: _SubjectArgument,
    uncertain: Annotated[
        list[str] | None,
        typer.Option(
            metavar="NAME=MIN,[MODE,]MAX",
            help="Add a uniform or triangular distribution to the study's. Repeatable.",
        ),
    ] = None,
    kpi: _KpiOption = None,
    sobol: Annotated[bool, typer.Option("--sobol", help="Add the Sobol indices.")] = False,
    samples: Annotated[int | None, typer.Option(metavar="N", help="How many draws.")] = None,
    seed: Annotated[int | None, typer.Option(metavar="N", help="The draws' seed.")] = None,
    best: _BestOption = False,
    assignments: SetOption = None,
    out: _OutOption = None,
    overwrite: OverwriteOption = False,
    as_json: JsonOption = False,
) -> None:
    """Give a design's P10, P50, P90 and chance of a loss, and the parameters that matter most."""
    from h2opt import analysis
    from h2opt.analysis.base import searchable

    subject = _open(study, assignments)
    lists = _known(subject, _lists(uncertain, "--uncertain"))
    more = {name: _shape(name, ends) for name, ends in lists.items()}
    folder = _free_folder(subject, "sensitivity", out, overwrite=overwrite)
    subject = _best(subject) if best else subject
    options, parts = {**given(samples=samples, seed=seed), **more}, {}
    if options or sobol or searchable(subject).settings.uncertainty:
        parts["uncertainty"] = analysis.uncertainty(subject, kpi, **options)
    parts["tornado"] = analysis.tornado(subject, kpi, **more)
    if sobol:
        parts["sobol"] = analysis.sobol(subject, kpi, **options)
    _show(parts, "sensitivity", folder, overwrite=overwrite, as_json=as_json)


def scenarios(
    study: _SubjectArgument,
    years: Annotated[bool, typer.Option("--years", help="Take each whole year as one.")] = False,
    draw: Annotated[
        list[str] | None,
        typer.Option(metavar="NAME=VALUES", help=f"Repeat each at these values, {_LISTS}"),
    ] = None,
    statistic: Annotated[
        str | None, typer.Option(metavar="S", help="mean, worst, quantile or cvar.")
    ] = None,
    share: Annotated[
        float | None, typer.Option(metavar="X", help="The bad share, for quantile and cvar.")
    ] = None,
    kpi: _KpiOption = None,
    method: _MethodOption = None,
    assignments: SetOption = None,
    out: _OutOption = None,
    overwrite: OverwriteOption = False,
    as_json: JsonOption = False,
) -> None:
    """Find the best design over wet and dry years, and what one year's design loses in another."""
    from h2opt import analysis
    from h2opt.analysis.base import searchable
    from h2opt.analysis.years import each_alone

    table = given(years=years or None, draws=_lists(draw, "--draw") or None)
    table.update(given(statistic=statistic, share=share))
    subject = _open(study, assignments, scenarios=table, search=given(method=method))
    folder = _free_folder(subject, "scenarios", out, overwrite=overwrite)
    each_alone(searchable(subject))
    is_free = any(not each.is_fixed for each in searchable(subject).variables.values())
    subject = _best(subject) if is_free else subject
    parts = {"spread": analysis.spread(subject, kpi)}
    if is_free:
        parts["regret"] = analysis.regret(subject)
    _show(parts, "scenarios", folder, overwrite=overwrite, as_json=as_json)


def sizes(
    study: _SubjectArgument,
    within: Annotated[
        float, typer.Option(metavar="SHARE", help="How much of the objective may be given up.")
    ] = 0.01,
    catalogue: Annotated[
        list[str] | None,
        typer.Option(metavar="NAME=VALUES", help=f"The sizes that can be bought, {_LISTS}"),
    ] = None,
    method: _MethodOption = None,
    assignments: SetOption = None,
    out: _OutOption = None,
    overwrite: OverwriteOption = False,
    as_json: JsonOption = False,
) -> None:
    """Give the sizes that stay within 1 % of the optimum, and the best ones in a catalogue."""
    from h2opt import analysis

    subject = _open(study, assignments, search=given(method=method))
    lists = _known(subject, _lists(catalogue, "--catalogue"))
    folder = _free_folder(subject, "sizes", out, overwrite=overwrite)
    subject = _best(subject)
    parts = {"near_optimum": analysis.near_optimum(subject, within)}
    if lists:
        parts["catalogue"] = analysis.catalogue(subject, **lists)
    _show(parts, "sizes", folder, overwrite=overwrite, as_json=as_json)


def gain(
    study: _SubjectArgument,
    hold: Annotated[
        list[str] | None,
        typer.Option(metavar="NAME", help="A variable that the baseline holds. Repeatable."),
    ] = None,
    assignments: SetOption = None,
    out: _OutOption = None,
    overwrite: OverwriteOption = False,
    as_json: JsonOption = False,
) -> None:
    """Show what tuning some variables gains over holding them. Try: h2opt gain river-tuned"""
    from h2opt import analysis

    subject = _open(study, assignments)
    folder = _free_folder(subject, "gain", out, overwrite=overwrite)
    parts = {"gain": analysis.gain(subject, hold or None)}
    _show(parts, "gain", folder, overwrite=overwrite, as_json=as_json)


def _open(name: str, assignments: list[str] | None, **tables: Mapping[str, Any]) -> "Subject":
    from h2opt.storage.store import STORE_NAME, load_result

    changes = {key: table for key, table in tables.items() if table}
    # Path.is_file would raise on a name that is too long.
    if name.endswith(".sqlite") or os.path.isfile(Path(name, STORE_NAME)):  # noqa: PTH113
        if assignments or changes:
            raise H2optError(
                f"{name} is a finished search, so its study cannot be changed. Give the study "
                "itself, or leave out --set, --method and the options for scenarios."
            )
        return load_result(name)
    return open_study(name, assignments).set(**changes)


def _best(subject: "Subject") -> "Subject":
    from h2opt.study import Study

    return subject.optimise() if isinstance(subject, Study) else subject


def _lists(assignments: list[str] | None, option: str) -> dict[str, Any]:
    """Values by name. They are split at semicolons if there are any, which frees the comma."""
    lists: dict[str, Any] = {}
    for assignment in assignments or ():
        name, text = split_assignment(assignment, option)
        if name in lists:
            raise H2optError(f"{option}: {name} is given twice. List its values once.")
        if ":" in text:
            if text.count(":") != 2:
                raise H2optError(f"{option} {assignment}: write MIN:MAX:STEP, like 4:12:0.5.")
            lists[name] = dict(zip(("min", "max", "step"), text.split(":"), strict=True))
            continue
        lists[name] = [each.strip() for each in text.strip("[]").split(";" if ";" in text else ",")]
        if any(re.match(r"0\d\d$", each) for each in lists[name]):
            raise H2optError(
                f"{option} {assignment}: commas part the values. Write 1000, not 1,000."
            )
    return lists


def _known(subject: "Subject", lists: dict[str, Any]) -> dict[str, Any]:
    """The lists, once their names are known to be parameters and so cannot pass for options."""
    from h2opt.analysis.base import searchable

    for name in lists:
        searchable(subject).model.plant.parameters.find(name)
    return lists


def _aim(text: str) -> Any:
    from h2opt.simulator.parameters import to_number

    if "=" not in text:
        return text
    weights = (split_assignment(each, "--aim") for each in text.split(","))
    return {name: to_number(weight, f"--aim {name}") for name, weight in weights}


def _shape(name: str, ends: Any) -> dict[str, Any]:
    if not isinstance(ends, list) or len(ends) not in (2, 3):
        raise H2optError(f"--uncertain {name}: write MIN,MAX or MIN,MODE,MAX.")
    return dict(
        zip(("min", "max") if len(ends) == 2 else ("min", "mode", "max"), ends, strict=True)
    )


def _files(command: str) -> list[str]:
    names = [f"{part}.{kind}" for part in _PARTS[command] for kind in ("csv", "png")]
    return [f"{command}.json", *names]


def _free_folder(subject: "Subject", command: str, out: Path | None, *, overwrite: bool) -> Path:
    from h2opt.analysis.base import searchable
    from h2opt.output import check_free

    folder = output_folder(out, f"{searchable(subject).name}-{command}", overwrite=overwrite)
    check_free(folder, _files(command), overwrite=overwrite)
    return folder


def _show(
    parts: Mapping[str, "Analysis"], command: str, folder: Path, *, overwrite: bool, as_json: bool
) -> None:
    """Print the analyses, then save their tables, figures and words."""
    from h2opt.analysis.base import flat
    from h2opt.output import staged
    from h2opt.storage.export import write_csv

    notes = list(dict.fromkeys(note for each in parts.values() for note in each.notes))
    told: dict[str, Any] = {
        name: {
            "title": each.title,
            "text": each.text,
            "table": json.loads(flat(each.table).to_json(orient="records", double_precision=15)),
        }
        for name, each in parts.items()
    }
    told.update(notes=notes, out=str(folder))
    if as_json:
        print_json(told)
    else:
        typer.echo("\n\n".join(each.summary() for each in parts.values()) + "\n")
    print_notes(notes)
    with staged(folder, _files(command), overwrite=overwrite) as stage:
        (stage / f"{command}.json").write_text(json.dumps(told, indent=2), "utf-8")
        for name, each in parts.items():
            write_csv(flat(each.data), stage / f"{name}.csv")
            each.plot().savefig(stage / f"{name}.png")
    typer.echo(f"Saved in {folder}", err=True)


COMMANDS = (sweep, sensitivity, scenarios, sizes, gain)
