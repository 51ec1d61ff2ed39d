"""`h2opt cash-flow`."""

import json
from pathlib import Path
from typing import Annotated

import typer

from h2opt.cli import options
from h2opt.cli.analysis_files import open_subject
from h2opt.cli.common import json_rows, print_json, print_notes
from h2opt.formatting import json_numbers
from h2opt.storage.files import staged

_FILES = ("cash_flow.json", "cash_flow.csv", "cash_flow.xlsx")


def cash_flow(
    subject: Annotated[
        str,
        typer.Argument(
            metavar="STUDY|RESULT",
            help="A study, whose design is given with --set, or the folder that a run saved.",
        ),
    ],
    assignments: options.Set = None,
    out: Annotated[
        Path | None,
        typer.Option(
            metavar="DIR", help="Save it there: as CSV, JSON, and a workbook in formulas."
        ),
    ] = None,
    overwrite: options.Overwrite = False,
    as_json: options.Json = False,
) -> None:
    """Print one design's cash flow year by year, with tax and debt."""
    import pandas as pd

    from h2opt.analysis.subject_design import free_variables
    from h2opt.presentation.cash_flow import FIGURES, cash_flow_text
    from h2opt.presentation.export import write_csv, write_workbook
    from h2opt.presentation.workbook.finance import FinanceSheets
    from h2opt.searches.result_data import ResultData

    opened = open_subject(subject, assignments)
    source = opened if isinstance(opened, ResultData) else opened.simulate()
    table, study = source.cash_flow, source.study
    kpis = source.best if isinstance(source, ResultData) else source.kpis
    figures = {name: kpis[name] for name in FIGURES if name in kpis}
    rows, notes = table.reset_index(), list(source.notes)
    if not isinstance(opened, ResultData) and (free := free_variables(opened)):
        notes.insert(
            0,
            f"{', '.join(free)}: these are the study's starting values, not an optimum. Give them "
            "with --set, or give the folder that a run saved.",
        )
    data = {
        "study": study.name,
        "currency": study.currency,
        "design": source.design,
        "kpis": json_numbers(figures),
        "cash_flow": json_rows(table),
        "notes": notes,
    }
    if out is not None:
        with staged(out, _FILES, overwrite=overwrite) as stage:
            (stage / "cash_flow.json").write_text(json.dumps(data, indent=2), "utf-8")
            write_csv(rows, stage / "cash_flow.csv")
            sheets = {"notes": pd.DataFrame({"note": notes}, dtype=object)}
            write_workbook(sheets, stage / "cash_flow.xlsx", FinanceSheets(study, source.design))
        typer.echo(f"Saved in {out}", err=True)
    if as_json:
        print_json(data)
    else:
        typer.echo(cash_flow_text(study, table, {**source.design, **figures}))
    print_notes(notes)
