"""From a study's `[inputs]` to aligned series, with each one's origin and repairs."""

import datetime as dt
import os
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import pandas as pd

from h2opt.definition.settings import StudySettings
from h2opt.errors import H2optError, blamed_on, unknown
from h2opt.simulator.parameters import Value
from h2opt.simulator.plant import Input, Inputs, Plant
from h2opt.simulator.series import Record, Source, align, load
from h2opt.simulator.series.clock import find_zone
from h2opt.simulator.series.values.units import currency_in, may_be_same_currency
from h2opt.simulator.settings import checked


@dataclass(frozen=True, eq=False)
class Readings:
    """A study's inputs as read, whole, before they are cut to its span and step."""

    records: Mapping[str, Record]
    origins: Mapping[str, str]
    notes: tuple[str, ...]
    are_forecasts: Mapping[str, bool]
    """For the inputs that say so themselves. Their dates decide for the others."""
    stated_parameters: Mapping[str, float]
    """Those that the inputs state. They replace defaults, but not what a study sets."""


def read_inputs(plant: Plant[Any], settings: StudySettings, folder: Path) -> Readings:
    """Read every file, series and synthetic stand-in that the study names."""
    declared = {each.name: each for each in plant.inputs}
    for name in settings.inputs:
        if name not in declared:
            raise H2optError(f"inputs: {unknown('input', name, declared)}")
    for each in plant.inputs:
        if each.required and each.name not in settings.inputs:
            raise H2optError(
                f'inputs: {each.name} is missing. Add {each.name} = {{ file = "..." }} under '
                f"[inputs]: {each.meaning}, in {each.unit}."
            )
    with blamed_on("timezone"):
        find_zone(settings.timezone)
    records, origins, notes, are_forecasts = {}, {}, [], {}
    for name, entry in settings.inputs.items():
        table = as_table(entry, name)
        if "synthetic" in table:
            table["series"], origins[name] = _synthetic(declared[name], table.pop("synthetic"))
            notes.append(f"inputs.{name} is synthetic, not measured. {origins[name]}")
            origins[name] = f"Synthetic. {origins[name]}"
        if "forecast" in table:
            are_forecasts[name] = table.pop("forecast")
            if not isinstance(are_forecasts[name], bool):
                raise H2optError(f"inputs.{name}.forecast: write true or false.")
        source = checked(Source, table, f"inputs.{name}")
        records[name] = load(
            source, declared[name].quantity, name=name, folder=folder, timezone=settings.timezone
        )
        origins.setdefault(name, records[name].origin)
        currency = settings.currency or plant.currency
        refuse_other_currency(f"inputs.{name}", records[name].currency, currency)
    heights = {declared[k].height: e.height_m for k, e in records.items() if e.height_m}
    heights.pop("", None)
    return Readings(records, origins, tuple(notes), are_forecasts, heights)


def refuse_other_currency(place: str, other: str | None, currency: str) -> None:
    """Raise if a file's prices are in another currency than the study's."""
    own = currency_in(currency)
    if own and other and not may_be_same_currency(own, other):
        raise H2optError(
            f"{place} is in {other}, but the study is in {own}. Set the input's "
            f"exchange_rate, or its scale, to the {own} that one {other} buys; or set the "
            "study's currency."
        )


def parameters_from(
    readings: Readings, plant: Plant[Any], settings: StudySettings
) -> dict[str, Value]:
    """The parameters that the inputs state, and that the study neither sets nor varies."""
    return {
        name: plant.parameters[name].check(value, f"{name}, as the inputs state it")
        for name, value in readings.stated_parameters.items()
        if name in plant.parameters and name not in {*settings.parameters, *settings.variables}
    }


def align_inputs(
    records: Mapping[str, Record],
    settings: StudySettings,
    step_minutes: int,
    *,
    keeps_gaps: bool = False,
) -> tuple[Inputs, tuple[str, ...]]:
    """The inputs on the study's clock, and every note on them."""
    zone = find_zone(settings.timezone)
    start, end = (_moment(getattr(settings, key), key, zone) for key in ("start", "end"))
    if start is not None and end is not None and start >= end:
        raise H2optError(f"start ({settings.start}) must come before end ({settings.end}).")
    if not records:
        empty = pd.DataFrame(index=pd.DatetimeIndex([], tz="UTC"))
        return Inputs(empty, step_minutes, zone), ()
    aligned = align(
        records,
        step_minutes=step_minutes,
        timezone=settings.timezone,
        start=start,
        end=end,
        keeps_gaps=keeps_gaps,
    )
    return Inputs(aligned.frame, step_minutes, zone), aligned.notes


def as_table(entry: Any, name: str) -> dict[str, Any]:
    """An entry of `[inputs]` in its long form."""
    if isinstance(entry, pd.Series | pd.DataFrame):
        return {"series": entry}
    if isinstance(entry, str | os.PathLike):
        return {"file": entry}
    if isinstance(entry, Mapping):
        if "synthetic" in entry and {"file", "series"} & set(entry):
            raise H2optError(f"inputs.{name}: give either a file or synthetic, not both.")
        return dict(entry)
    raise H2optError(
        f'inputs.{name}: give {{ file = "..." }} or a pandas Series, not a {type(entry).__name__}.'
    )


def _synthetic(declared: Input, name: object) -> tuple["pd.Series[float]", str]:
    if not isinstance(name, str) or name not in declared.synthetic:
        error = unknown("synthetic series", name, declared.synthetic)
        raise H2optError(f"inputs.{declared.name}: {error}")
    make = declared.synthetic[name]
    return make(), (make.__doc__ or name).splitlines()[0]


def _moment(text: str | None, key: str, zone: Any) -> pd.Timestamp | None:
    if text is None:
        return None
    try:
        moment = pd.Timestamp(dt.datetime.fromisoformat(text.strip()))
        if not 1700 <= moment.year <= 2250:
            raise ValueError
    except ValueError:
        raise H2optError(f"{key}: write {text!r} like 2019-01-31 or 2019-01-31T06:00.") from None
    if moment.tzinfo is None:
        return moment.tz_localize(zone, ambiguous=True, nonexistent="shift_forward")
    return moment
