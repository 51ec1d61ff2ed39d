"""A study's `[by_year]`: parameters that follow a path over the plant's life."""

import os
import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from h2opt.definition.inputs import refuse_other_currency
from h2opt.definition.settings import EARLIEST_YEAR, LATEST_YEAR, StudySettings
from h2opt.errors import H2optError, blamed_on, unknown
from h2opt.simulator.parameters import Parameter, Value
from h2opt.simulator.plant import Plant
from h2opt.simulator.series import Source
from h2opt.simulator.series.values.units import parse_unit
from h2opt.simulator.settings import checked

_FILE_KEYS = (
    *("file", "sheet", "column", "where", "header_row", "skip_rows"),
    *("unit", "decimal", "missing", "encoding", "scale", "exchange_rate"),
)
_SECONDS_PER_YEAR = 8760 * 3600


@dataclass(frozen=True)
class YearlyPath:
    """A parameter's value in some calendar years, in order, with any notes on reading it."""

    by_year: Mapping[int, Value]
    origin: str = ""
    notes: tuple[str, ...] = ()

    def at(self, year: int) -> Value:
        """Numbers run straight between the years, and a choice holds until the next.

        Both are level before the first year and after the last.
        """
        years, values = list(self.by_year), list(self.by_year.values())
        if isinstance(values[0], str):
            return values[max(int(np.searchsorted(years, year, side="right")) - 1, 0)]
        return float(np.interp(year, years, np.array(values, dtype=float)))


def parse_paths(
    given: Mapping[str, Any], plant: Plant[Any], settings: StudySettings, folder: Path
) -> dict[str, YearlyPath]:
    """Each entry as a path. One that is a path already is not read again."""
    if given and settings.first_year is None:
        raise H2optError(
            "by_year needs first_year, the calendar year of the first year of operation. Add it "
            "above the study's first table, like first_year = 2028."
        )
    paths, currency = {}, settings.currency or plant.currency
    for name, entry in given.items():
        parameter, place = plant.parameters.find(name, "by_year"), f"by_year.{name}"
        if not parameter.yearly:
            raise H2optError(f"{place}: {_why_not(parameter, plant)}")
        if isinstance(entry, str | os.PathLike) and Path(entry).suffix[1:].isalpha():
            entry = {"file": entry}
        if isinstance(entry, Mapping) and "file" in entry:
            entry = _from_file(entry, parameter, folder, currency)
        if not isinstance(entry, YearlyPath):
            entry = YearlyPath(_by_year(entry, place))
        checked_values = {
            year: parameter.check(value, f"{place}, in {year}")
            for year, value in sorted(entry.by_year.items())
        }
        paths[name] = YearlyPath(checked_values, entry.origin, entry.notes)
    return paths


def _why_not(parameter: Parameter, plant: Plant[Any]) -> str:
    if "capex" in parameter.name:
        later = [
            k for k in ("stack_cost_share", "battery_replacement_share") if k in plant.parameters
        ]
        hint = f" For the price of replacements, give {' or '.join(later)} a path." * bool(later)
        return f"the investment is paid once, so it cannot change from year to year.{hint}"
    return (
        "it cannot change from year to year. Set it under [parameters]. `h2opt describe STUDY "
        "by_year` lists those that can."
    )


def _by_year(entry: Any, place: str) -> dict[int, Any]:
    if isinstance(entry, pd.DataFrame) and entry.shape[1] == 1:
        entry = entry.iloc[:, 0]
    if not isinstance(entry, Mapping | pd.Series) or not len(entry):
        raise H2optError(
            f'{place}: give values by year, like {{ 2028 = 8, 2038 = 6 }}, or {{ file = "..." }}. '
            "One value for every year goes under [parameters]."
        )
    found = {}
    for key, value in entry.items():
        if (year := _year(key, place)) in found:
            raise H2optError(
                f"{place}: {year} has two values. Give one for each year. A series by the month or "
                "the hour goes under [inputs]."
            )
        found[year] = value
    return found


def _year(key: Any, place: str) -> int:
    text = str(getattr(key, "year", key)).strip().removesuffix(".0")
    if not re.fullmatch(r"\d{1,9}", text):
        hint = " With it, give file too." * (text in _FILE_KEYS)
        raise H2optError(f"{place}: {key!r} is no year. Write it like 2028.{hint}")
    if not EARLIEST_YEAR <= (year := int(text)) <= LATEST_YEAR:
        meant = 2000 + year if 20 < year < 100 else 2028
        raise H2optError(f"{place}: {text} is no calendar year. Write it in full, like {meant}.")
    return year


def _from_file(
    entry: Mapping[str, Any], parameter: Parameter, folder: Path, currency: str
) -> YearlyPath:
    # Imported here so that a study with no files does not load the readers.
    from h2opt.simulator.series.yearly import read_yearly

    place = f"by_year.{parameter.name}"
    for key in entry.keys() - _FILE_KEYS:
        raise H2optError(f"{place}: {unknown('key', key, _FILE_KEYS)}")
    source = checked(Source, entry, place)
    with blamed_on(f"{place}: {source.file}"):
        found = read_yearly(source, folder, parameter.name, is_text=not parameter.is_number)
        values: Mapping[int, Value] = found.values
        if parameter.is_number:
            factor = _conversion(source.unit or found.unit, parameter)
            factor *= source.scale * (source.exchange_rate or 1)
            values = {year: factor * float(each) for year, each in found.values.items()}
    if source.scale == 1 and source.exchange_rate is None and "money" in parameter.unit:
        refuse_other_currency(place, found.currency, currency)
    return YearlyPath(values, found.origin, tuple(f"{place}: {note}" for note in found.notes))


def _conversion(written: str, parameter: Parameter) -> float:
    """What turns a column's values into the parameter's unit."""
    given, own = parse_unit(written), parse_unit(parameter.unit)
    if not parameter.unit and written in ("%", "fraction"):
        return 0.01 if written == "%" else 1.0
    if not written or written == parameter.unit or (given is None and own is None):
        return 1.0
    if given is None or own is None or given.quantity != own.quantity:
        wanted = f"in {parameter.unit}" if parameter.unit else "a plain number"
        raise H2optError(
            f"the column is in {written}, but {parameter.name} is {wanted}. Check column, or set "
            f'unit = "{parameter.unit or "fraction"}" and give scale.'
        )
    return given.factor_at(_SECONDS_PER_YEAR) / own.factor_at(_SECONDS_PER_YEAR)


def path_text(path: YearlyPath) -> str:
    """Its values by year, as in "2028: 8, 2038: 6"."""
    values = path.by_year.items()
    return ", ".join(f"{year}: {v if isinstance(v, str) else f'{v:.6g}'}" for year, v in values)


def path_notes(paths: Mapping[str, YearlyPath], years: range) -> Iterator[str]:
    """How each path was read, and where one misses the life altogether."""
    for name, path in paths.items():
        yield from path.notes
        first, last = min(path.by_year), max(path.by_year)
        if last < years[0] or first > years[-1]:
            yield (
                f"by_year.{name} runs from {first} to {last}, but the life from {years[0]} to "
                f"{years[-1]}, so every year has its nearest value. Check first_year."
            )
