"""`h2opt simulate`."""

import json
from pathlib import Path
from typing import Annotated

import typer

from h2opt.cli import options
from h2opt.cli.common import json_rows, open_study, print_json, print_notes
from h2opt.formatting import json_numbers
from h2opt.storage.files import staged


def simulate(
    study: options.Study,
    assignments: options.Set = None,
    year: Annotated[
        int | None, typer.Option(metavar="YYYY", help="Show that year of the life, step by step.")
    ] = None,
    out: Annotated[
        Path | None, typer.Option(metavar="DIR", help="Save the KPIs and every step there.")
    ] = None,
    overwrite: options.Overwrite = False,
    as_json: options.Json = False,
) -> None:
    """Simulate one design, given with --set, and print all its KPIs and tables."""
    from h2opt.presentation.breakdowns import as_text
    from h2opt.presentation.summaries import summary, years_text

    opened = open_study(study, assignments)
    simulation = opened.simulate()
    if year is not None:
        simulation = simulation.year(year)
        opened = simulation.study
    figures, tables = {**simulation.design, **simulation.kpis}, dict(simulation.tables)
    if opened.horizon == "life":
        tables["years"] = simulation.years
    data = {
        "study": opened.name,
        "currency": opened.currency,
        "design": simulation.design,
        "kpis": json_numbers(simulation.kpis.to_dict()),
        "notes": simulation.notes,
        **{name: json_rows(table) for name, table in tables.items()},
    }
    if out is not None:
        files = ("simulation.json", "series.csv", *(f"{name}.csv" for name in tables))
        with staged(out, files, overwrite=overwrite) as stage:
            (stage / "simulation.json").write_text(json.dumps(data, indent=2), "utf-8")
            simulation.series.to_csv(stage / "series.csv")
            for name, table in tables.items():
                table.to_csv(stage / f"{name}.csv")
    if as_json:
        print_json(data)
    else:
        typer.echo(summary("One design", opened, figures, every_kpi=True) + "\n")
        for name in simulation.tables:
            typer.echo(as_text(simulation, name) + "\n")
        if "years" in tables:
            typer.echo(years_text(opened, simulation.years) + "\n")
    print_notes(simulation.notes)
