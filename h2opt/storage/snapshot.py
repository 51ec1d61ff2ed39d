"""A study as plain JSON data, resolved so that later defaults cannot change it."""

from collections.abc import Mapping
from copy import deepcopy
from dataclasses import replace
from pathlib import Path
from typing import Any

import pandas as pd

from h2opt.definition.inputs import read_inputs
from h2opt.definition.paths import YearlyPath
from h2opt.definition.scenarios import ScenarioSettings, align_study
from h2opt.definition.settings import StudySettings
from h2opt.definition.study_definition import resolve_parameters
from h2opt.definition.timeline import Timeline
from h2opt.evaluation.runnable_study import RunnableStudy
from h2opt.searches.result_data import plain, snapshot_search
from h2opt.simulator.plant import Inputs
from h2opt.simulator.settings import checked
from h2opt.storage.stored_plant import describe_plant, restore_objective, restore_plant

_FORECASTS = "_of_forecasts"


def snapshot_study(study: RunnableStudy) -> dict[str, Any]:
    """Everything about a study except the numbers of its aligned inputs."""
    timeline, paths = study.aligned.timeline, study.settings.by_year
    snapshot = {
        "settings": {
            "name": study.name,
            "plant": describe_plant(study.model.plant),
            "preset": study.settings.preset,
            "currency": study.currency,
            "step_minutes": study.model.inputs.step_minutes,
            "timezone": study.settings.timezone,
            "horizon": study.horizon,
            **_optional(study),
            "parameters": plain(study.parameters),
            "variables": {name: each.as_table() for name, each in study.variables.items()},
            "what_if": {name: each.as_table() for name, each in study.what_if.items()},
            "search": snapshot_search(study.search),
        },
        "given": list(study.settings.parameters),
        **_first_steps(timeline),
        "origins": dict(study.readings.origins),
        "input_notes": list(study.input_notes),
    }
    if stated := _stated(study):
        snapshot["stated"] = stated
    if files := {name: [each.origin, each.notes] for name, each in paths.items() if each.origin}:
        snapshot["path_files"] = files
    if own := _own_inputs(study):
        snapshot["scenario_inputs"] = {
            name: {"table": table, **_first_steps(each)} for name, (table, each) in own.items()
        }
    return snapshot


def _stated(study: RunnableStudy) -> dict[str, dict[str, Any]]:
    """What the inputs' files stated, as settings that say the same of their stored values."""
    stated: dict[str, dict[str, Any]] = {}
    for name, record in study.readings.records.items():
        if record.height_m:
            stated[name] = {"height_m": record.height_m}
        elif record.currency:
            stated[name] = {"unit": record.unit.replace("money", record.currency)}
    return stated


def _optional(study: RunnableStudy) -> dict[str, Any]:
    """The paths and analyses that the study declares. A scenario's inputs go in their own table."""
    settings = study.settings
    scenarios = dict(checked(ScenarioSettings, settings.scenarios)) if settings.scenarios else {}
    if scenarios:
        scenarios["named"] = {
            each.name: {
                **{key: each.changes[key] for key in ("start", "end") if key in each.changes},
                "parameters": each.parameters,
                "weight": each.weight,
                **({"by_year": each.paths} if each.paths else {}),
            }
            for each in study.aligned.named
        }
    keys = ("first_year", "by_year", "sweep", "uncertainty", "baseline")
    declared = {key: getattr(settings, key) for key in keys}
    if study.plant.source_sha256 is None:  # A user's kind is described with the plant.
        declared["components"] = {
            k: {"kind": e} for k, e in getattr(study.plant, "kinds", {}).items()
        }
    return {key: plain(v) for key, v in {**declared, "scenarios": scenarios}.items() if v}


def _own_inputs(study: RunnableStudy) -> dict[str, tuple[str, Timeline]]:
    """The named scenarios with a span or inputs of their own, and the tables that hold those."""
    named = enumerate(study.aligned.named, start=1)
    return {each.name: (f"scenario_{at}", each.timeline) for at, each in named if each.changes}


def _parts(timeline: Timeline) -> dict[str, Inputs]:
    """Its record and its forecasts, by the ending that their table and their first step have."""
    parts = {"": timeline.record, _FORECASTS: timeline.forecasts}
    return {ending: each for ending, each in parts.items() if each is not None}


def _first_steps(timeline: Timeline) -> dict[str, str | None]:
    return {
        f"first_step{ending}": each.index[0].isoformat() if len(each) else None
        for ending, each in _parts(timeline).items()
    }


def snapshot_tables(study: RunnableStudy) -> dict[str, dict[str, Any]]:
    """The numbers that a snapshot leaves out: tables of named arrays."""
    return {
        table + ending: {str(name): inputs[str(name)] for name in inputs.frame.columns}
        for table, timeline in [("inputs", study.aligned.timeline), *_own_inputs(study).values()]
        for ending, inputs in _parts(timeline).items()
    }


def _inputs(
    tables: Mapping[str, Mapping[str, Any]], table: str, firsts: Mapping[str, Any], minutes: int
) -> dict[str, Any]:
    """The `[inputs]` that give a stored timeline again."""
    step, found = pd.Timedelta(minutes=minutes), {}
    for ending in ("", _FORECASTS):
        for name, values in tables.get(table + ending, {}).items():
            index = pd.date_range(firsts[f"first_step{ending}"], periods=len(values), freq=step)
            found[name] = {"series": pd.Series(values, index), "forecast": bool(ending)}
    return found


def restore_study(
    snapshot: Mapping[str, Any],
    tables: Mapping[str, Mapping[str, Any]],
    kind: type[RunnableStudy],
    *notes: str,
) -> RunnableStudy:
    """The study of a snapshot, on its stored inputs. All that it computes will carry `notes`."""
    settings: dict[str, Any] = deepcopy({**snapshot["settings"], "plant": None})
    settings["search"]["objective"] = restore_objective(settings["search"]["objective"])
    step_minutes = settings["step_minutes"]
    settings["inputs"] = _inputs(tables, "inputs", snapshot, step_minutes)
    for name, stated in snapshot.get("stated", {}).items():
        settings["inputs"][name] |= stated
    for name, (origin, said) in snapshot.get("path_files", {}).items():
        by_year = {int(year): value for year, value in settings["by_year"][name].items()}
        settings["by_year"][name] = YearlyPath(by_year, origin, tuple(said))
    for name, own in snapshot.get("scenario_inputs", {}).items():
        series = _inputs(tables, own["table"], own, step_minutes)
        dropped = dict.fromkeys(settings["inputs"])
        settings["scenarios"]["named"][name]["inputs"] = {**dropped, **series}
    plant = settings["plant"] = restore_plant(snapshot["settings"])
    # Only what the user set, or what a default no longer gives, so that presets still switch.
    stored = {k: plant.parameters.find(k).check(v) for k, v in settings.pop("parameters").items()}
    choices = {name: stored[name] for name in plant.implied if name in snapshot["given"]}
    usual = StudySettings(preset=settings["preset"], parameters=choices)
    read = read_inputs(plant, StudySettings(**settings), Path.cwd())
    defaults = {**resolve_parameters(plant, usual, {}), **read.stated_parameters}
    settings["parameters"] = {
        name: value
        for name, value in stored.items()
        if (name in snapshot["given"] or value != defaults[name])
        and name not in settings.get("by_year", ())
    }
    notes = tuple(dict.fromkeys([*notes, *snapshot["input_notes"]]))
    readings = replace(read, origins=snapshot["origins"], notes=notes)
    # Aligning series that were aligned already has nothing to add to the notes.
    aligned = align_study(plant, checked(StudySettings, settings), readings, Path.cwd())
    return kind.assemble(settings, Path.cwd(), readings, aligned._replace(notes=notes))
