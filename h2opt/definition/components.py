"""A study's `[components]`. Each key goes to the table that holds its like, as `NAME_key`."""

from collections.abc import Mapping
from typing import Any

import pandas as pd

from h2opt.definition.settings import StudySettings
from h2opt.definition.variables import Variable, parse_variable
from h2opt.errors import H2optError, unknown
from h2opt.simulator.parameters import Parameter
from h2opt.simulator.plant import Plant

_KIND = "kind"
_HOMES = ("inputs", "parameters", "variables", "by_year")
_NAMING = (*_HOMES, "what_if", "sweep", "uncertainty")


def _table(entry: Any, name: Any) -> Mapping[str, Any]:
    if not isinstance(entry, Mapping):
        raise H2optError(
            f'components.{name}: give a table with its kind and its keys, like {{ kind = "wind", '
            "mw = 20 }."
        )
    return entry


def kinds_of(components: Mapping[Any, Any]) -> dict[Any, Any]:
    """The kind that each name has."""
    for name, entry in components.items():
        if _KIND not in _table(entry, name):
            raise H2optError(f'components.{name}: it has no kind. Add one, like kind = "wind".')
    return {name: entry[_KIND] for name, entry in components.items()}


def with_keys_in_place(settings: StudySettings, plant: Plant[Any]) -> StudySettings:
    """The settings with every key moved, so that a component is left with its kind alone."""
    if all(entry.keys() == {_KIND} for entry in settings.components.values()):
        return settings
    tables = {home: dict(getattr(settings, home)) for home in _HOMES}
    for component, entry in settings.components.items():
        for key, value in entry.items():
            if key == _KIND or value is None:
                continue
            name, place = _name_of(key, component, plant), f"components.{component}.{key}"
            home = _home_of(value, name, place, component, plant)
            # A value beside a range is what a single simulation takes.
            for other in (e for e in _HOMES if name in getattr(settings, e)):
                if {home, other} != {"parameters", "variables"}:
                    raise H2optError(f"{place} is also given as {other}.{name}. Keep one.")
            tables[home][name] = value
    kinds = {name: {_KIND: kind} for name, kind in kinds_of(settings.components).items()}
    return settings.model_copy(update={**tables, "components": kinds})


def _name_of(key: Any, component: str, plant: Plant[Any]) -> str:
    keys = plant.keys[component]
    if key in keys:
        return keys[key]
    place = f"components.{component}"
    if key in plant.parameters:
        own = next((each for each, name in keys.items() if name == key), None)
        fix = f"Here it is just {own}." if own else "Put it under [parameters]."
        raise H2optError(f"{place}: {key} is a name in the whole plant. {fix}")
    if shorter := [each for each in keys if str(key).endswith(f"_{each}")]:
        raise H2optError(f"{place}: Unknown key {key!r}. Did you mean {max(shorter, key=len)!r}?")
    hint = f"`h2opt describe custom` lists each kind's. This one has: {', '.join(keys)}."
    raise H2optError(f"{place}: {unknown('key', key, keys, hint)}")


def _home_of(value: Any, name: str, place: str, component: str, plant: Plant[Any]) -> str:
    """The table for a value, a range, a path or a series. The value is checked under its place."""
    keys = {each: key for key, each in plant.keys[component].items()}
    series = {each.name: each for each in plant.inputs if each.name in keys}
    if name in series:
        if isinstance(value, int | float):
            level = [keys[each] for each in series[name].replaces[:1]]
            fix = f" For one value, write {level[0]} = {value:g}." if level else ""
            raise H2optError(f'{place}: it is a series, so give {{ file = "..." }}.{fix}')
        return "inputs"
    parameter = plant.parameters[name]
    if _is_path(value):
        return "by_year"
    if isinstance(value, pd.Series) or (
        isinstance(value, Mapping) and value.keys() & {"file", "series", "synthetic"}
    ):
        others = [keys[each.name] for each in series.values() if name in each.replaces]
        fixes = [f"Give a series as {others[0]}."] if others else []
        if parameter.yearly:
            fixes.append(f"A file of values by year goes under [by_year], as {name}.")
        raise H2optError(" ".join([f"{place}: it takes no series.", *fixes]))
    if _is_range(value, parameter):
        parse_variable(value, parameter, place)
        return "variables"
    parameter.check(value, place)
    return "parameters"


def _is_path(value: Any) -> bool:
    if isinstance(value, pd.Series):
        return pd.api.types.is_integer_dtype(value.index)
    return isinstance(value, Mapping) and any(str(key).isdigit() for key in value)


def _is_range(value: Any, parameter: Parameter) -> bool:
    is_listed = parameter.is_number and isinstance(value, list | tuple)
    return is_listed or isinstance(value, Mapping | Variable)


def changed_components(
    settings: Mapping[str, Any], changes: Any, plant: Plant[Any]
) -> dict[str, Any]:
    """A study's keys with components added, changed or removed. What is replaced is forgotten."""
    if not isinstance(changes, Mapping):
        raise H2optError("components: give a dict of the entries to change.")
    kinds = getattr(plant, "kinds", {})
    components, gone = {name: {_KIND: kind} for name, kind in kinds.items()}, set[str]()
    for name, entry in changes.items():
        keys = plant.keys.get(name, {})
        if entry is None:
            if components.pop(name, None) is None:
                raise H2optError(f"components: {unknown('component', name, kinds)}")
            gone.update(keys.values())
            continue
        entry = {**components.get(name, {}), **_table(entry, name)}
        is_other = entry.get(_KIND) != kinds.get(name)
        gone.update(each for key, each in keys.items() if is_other or key in entry)
        components[name] = entry
    if kinds and not components:
        raise H2optError("components: that would remove them all. Keep one, or start a new study.")
    kept = {home: {k: v for k, v in settings[home].items() if k not in gone} for home in _NAMING}
    baseline = tuple(name for name in settings["baseline"] if name not in gone)
    return {**settings, **kept, "components": components, "baseline": baseline}
