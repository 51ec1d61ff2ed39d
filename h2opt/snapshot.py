"""A study and a search as plain JSON data, resolved so that later defaults cannot change them."""

from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

import pandas as pd

from h2opt.inputs import read_inputs
from h2opt.result import Result
from h2opt.searches.settings import SearchSettings
from h2opt.settings import StudySettings
from h2opt.stored_plant import describe_plant, restore_plant
from h2opt.study import Study, resolve_parameters


def plain(value: Any) -> Any:
    """JSON data for a setting. A function, which cannot be stored, leaves its name."""
    if isinstance(value, Result):
        value = value.front[list(value.study.variables)]
    if isinstance(value, pd.DataFrame):
        value = value.to_dict("records")
    if isinstance(value, Mapping | pd.Series):
        return {str(key): plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [plain(item) for item in value]
    if callable(value):
        return f"function {getattr(value, '__name__', type(value).__name__)}"
    return value.tolist() if hasattr(value, "tolist") else value


def snapshot_search(settings: SearchSettings) -> dict[str, Any]:
    """Every setting of a search."""
    return {key: plain(value) for key, value in settings}


def snapshot_study(study: Study) -> dict[str, Any]:
    """Everything about a study except the numbers of its aligned inputs."""
    inputs = study.model.inputs
    return {
        "settings": {
            "name": study.name,
            "plant": describe_plant(study.model.plant),
            "preset": study.settings.preset,
            "currency": study.currency,
            "step_minutes": inputs.step_minutes,
            "timezone": study.settings.timezone,
            "parameters": plain(study.parameters),
            "variables": {name: each.as_table() for name, each in study.variables.items()},
            "what_if": {name: each.as_table() for name, each in study.what_if.items()},
            "search": snapshot_search(study.search),
        },
        "given": list(study.settings.parameters),
        "first_step": inputs.index[0].isoformat() if len(inputs) else None,
        "origins": dict(study.readings.origins),
        "input_notes": list(study.input_notes),
    }


def snapshot_tables(study: Study) -> dict[str, dict[str, Any]]:
    """The numbers that a snapshot leaves out: tables of named arrays."""
    inputs = study.model.inputs
    return {"inputs": {str(name): inputs[str(name)] for name in inputs.frame.columns}}


def restore_study(snapshot: Mapping[str, Any], tables: Mapping[str, Mapping[str, Any]]) -> Study:
    """The study of a snapshot, on its stored inputs."""
    settings = dict(snapshot["settings"])
    step = pd.Timedelta(minutes=settings["step_minutes"])
    settings["inputs"] = {
        name: pd.Series(
            values, pd.date_range(snapshot["first_step"], periods=len(values), freq=step)
        )
        for name, values in tables.get("inputs", {}).items()
    }
    plant = settings["plant"] = restore_plant(settings["plant"])
    # Only what the user set, or what a default no longer gives, so that presets still switch.
    stored = {k: plant.parameters[k].check(v) for k, v in settings.pop("parameters").items()}
    defaults = resolve_parameters(plant, StudySettings(preset=settings["preset"]), {})
    settings["parameters"] = {
        name: value
        for name, value in stored.items()
        if name in snapshot["given"] or value != defaults[name]
    }
    read = read_inputs(plant, StudySettings(**settings), Path.cwd())
    readings = replace(read, origins=snapshot["origins"], notes=tuple(snapshot["input_notes"]))
    return Study.assemble(settings, Path.cwd(), readings)
