"""A plant's declarations as tables, for `describe`, `h2opt init` and the docs."""

import json
import math
from collections.abc import Iterable, Iterator, Mapping
from itertools import groupby
from typing import Any, NamedTuple, cast

import pandas as pd

from h2opt.definition.study_definition import StudyDefinition
from h2opt.errors import unknown
from h2opt.formatting import unit_label
from h2opt.simulator.parameters import Parameter, Value
from h2opt.simulator.plant import Plant
from h2opt.simulator.plants.registry import CUSTOM, find_plant

_BLANK: dict[str, Any] = {
    "kind": "",
    "value": None,
    "unit": "",
    "meaning": "",
    "searched": False,
    "min": math.nan,
    "max": math.nan,
    "default": None,
    **dict.fromkeys(("allowed", "better", "topic", "source"), ""),
}


class Section(NamedTuple):
    """A titled table of text."""

    title: str
    header: tuple[str, ...]
    rows: list[tuple[str, ...]]


def as_toml(value: Value) -> str:
    """A parameter's value as a study file writes it."""
    return f"{value:.12g}" if isinstance(value, int | float) else json.dumps(value)


def sections(plant: Plant[Any], values: Mapping[str, Value], currency: str) -> Iterator[Section]:
    """Inputs, parameters by topic with their `values`, presets and KPIs."""
    yield Section(
        "Inputs",
        ("name", "unit", "meaning"),
        [
            (
                each.name,
                unit_label(each.unit, currency),
                each.meaning + "; required" * each.required,
            )
            for each in plant.inputs
        ],
    )
    has_life = "life" in plant.horizons
    for title, parameters in groupby(plant.parameters.values(), lambda each: each.topic):
        yield Section(
            title or "Parameters",
            ("name", "value", "unit", "allowed", "meaning", "source"),
            [
                (
                    each.name,
                    as_toml(values[each.name]),
                    unit_label(each.unit, currency),
                    each.allowed + ("; by_year" if each.yearly and has_life else ""),
                    each.meaning,
                    each.source,
                )
                for each in parameters
            ],
        )
    yield Section(
        "Presets",
        ("name", "sets"),
        [
            (name, ", ".join(f"{k} = {as_toml(v)}" for k, v in changes.items()) or "the defaults")
            for name, changes in plant.presets.items()
        ],
    )
    yield Section(
        "KPIs",
        ("name", "unit", "better", "meaning"),
        [
            (each.name, unit_label(each.unit, currency), each.better or "", each.meaning)
            for each in plant.kpis
        ],
    )


def kinds(currency: str = "EUR") -> Iterator[Section]:
    """The keys of each kind of component, with their defaults."""
    for name, keys in cast(Any, find_plant(CUSTOM)).keys_by_kind().items():
        rows = []
        for key, each in keys.items():
            unit = unit_label(each.unit, currency)
            if isinstance(each, Parameter):
                allowed = each.allowed + "; by_year" * each.yearly
                rows.append((key, as_toml(each.default), unit, allowed, each.meaning, each.source))
            else:
                rows.append((key, "", unit, "a series", each.meaning, ""))
        header = ("name", "value", "unit", "allowed", "meaning", "source")
        yield Section(f'kind = "{name}"', header, list(rows))


def matching(tables: Iterable[Section], word: str) -> list[Section]:
    """The tables with only those rows that mention a word, in themselves or in their title."""
    tables = list(tables)
    shown = [
        table._replace(rows=rows)
        for table in tables
        if (rows := [r for r in table.rows if word.lower() in f"{table.title} {r}".lower()])
    ]
    if not shown:
        names = [row[0] for table in tables for row in table.rows]
        raise unknown("name", word, names, "Leave the word out to see them all.")
    return shown


def described(study: StudyDefinition, word: str) -> pd.DataFrame:
    """The entries of `sections` as one table, with numbers as numbers."""
    plant, rows = study.plant, []
    for table in matching(sections(plant, study.parameters, study.currency), word):
        kind = "parameter" if "value" in table.header else table.title.lower().removesuffix("s")
        for cells in table.rows:
            row: dict[str, Any] = {"kind": kind, **dict(zip(table.header, cells, strict=True))}
            name = row["name"]
            row.setdefault("meaning", f"Sets {row.get('sets')}")
            if kind == "parameter":
                default = plant.parameters[name].default
                row.update(value=study.parameters[name], default=default, topic=table.title)
                if (variable := study.variables.get(name)) and not variable.is_fixed:
                    row.update(searched=True, min=variable.min, max=variable.max)
            elif kind == "input":
                row["source"] = study.readings.origins.get(name, "")
            rows.append({**_BLANK, **row})
    return pd.DataFrame(rows).set_index("name")[list(_BLANK)]
