"""What the commands share: opening a study, choosing a folder, and printing."""

import json
import math
import os
import re
import shutil
import textwrap
from collections.abc import Iterable
from itertools import count
from pathlib import Path
from typing import TYPE_CHECKING, Any

import typer

import h2opt
from h2opt.definition.study_file import parse_toml
from h2opt.errors import H2optError, blamed_on
from h2opt.storage.files import STORE_NAME

if TYPE_CHECKING:
    import pandas as pd


def split_assignment(text: str, option: str) -> tuple[str, str]:
    """The two sides of NAME=VALUE."""
    name, _, value = (part.strip() for part in text.partition("="))
    if not name or not value:
        raise H2optError(f"{option} {text}: write NAME=VALUE, such as hydrogen_price_per_kg=6.")
    return name, value


def read_assignments(assignments: Iterable[str] | None) -> dict[str, Any]:
    """Each `--set` by name. Values are read as in a study file, or else as text."""
    values = {}
    for assignment in assignments or ():
        name, text = split_assignment(assignment, "--set")
        try:
            values[name] = parse_toml(f"value = {text}")["value"]
        except H2optError:
            values[name] = text
    return values


def open_study(study: str, assignments: Iterable[str] | None) -> "h2opt.Study":
    """The study with each `--set` applied."""
    opened, changes = h2opt.load(study), read_assignments(assignments)
    with blamed_on("--set"):
        return opened.set(**changes) if changes else opened


def output_folder(out: Path | None, name: str, *, overwrite: bool) -> Path:
    """`--out`, or else results/<name>, numbered on from any that is already there."""
    if out is not None:
        return out
    stem = re.sub(r"[^\w.-]+", "-", name).strip(".-")[:80] or "study"
    folders = (Path("results", stem if n == 1 else f"{stem}-{n}") for n in count(1))
    return next(folder for folder in folders if overwrite or not folder.exists())


def print_notes(notes: Iterable[str]) -> None:
    """Warnings, on standard error. They are wrapped only for a terminal."""
    width = shutil.get_terminal_size().columns if typer.get_text_stream("stderr").isatty() else 0
    for note in notes:
        text = f"Note: {note}"
        typer.echo(textwrap.fill(text, width, subsequent_indent="  ") if width else text, err=True)


def print_json(data: Any) -> None:
    """One object, on standard output."""
    typer.echo(json.dumps(data, indent=2, allow_nan=False))


def json_rows(table: "pd.DataFrame") -> list[dict[Any, Any]]:
    """A table with its index. JSON has no infinity or NaN, so those become null."""
    return [
        {k: None if isinstance(v, float) and not math.isfinite(v) else v for k, v in row.items()}
        for row in table.reset_index().to_dict("records")
    ]


def given(**options: Any) -> dict[str, Any]:
    """The options that the user did not leave out."""
    return {name: value for name, value in options.items() if value is not None}


def is_saved_result(name: str) -> bool:
    """Whether an argument names a store or its folder, and not a study."""
    # Path.is_file would raise on a name that is too long.
    return name.endswith(".sqlite") or os.path.isfile(Path(name, STORE_NAME))  # noqa: PTH113


def inline_toml(value: object) -> str:
    """A value as a study file writes it on one line."""
    if isinstance(value, dict):
        keys = (key if key.isascii() and key.isidentifier() else inline_toml(key) for key in value)
        pairs = map("{} = {}".format, keys, map(inline_toml, value.values()))
        return f"{{ {', '.join(pairs)} }}"
    if isinstance(value, str):
        text = json.dumps(value, ensure_ascii=False)
        return "".join(c if c.isprintable() else f"\\U{ord(c):08x}" for c in text)
    return json.dumps(value, default=str)


def say(*lines: str) -> None:
    """Print lines that quote a file, whose text must not steer the terminal."""
    typer.echo("\n".join("".join(c if c.isprintable() else " " for c in line) for line in lines))
