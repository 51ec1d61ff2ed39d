"""`h2opt describe`."""

import shutil
import textwrap
from typing import Annotated

import typer

from h2opt.cli.common import open_study, print_notes
from h2opt.definition.study_file import bundled_studies


def describe(
    study: Annotated[
        str | None,
        typer.Argument(metavar="[STUDY]", help="A study file, a bundled study or custom."),
    ] = None,
    word: Annotated[
        str, typer.Argument(metavar="[WORD]", help="Show only the entries that mention this.")
    ] = "",
) -> None:
    """List a study's inputs, parameters and KPIs; or, with no study, the bundled ones."""
    if study is None:
        typer.echo("Bundled studies. For a study's parameters and KPIs: h2opt describe STUDY\n")
        for name, path in bundled_studies().items():
            _entry(name, path.read_text("utf-8").splitlines()[0].lstrip("# "))
        typer.echo("\nFor the components of a plant of your own: h2opt describe custom")
        return

    from h2opt.definition.paths import path_text
    from h2opt.definition.study_definition import period
    from h2opt.presentation.reference import kinds, matching, sections
    from h2opt.simulator.plants.registry import CUSTOM

    if study == CUSTOM:
        typer.echo("The kinds of component, and the keys of each under [components.NAME].")
        for table in matching(kinds(), word):
            typer.echo(f"\n{table.title}")
            for key, value, unit, allowed, meaning, source in table.rows:
                default = word and source and f"Default: {source}"
                _entry(key, f"{value} {unit}".strip(), meaning, f"Allowed: {allowed}", default)
        return

    opened = open_study(study, None)
    plant = opened.model.plant
    shown = matching(sections(plant, opened.parameters, opened.currency), word)
    typer.echo(f"{opened.name}: {period(opened)}\n{plant.summary}")
    for table in shown:
        typer.echo(f"\n{table.title}")
        for row in table.rows:
            cells = dict(zip(table.header, row, strict=True))
            name = cells["name"]
            if (variable := opened.variables.get(name)) and not variable.is_fixed:
                cells["value"] = f"searched from {variable.min:g} to {variable.max:g}"
            if name in opened.settings.by_year:
                cells["value"] = path_text(opened.settings.by_year[name])
            parts = (
                f"{cells.get('value', '')} {cells.get('unit', '')}".strip(),
                cells.get("meaning", cells.get("sets")),
                cells.get("better") and f"{cells['better'].capitalize()} is better",
                cells.get("allowed") and f"Allowed: {cells['allowed']}",
                word and cells.get("source") and f"Default: {cells['source']}",
                name in opened.readings.origins and f"From: {opened.readings.origins[name]}",
            )
            _entry(name, *parts)
    print_notes(() if word else opened.notes)


def _entry(name: str, *parts: object) -> None:
    text = ". ".join(str(part).rstrip(".") for part in parts if part)
    width = max(shutil.get_terminal_size((120, 24)).columns, 60)
    indent = f"  {name:<30} "
    typer.echo(textwrap.fill(text, width, initial_indent=indent, subsequent_indent=" " * 33))
