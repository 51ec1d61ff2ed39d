"""A result's tables for spreadsheets, where no text can become a formula."""

import codecs
import os
from collections.abc import Callable, Iterator, Mapping
from functools import partial
from itertools import chain
from pathlib import Path
from typing import Any

import pandas as pd

from h2opt.definition.paths import path_text
from h2opt.definition.study_definition import period
from h2opt.errors import H2optError, unknown
from h2opt.formatting import unit_label
from h2opt.presentation.summaries import headline
from h2opt.presentation.workbook.book import FORMULA_START, Book, new_book, printable
from h2opt.presentation.workbook.finance import FinanceSheets
from h2opt.searches.result_data import ResultData, objective_columns, statistics
from h2opt.storage.files import as_path, staged

_SHEET_ROWS = 1_048_575
_CHUNK_ROWS = 50_000


def _best(result: ResultData) -> pd.DataFrame:
    plant, study = result.study.model.plant, result.study
    meanings = {name: (each.unit, each.meaning) for name, each in plant.parameters.items()}
    meanings.update({each.name: (each.unit, each.meaning) for each in study.model.kpis})
    meanings.update({each.name: (each.unit, each.meaning) for each in statistics(result)})
    for name, goal in zip(objective_columns(len(result.goals)), result.goals, strict=True):
        meanings[name] = goal.unit, f"Minimised: {'minus ' * (goal.sign < 0)}{goal.label}"
    rows = ((str(name), value, *meanings[str(name)]) for name, value in result.best.items())
    return pd.DataFrame(
        [(name, value, unit_label(unit, study.currency), text) for name, value, unit, text in rows],
        columns=["name", "value", "unit", "meaning"],
    )


def _why_no_cash_flow(result: ResultData) -> str:
    try:
        _ = result.cash_flow
    except H2optError as error:
        return str(error)
    return ""


def _about(result: ResultData) -> pd.DataFrame:
    study = result.study
    rows = [
        ("study", study.name),
        ("period", period(study)),
        ("search", headline(result)),
        ("seed", str(result.settings.seed)),
        *(("constraint", text) for text in result.settings.constraints),
        *(("note", note) for note in result.notes),
        *((f"inputs.{name}", origin) for name, origin in study.readings.origins.items()),
        *((f"by_year.{k}", path_text(each)) for k, each in study.settings.by_year.items()),
        *((f"{name} version", version) for name, version in result.versions.items()),
    ]
    if "npv" in result.best and (reason := _why_no_cash_flow(result)):
        rows.append(("no cash flow", reason))
    return pd.DataFrame(rows, columns=["item", "text"])


def _parameters(result: ResultData) -> pd.DataFrame:
    study, table = result.study, result.study.model.plant.parameters
    values = {**study.parameters, **result.design}
    return pd.DataFrame(
        {
            "name": name,
            "value": values[name] if each.is_number else None,
            "text": "" if each.is_number else str(values[name]),
            "unit": unit_label(each.unit, study.currency),
            "searched": name in study.variables and not study.variables[name].is_fixed,
            "meaning": each.meaning,
        }
        for name, each in table.items()
    )


def _inputs(result: ResultData) -> pd.DataFrame:
    inputs = result.study.model.inputs
    return inputs.frame.set_axis(inputs.index.tz_localize(None)).reset_index(names="time_utc")


TABLES: Mapping[str, Callable[[ResultData], pd.DataFrame]] = {
    "about": _about,
    "best": _best,
    "cash_flow": lambda result: result.cash_flow.reset_index(),
    "years": lambda result: result.years.reset_index(),
    "front": lambda result: result.front,
    "evaluations": lambda result: result.evaluations,
    "history": lambda result: result.history.assign(seconds=result.seconds),
    "parameters": _parameters,
    "inputs": _inputs,
}


def _own_tables(result: ResultData) -> dict[str, Callable[[ResultData], pd.DataFrame]]:
    """The plant's. They are simulated today, so they would not fit an earlier model's figures."""

    def table(name: str, result: ResultData) -> pd.DataFrame:
        return result.simulate().tables[name].reset_index()

    names = () if result.is_outdated else result.study.model.plant.breakdowns
    return {name: partial(table, name) for name in names}


def export(
    result: ResultData, path: str | os.PathLike[str], *, table: str | None, overwrite: bool
) -> Path:
    """Write the kind of file that the path's ending names, whole or not at all."""
    file = as_path(path, "path")
    kind = file.suffix.lower()
    if kind not in (".csv", ".xlsx", ".log"):
        raise H2optError(
            f"{file}: end the name with .xlsx for a workbook, .csv for a table, or .log for Optuna."
        )
    tables = {**TABLES, **_own_tables(result)}
    if table is not None and table not in tables:
        raise unknown("table", table, tables)
    if table is not None and kind == ".log":
        raise H2optError("table: an Optuna study always holds the evaluations. Leave it out.")
    with staged(file.parent, [file.name], overwrite=overwrite) as stage:
        if kind == ".csv":
            write_csv(tables[table or "evaluations"](result), stage / file.name)
        elif kind == ".xlsx" and table:
            write_workbook({table: tables[table](result)}, stage / file.name)
        elif kind == ".xlsx":
            has_money = not _why_no_cash_flow(result)
            left_out = {
                "front": len(result.goals) < 2,
                "inputs": not len(result.study.model.inputs),
                "cash_flow": True,  # The one in formulas takes its place.
                "years": not (has_money and result.study.horizon == "life"),
            }
            sheets = {name: each(result) for name, each in tables.items() if not left_out.get(name)}
            finance = FinanceSheets(result.study, result.design) if has_money else None
            write_workbook(sheets, stage / file.name, finance)
        else:
            from h2opt.presentation.optuna_export import write_journal

            write_journal(result, stage / file.name)
    return file


def _inert(text: object) -> str:
    return FORMULA_START.sub(r"\1'", printable(str(text)))


def _chunks(table: pd.DataFrame) -> Iterator[pd.DataFrame]:
    return (table.iloc[at : at + _CHUNK_ROWS] for at in range(0, len(table) or 1, _CHUNK_ROWS))


def write_csv(table: pd.DataFrame, file: Path) -> None:
    """Write a table without its index. Text that could start a formula gets an apostrophe."""
    import pyarrow as pa
    from pyarrow import csv

    def column(values: "pd.Series[Any]") -> Any:
        if values.dtype.kind in "biuf":
            return pa.array(values.to_numpy(), from_pandas=True)
        codes, texts = pd.factorize(values.astype(str).where(values.notna(), ""))
        return pa.array(map(_inert, texts), pa.string()).take(codes)

    names = [_inert(name) for name in table.columns]
    texts = (values.unique() for _, values in table.items() if values.dtype.kind == "O")
    with file.open("wb") as stream:
        # Excel needs this mark to read UTF-8. It trips other programs, so ASCII goes without.
        if not all(str(text).isascii() for text in chain(names, *texts)):
            stream.write(codecs.BOM_UTF8)
        for number, chunk in enumerate(_chunks(table)):
            arrays = pa.table([column(values) for _, values in chunk.items()], names=names)
            csv.write_csv(arrays, stream, csv.WriteOptions(include_header=not number))


def write_workbook(
    tables: Mapping[str, pd.DataFrame], file: Path, finance: FinanceSheets | None = None
) -> None:
    """Write a sheet per table, and further sheets for a table longer than Excel allows."""
    with new_book(file) as book:
        if finance:
            finance.write(book)
        for name, table in tables.items():
            for part, first in enumerate(range(0, len(table) or 1, _SHEET_ROWS), start=1):
                sheet = book.workbook.add_worksheet(name if part == 1 else f"{name} {part}")
                _fill(book, sheet, table.iloc[first : first + _SHEET_ROWS])


def _fill(book: Book, sheet: Any, table: pd.DataFrame) -> None:
    for at, (name, values) in enumerate(table.head(200).items()):
        longest = max(map(len, map(str, values)), default=0) if values.dtype.kind in "OM" else 12
        sheet.set_column(at, at, min(max(longest, len(str(name))) + 3, 100))
        book.write(sheet, 0, at, str(name), bold=True)
    sheet.freeze_panes(1, 0)
    rows = chain.from_iterable(
        zip(*(values.tolist() for _, values in chunk.items()), strict=True)
        for chunk in _chunks(table)
    )
    for number, row in enumerate(rows, start=1):
        for at, value in enumerate(row):
            book.write(sheet, number, at, value)
