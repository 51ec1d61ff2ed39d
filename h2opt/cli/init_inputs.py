"""`h2opt init` with data files: a bundled study's text, with the user's files as its inputs."""

import os
import re
import sys
import tomllib
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

import typer

from h2opt.cli.common import inline_toml, read_assignments, say
from h2opt.definition.components import kinds_of
from h2opt.definition.recognition import (
    DataFile,
    Match,
    Question,
    could_take,
    family,
    look_into,
)
from h2opt.definition.study_file import bundled_studies
from h2opt.errors import H2optError
from h2opt.formatting import unit_label
from h2opt.simulator.plant import Plant
from h2opt.simulator.plants.registry import PLANTS, find_plant
from h2opt.simulator.series.clock import show


def data_files(arguments: Sequence[str]) -> list[DataFile]:
    """Each argument, which is FILE or INPUT=FILE, with what it holds."""
    known = [each.name for plant in PLANTS for each in find_plant(plant).inputs]
    files = []
    for text in dict.fromkeys(arguments):
        name, equals, path = text.partition("=")
        is_named = equals and name.isidentifier() and not os.path.exists(text)  # noqa: PTH110
        files.append(look_into(path, name, known) if is_named else look_into(text, None, known))
    return files


def settings_by_input(assignments: list[str] | None) -> dict[str, dict[str, Any]]:
    """Each `--set INPUT.SETTING=VALUE`."""
    found: dict[str, dict[str, Any]] = {}
    for key, value in read_assignments(assignments).items():
        name, _, setting = key.partition(".")
        if not setting:
            raise H2optError(f"--set {key}: name an input and its setting, like inflow.unit=l/s.")
        found.setdefault(name, {})[setting] = value
    return found


def plant_of(example: str) -> Plant[Any]:
    """A bundled study's plant."""
    study = tomllib.loads(bundled_studies()[example].read_text("utf-8"))
    kinds = kinds_of(study.get("components", {}))
    return find_plant(study["plant"]).composed(kinds, study.get("first_year"), None)


def refuse_unnamed(plant: Plant[Any], files: Sequence[DataFile]) -> None:
    """A file does not say which of several components it is for."""
    for file in (each for each in files if plant.keys and not each.name):
        raise H2optError(
            f"Say which component's series {file.path} is, as INPUT={file.path}. This study has: "
            f"{', '.join(each.name for each in plant.inputs)}."
        )


def fitting_example(files: Sequence[DataFile]) -> str:
    """The bundled study that has a use for all the files."""
    held = [each for file in files for each in file.contents if not each.is_incidental]
    kinds = {*(file.name for file in files), *(each.name or each.quantity for each in held)} - {
        None
    }
    has_wind = kinds & {*family("wind_speed")} or any("wind" in each.clues for each in held)
    river = "river-market" if kinds & {"energy_price", "electricity_price"} else "river"
    others = ["hybrid", "small-hydro", "station", "backup"]
    is_dam = not has_wind and (kinds & {"flow", "inflow", "timetable"} or not kinds)
    examples = [river, *others] if is_dam else [*others, river]
    return max(examples, key=lambda each: sum(could_take(plant_of(each), file) for file in files))


def ask(question: Question) -> int:
    """The option that the user picks. Where nobody can answer, an error that says how to."""
    if not sys.stdin.isatty():
        options = "; ".join(question.options)
        raise H2optError(f"{question.text} Give {question.how}. It could be: {options}.")
    say(question.text, *(f"{at:>4}  {text}" for at, text in enumerate(question.options, start=1)))
    while not 1 <= (number := typer.prompt("Number", type=int)) <= len(question.options):
        say(f"Give a number from 1 to {len(question.options)}.")
    return int(number) - 1


def with_inputs(
    text: str, plant: Plant[Any], matches: Sequence[Match], folder: Path
) -> tuple[str, list[str]]:
    """The study's text with these inputs, and what a reader should know of the changes."""
    # The first comment describes the bundled study's own data.
    text = re.sub(
        r"\A(#.*\n)+", "# The parameters are an example's. Set those of your plant.\n", text
    )
    entries = {
        each.input.name: {**each.settings, "file": _from(folder, each.settings["file"])}
        for each in matches
    }
    if plant.keys:
        return _in_components(text, plant, matches, entries)
    replaced = {name for each in matches for name in family(each.input.name)}
    kept = {k: v for k, v in tomllib.loads(text)["inputs"].items() if k not in replaced}
    lines = ["[inputs]", "# Paths start at this file. `h2opt inspect FILE` shows how one is read."]
    lines += [f"{name} = {inline_toml(entry)}" for name, entry in entries.items()]
    notes = []
    if kept:
        lines.append("# These are synthetic. Put your own files in their place.")
        lines += [f"{k} = {inline_toml({**v, 'repeat_year': True})}" for k, v in kept.items()]
        notes.append(f"Still synthetic, as no file was given: {', '.join(kept)}.")
    text = re.sub(
        r"(?ms)^\[inputs\].*?(?=^\[)", lambda _: "\n".join([*lines, "", ""]), text, count=1
    )

    for match in matches:
        states_height = match.input.name == "wind_speed" and match.record and match.record.height_m
        for name in (*match.input.replaces, *["sensor_height_m"] * bool(states_height)):
            text = re.sub(rf"(?m)^(?={name} =)", "# ", text)
        if match.input.name == "wind_speed" and not states_height:
            notes.append("The wind's file states no height. Set sensor_height_m to it.")
    return text, notes


def _in_components(
    text: str, plant: Plant[Any], matches: Sequence[Match], entries: dict[str, Any]
) -> tuple[str, list[str]]:
    """Each entry goes in its component's table. What it stands in for becomes a comment."""
    notes, tables = [], re.split(r"(?m)^(?=\[)", text)
    for match in matches:
        given = match.input
        component, keys = next(e for e in plant.keys.items() if given.name in e[1].values())
        key_of = {name: key for key, name in keys.items()}
        rivals = [e.name for e in plant.inputs if e.resource and e.resource == given.resource]
        at = next(i for i, e in enumerate(tables) if e.startswith(f"[components.{component}]"))
        for name in key_of.keys() & {given.name, *given.replaces, *rivals}:
            tables[at] = re.sub(rf"(?m)^(?={key_of[name]} =)", "# ", tables[at])
        tables[at] = f"{tables[at].rstrip()}\n{key_of[given.name]} = "
        tables[at] += f"{inline_toml(entries[given.name])}\n\n"
        if given.height and not (match.record and match.record.height_m):
            notes.append(f"The file of {given.name} states no height. Give it height_m.")
    text = "".join(tables)
    synthetic = [
        plant.keys[component][key]
        for component, table in tomllib.loads(text)["components"].items()
        for key, entry in table.items()
        if isinstance(entry, dict) and "synthetic" in entry
    ]
    if synthetic:
        notes.append(f"Still synthetic, as no file was given: {', '.join(synthetic)}.")
    return re.sub(
        r'(?m)^(\w+ = \{ synthetic = "[^"]+") \}', r"\1, repeat_year = true }", text
    ), notes


def described(matches: Sequence[Match], currency: str) -> Iterator[str]:
    """What was chosen for each input, in enough detail to see a mistake."""
    for match in matches:
        settings, record = match.settings, match.record
        yield f"  {match.input.name} = {settings['file']}, column {settings['column']}"
        if record is not None:
            first, last = (show(at, record.zone)[:10] for at in record.steps.edges[[0, -1]])
            span = "a year that repeats" if record.repeat_year else f"{first} to {last}"
            height = f" at {record.height_m:g} m" if record.height_m else ""
            unit = unit_label(match.input.unit, record.currency or currency)
            yield f"      {span}, mean {record.steps.mean():.4g} {unit}{height}"
        yield from (f"      {remark}" for remark in match.remarks)


def _from(folder: Path, file: str) -> str:
    """A path as the study file must give it."""
    path = Path(file)
    if not path.is_absolute():
        try:
            path = Path(os.path.relpath(path.resolve(), folder.resolve()))
        except ValueError:  # On another drive.
            path = path.resolve()
    return path.as_posix()
