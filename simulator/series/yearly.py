"""Read a value for each calendar year, from a table whose years run down or across."""

import re
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pyarrow as pa

from h2opt.errors import H2optError
from h2opt.simulator.series.cells import quoted
from h2opt.simulator.series.formats.files import open_table, path_of
from h2opt.simulator.series.formats.grid import Grid
from h2opt.simulator.series.formats.layout import Place, check_widths, find_table
from h2opt.simulator.series.formats.table import NoTableError, Table, listing, words
from h2opt.simulator.series.source import Source
from h2opt.simulator.series.tables.columns import Column, currency_of, with_units_lifted
from h2opt.simulator.series.tables.rows import chosen_rows
from h2opt.simulator.series.time.dates import is_date
from h2opt.simulator.series.values.decimals import is_missing, is_number, read_numbers, shown_mark
from h2opt.simulator.series.values.units import currency_in, unit_in_name

_MOST_ROWS = 5000
_DIGITS = r"(?:19|20|21)\d\d"
# As in 2028, FY2028, Cal 2028 and 2028E.
_LABEL = re.compile(rf"'?(?:[^\W\d]{{2,4}}[ -]?)?({_DIGITS})(?:[.,]0+| ?[a-z])?", re.IGNORECASE)
_GROUPED = re.compile(r"([12])[.,\s'](\d{3})(?:[.,]0+)?")
_HEADINGS = {"year", "years", "jahr", "annee", "an", "ano", "anno", "jaar", "ar", "rok", "leto"}


class Yearly(NamedTuple):
    """A column by year, as it was written. Years with a blank cell are left out."""

    values: dict[int, float | str]
    unit: str
    currency: str | None
    origin: str
    notes: list[str]


def read_yearly(source: Source, folder: Path, name: str, *, is_text: bool) -> Yearly:
    """The column that the settings name, or else the only one, or the one called `name`."""
    path = path_of(source, folder)
    try:
        table = open_table(path, source, lambda grid: Place(), _find_by_year)
    except NoTableError:
        raise H2optError(
            "found no years. Give a column or a row of them, written in full like 2028, with the "
            "values beside it."
        ) from None
    check_widths(table)
    table = with_units_lifted(chosen_rows(table, source))
    columns = [[table.label(at), *table.cells(at).to_pylist()] for at in range(len(table.names))]
    at_years = _years_among(columns)[0]
    at = _chosen(table, source, at_years, name, is_text=is_text)
    cells, notes = columns[at][1:], list(table.notes)
    values: Sequence[float | str | None] = [None if is_missing(each) else each for each in cells]
    if not is_text:
        values, said = _numbers(table, at, source)
        notes += said

    found: dict[int, float | str] = {}
    blank = []
    for line, cell, value in zip(table.lines, columns[at_years][1:], values, strict=True):
        if (year := _year(cell, is_headed=True)) is None:
            raise H2optError(
                f"line {line}: {quoted(cell)} is no year. Write it in full, like 2028."
            )
        if value is None:
            blank.append(str(year))
        elif found.setdefault(year, value) != value:
            raise H2optError(
                f"line {line}: {year} has two values. Give one for each year, or choose rows with "
                "where. A series by the month or the hour goes under [inputs]."
            )
    if not found:
        raise H2optError(f"the column {quoted(table.label(at))} has no values. Check column.")
    if blank and not is_text:
        notes.append(f"It has no value for {', '.join(blank)}, so the years around set it.")
    label = table.label(at)
    unit = "" if at in table.fractions else table.units.get(label) or _unit_in(label, name)
    if not (unit or source.unit or is_text) and (aside := re.search(r"[(\[](.+)[)\]]", label)):
        notes.append(
            f"{quoted(aside[1])} in its heading is no unit that h2opt knows, and is not converted."
        )
    currency = currency_in(source.unit or unit) or currency_of(
        table, Column(label, unit, (at,), unit)
    )
    origin = ", ".join(filter(None, [path.name, table.part, f"column {label!r}"]))
    return Yearly(found, unit, currency, origin, notes)


def _unit_in(label: str, name: str) -> str:
    """A column with the parameter's own name has its unit, and "price per t" is a price."""
    if words(label) == words(name):
        return ""
    unit = unit_in_name(label)
    return f"money/{unit}" if words(label)[-2:] == ["per", unit.lower()] else unit


def _year(cell: str, *, is_headed: bool) -> int | None:
    """The year in a cell. Only under a heading that says so can 2,028 be one."""
    if labelled := _LABEL.fullmatch(cell):
        return int(labelled[1])
    if is_headed and (grouped := _GROUPED.fullmatch(cell)):
        return _year(grouped[1] + grouped[2], is_headed=False)
    dated = re.search(rf"(?<!\d){_DIGITS}", cell) if is_date(cell) else None
    return int(dated[0]) if dated else None


def _is_headed(line: list[str]) -> bool:
    return any(not _HEADINGS.isdisjoint(words(cell)) and len(words(cell)) < 3 for cell in line)


def _years_among(lines: list[list[str]]) -> tuple[int, int]:
    """The row or column that holds the years, and how many it has.

    A demand of 2000 looks like a year too, so a heading decides first, and then the order.
    """
    counts = [sum(_year(c, is_headed=_is_headed(each)) is not None for c in each) for each in lines]
    full = [at for at, count in enumerate(counts) if 2 * count > max(counts)]
    at = next((at for at in full if _is_headed(lines[at])), full[0] if full else 0)
    return at, counts[at] if full else 0


def _find_by_year(grid: Grid, place: Place) -> Table:
    """The table with its years running down, as dates, which is what `find_table` looks for."""
    if len(grid) > _MOST_ROWS:
        raise H2optError("it has too many rows for a value a year. A series goes under [inputs].")
    top = place.top if place.header is None else place.header
    rows = [grid.row(at) for at in range(top, len(grid))]
    width = max(map(len, rows), default=0)
    columns = [[row[at] if at < len(row) else "" for row in rows] for at in range(width)]
    (across, in_row), (down, in_column) = _years_among(rows), _years_among(columns)
    if not in_column:
        raise NoTableError
    lines = grid.lines[top:]
    if in_row > in_column and (_is_headed(rows[across]) or not _is_headed(columns[down])):
        rows = [column[across:] for column in columns]
        lines, down, place = np.full(width, lines[across]), 0, Place()
    elif place.header is not None:
        place = Place(place.top - top, 0)
    else:
        place = place._replace(top=0)
    is_headed = _is_headed([cell for row in rows for cell in row[down : down + 1]])
    for row, line in zip(rows, lines, strict=True):
        for cell in row[down : down + 1]:
            if year := _year(cell, is_headed=is_headed):
                row[down] = f"{year}-01-01"
            elif is_number(cell) and any(row[:down] + row[down + 1 :]):
                raise H2optError(f"line {line}: {quoted(cell)} is no year. Write it like 2028.")
    cells = pa.array(rows, type=pa.list_(pa.string()))
    return find_table(Grid.of(cells, lines, grid.delimiter), place)


def _chosen(table: Table, source: Source, at_years: int, name: str, *, is_text: bool) -> int:
    if source.column is not None:
        if (at := table.find(source.column, "column")) == at_years:
            raise H2optError("column names the years. Name the values.")
        return at
    kinds = ("text",) if is_text else ("number", "empty")
    others = [at for at in range(len(table.names)) if at != at_years and table.sample(at)]
    fitting = [at for at in others if table.kinds[at] in kinds] or others
    named = [at for at in fitting if words(table.names[at])[: len(words(name))] == words(name)]
    if len(found := named or fitting) != 1:
        labels = listing([table.label(at) for at in found])
        raise H2optError(f"set column to one of {labels}." if found else "it holds only years.")
    return found[0]


def _numbers(table: Table, at: int, source: Source) -> tuple[list[float | None], list[str]]:
    values, notes = read_numbers(
        table.cells(at),
        table.lines,
        stated=source.decimal or table.decimal,
        missing=source.missing,
        elsewhere=lambda: shown_mark([c for n in range(len(table.names)) for c in table.sample(n)]),
        delimiter=table.delimiter,
    )
    return [None if np.isnan(each) else each for each in values.tolist()], notes
