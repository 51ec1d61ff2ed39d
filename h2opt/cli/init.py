"""`h2opt init`."""

import os
import re
import tomllib
from itertools import groupby
from pathlib import Path
from typing import Annotated

import typer

import h2opt
from h2opt.cli.common import inline_toml, print_notes, say
from h2opt.definition.study_file import bundled_studies
from h2opt.errors import H2optError, blamed_on, unknown
from h2opt.formatting import unit_label
from h2opt.storage.files import staged

_DATA_ENDINGS = (
    *(".csv", ".tsv", ".dat", ".xls", ".xlsx", ".ods", ".parquet"),
    *(".json", ".nc", ".epw", ".srw", ".zip", ".gz"),
)


def init(
    path: Annotated[
        str, typer.Argument(help="The study file to write. It may be left out before data files.")
    ] = "study.toml",
    files: Annotated[
        list[str] | None,
        typer.Argument(
            metavar="[DATA]...",
            help="Data files to fill in the inputs with. INPUT=FILE says which input one is.",
        ),
    ] = None,
    example: Annotated[
        str | None,
        typer.Option(
            "--from",
            metavar="STUDY",
            help="The bundled study to start from. By default river, or one that fits the data.",
        ),
    ] = None,
    timezone: Annotated[
        str | None, typer.Option(help="The plant's clock, also for files that state no zone.")
    ] = None,
    assignments: Annotated[
        list[str] | None,
        typer.Option(
            "--set", metavar="INPUT.SETTING=VALUE", help="How to read a file, like inflow.unit=l/s."
        ),
    ] = None,
    overwrite: Annotated[bool, typer.Option("--overwrite", help="Replace the file.")] = False,
) -> None:
    """Write a commented study file to start from, with any data files as its inputs."""
    target, data = _sorted_out([path, *(files or ())])
    if example is not None and example not in bundled_studies():
        raise unknown("study", example, bundled_studies())
    if target.exists() and not overwrite:
        raise H2optError(f"{target} already exists. Give another name, or use --overwrite.")
    if timezone is not None:
        from h2opt.simulator.series.clock import find_zone

        with blamed_on("--timezone"):
            find_zone(timezone)
    if data:
        _from_data(target, data, example, timezone, assignments, overwrite=overwrite)
    elif assignments:
        raise H2optError("--set says how to read a data file, and none was given.")
    else:
        text = _commented_study(example or "river")
        _write(target, text, timezone, overwrite=overwrite)
        series = "[inputs]" if "[inputs]" in text else "components' series"
        say(f"Wrote {target}. Point its {series} at your files, then: h2opt run {target}")


def _sorted_out(arguments: list[str]) -> tuple[Path, list[str]]:
    """The study file, and the data. A data file is never taken for the one to write."""
    targets = [each for each in arguments if each.lower().endswith(".toml")]
    first = arguments[0]
    is_data = "=" in first or first.lower().endswith(_DATA_ENDINGS) or _is_no_study(Path(first))
    is_target = os.path.isdir(first) or not (is_data or arguments[1:])  # noqa: PTH112
    targets = targets or [first] * is_target
    if len(targets) > 1:
        raise H2optError(f"Give one study file to write, not {' and '.join(targets)}.")
    target = Path(targets[0] if targets else "study.toml")
    data = [each for each in arguments if each not in targets]
    return (target / "study.toml" if os.path.isdir(target) else target), data  # noqa: PTH112


def _is_no_study(file: Path) -> bool:
    try:
        with file.open("rb") as stream:
            text = stream.read(100_000)
    except OSError:
        return False
    return bool(text) and not re.search(
        rb"(?m)^\[(inputs\]|parameters\]|variables\]|components\.)", text
    )


def _write(target: Path, text: str, timezone: str | None, *, overwrite: bool) -> None:
    if timezone is not None:
        setting = f"timezone = {inline_toml(timezone)}"
        text = re.sub(r'(?m)^timezone = "[^"]*"', lambda _: setting, text)
    with staged(target.parent, [target.name], overwrite=overwrite) as stage:
        (stage / target.name).write_text(text, "utf-8")


def _from_data(
    target: Path,
    data: list[str],
    example: str | None,
    timezone: str | None,
    assignments: list[str] | None,
    *,
    overwrite: bool,
) -> None:
    from h2opt.cli import init_inputs
    from h2opt.definition.recognition import recognise, unused
    from h2opt.definition.study_definition import period

    given, files = init_inputs.settings_by_input(assignments), init_inputs.data_files(data)
    chosen = example or init_inputs.fitting_example(files)
    plant = init_inputs.plant_of(chosen)
    init_inputs.refuse_unnamed(plant, files)
    matches = recognise(plant, files, given, init_inputs.ask)
    text, notes = init_inputs.with_inputs(_commented_study(chosen), plant, matches, target.parent)
    _write(target, text, timezone, overwrite=overwrite)

    why = "" if example else ", which fits these files (--from chooses another)"
    say(
        f"Wrote {target} from the study {chosen}{why}.",
        *init_inputs.described(matches, plant.currency),
    )
    if timezone is None:
        zone = tomllib.loads(text)["timezone"]
        notes.append(f"The timezone is {zone}, also for files that state none. Is it your plant's?")
    notes += unused(plant, files, matches)
    try:
        study = h2opt.load(target)
    except H2optError as error:
        say(*notes, f"It does not run yet. {error}")
    else:
        say(*notes, f"It is a {period(study)}. Set your [parameters], then: h2opt run {target}")
        print_notes(note for note in study.input_notes if "is synthetic" not in note)


def _commented_study(example: str) -> str:
    """A bundled study, with each parameter that it leaves alone as a comment under [parameters]."""
    from h2opt.cli.init_inputs import plant_of
    from h2opt.presentation.reference import as_toml

    text = bundled_studies()[example].read_text("utf-8")
    study = tomllib.loads(text)
    plant = plant_of(example)
    taken = {*study.get("parameters", ()), *study.get("variables", ())}
    taken.update(name for keys in plant.keys.values() for name in keys.values())
    defaults = {name: each.default for name, each in plant.parameters.items()}
    defaults |= plant.implied_by(defaults | study.get("parameters", {}))
    defaults |= plant.presets.get(study.get("preset", ""), {})

    lines = ["", "# The other parameters, at their defaults. Remove the # to change one."]
    if plant.keys:
        lines.append("# `h2opt describe custom` lists the keys of each kind of component.")
    others = (each for each in plant.parameters.values() if each.name not in taken)
    for title, parameters in groupby(others, lambda each: each.topic):
        lines += ["", f"## {title}"]
        for each in parameters:
            setting = f"# {each.name} = {as_toml(defaults[each.name])}"
            hint = each.allowed if each.choices else unit_label(each.unit, plant.currency)
            lines.append(f"{setting:<44} # {each.meaning}{f' ({hint})' if hint else ''}")

    before, _, after = text.partition("[parameters]\n")
    own, *rest = re.split(r"\n+(?=\[)", after, maxsplit=1)
    return "\n".join([f"{before}[parameters]\n{own.rstrip()}", *lines, "", *rest])
