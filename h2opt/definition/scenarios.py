"""A study's `[scenarios]`: the years of its record, named cases, and draws of a parameter."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from itertools import product
from pathlib import Path
from typing import Any, Literal, NamedTuple

import numpy as np
import pandas as pd
from pydantic import Field

from h2opt.definition.inputs import Readings, as_table, parameters_from, read_inputs
from h2opt.definition.paths import YearlyPath, parse_paths
from h2opt.definition.settings import Moment, StudySettings
from h2opt.definition.sweep_axes import parse_axis
from h2opt.definition.timeline import SLACK, Timeline, whole_years
from h2opt.definition.timeline_alignment import align_timeline
from h2opt.errors import H2optError, blamed_on
from h2opt.formatting import describe_values
from h2opt.simulator.parameters import Value, to_number
from h2opt.simulator.plant import Inputs, Plant
from h2opt.simulator.settings import Settings, Whole, checked

MOST_SCENARIOS = 1000


class ScenarioSettings(Settings):
    """The `[scenarios]` table. See docs/scenarios.md."""

    years: Any = False
    first_month: Whole = Field(default=1, ge=1, le=12)
    named: dict[str, Any] = Field(default_factory=dict)
    draws: dict[str, Any] = Field(default_factory=dict)
    statistic: Literal["mean", "worst", "quantile", "cvar"] = "mean"
    share: float = Field(default=0.2, gt=0, le=1)


class _Named(Settings):
    start: Moment = None
    end: Moment = None
    inputs: dict[str, Any] = Field(default_factory=dict)
    parameters: dict[str, Any] = Field(default_factory=dict)
    by_year: dict[str, Any] = Field(default_factory=dict)
    weight: float = Field(default=1, gt=0, le=1e15)


@dataclass(frozen=True, eq=False)
class Scenario:
    """One case. `changes` are the study's keys that give it its `inputs`."""

    name: str
    weight: float
    parameters: Mapping[str, Value]
    changes: Mapping[str, Any]
    readings: Readings
    timeline: Timeline
    paths: Mapping[str, YearlyPath] = field(default_factory=dict)
    """Those of its own. They and its `parameters` take the place of the study's."""

    @property
    def inputs(self) -> Inputs:
        """Those of its period."""
        return self.timeline.period


class Aligned(NamedTuple):
    """A study's inputs on its clock, the notes on them, and its scenarios.

    `named` are the named scenarios before they are split into years and draws.
    """

    timeline: Timeline
    notes: tuple[str, ...]
    named: tuple[Scenario, ...] = ()
    scenarios: tuple[Scenario, ...] = ()
    scenario_notes: tuple[str, ...] = ()

    @property
    def inputs(self) -> Inputs:
        """Those of the study's period."""
        return self.timeline.period


def horizon_of(plant: Plant[Any], settings: StudySettings) -> str:
    """A study's own horizon, or else the life if it has paths, or else its plant's usual one."""
    named = settings.scenarios.get("named")
    cases = named.values() if isinstance(named, Mapping) else ()
    has_paths = settings.by_year or any(isinstance(e, Mapping) and e.get("by_year") for e in cases)
    return settings.horizon or ("life" if has_paths else plant.horizons[0])


def align_study(
    plant: Plant[Any], settings: StudySettings, readings: Readings, folder: Path
) -> Aligned:
    """Align the inputs, and make a scenario of every combination of named case, year and draw."""
    timeline, notes = _aligned(plant, settings, readings)
    if not settings.scenarios:
        return Aligned(timeline, notes)
    table = checked(ScenarioSettings, settings.scenarios, "scenarios")
    if table.years is False and not table.named and not table.draws:
        raise H2optError("scenarios: there are none. Add years = true, named ones, or draws.")

    whole, named, own_notes = Scenario("", 1, {}, {}, readings, timeline), [], []
    for name, entry in table.named.items():
        with blamed_on(f"scenarios.named.{name}"):
            case, said = _named(replace(whole, name=name), entry, plant, settings, folder)
        named.append(case)
        own_notes += [f"In the scenario {name}: {note}" for note in said if note not in notes]

    cases, remarks = named or [whole], list[str]()
    if table.years is not False:
        cases = [year for case in cases for year in _years(case, table, remarks)]
    draws = {
        k: parse_axis(v, plant.parameters.find(k, "scenarios.draws"), f"scenarios.draws.{k}")
        for k, v in table.draws.items()
    }
    if (count := len(cases) * math.prod(map(len, draws.values()))) > MOST_SCENARIOS:
        raise H2optError(f"scenarios: there are {count:,}, and the limit is {MOST_SCENARIOS:,}.")
    scenarios = tuple(each for case in cases for each in _drawn(case, draws))
    for each, series in product(scenarios, plant.inputs):
        if series.name in each.inputs and (
            idle := {*each.parameters, *each.paths} & {*series.replaces}
        ):
            raise H2optError(
                f"scenarios: {min(idle)} would change nothing, because inputs.{series.name} "
                "replaces it. Remove one of them."
            )
    if len({each.name for each in scenarios}) < len(scenarios):
        raise H2optError("scenarios: two have the same name. Remove a repeated year or draw.")
    hours = [each.inputs.hours for each in scenarios]
    if max(hours) > 1.01 * min(hours):
        remarks.append(
            f"The scenarios last from {min(hours) / 24:,.0f} to {max(hours) / 24:,.0f} days, so "
            "their totals, such as income, are not comparable."
        )
    return Aligned(timeline, (*notes, *own_notes), tuple(named), scenarios, tuple(remarks))


def _aligned(
    plant: Plant[Any], settings: StudySettings, readings: Readings
) -> tuple[Timeline, tuple[str, ...]]:
    step_minutes, horizon = settings.step_minutes or plant.step_minutes, horizon_of(plant, settings)
    return align_timeline(readings, settings, step_minutes, skips_gaps=horizon == "life")


def _named(
    whole: Scenario, entry: Any, plant: Plant[Any], settings: StudySettings, folder: Path
) -> tuple[Scenario, tuple[str, ...]]:
    if not isinstance(entry, Mapping):
        raise H2optError(
            "give a table with any of start, end, inputs, parameters, by_year, weight."
        )
    case = checked(_Named, entry)
    parameters = {
        name: plant.parameters.find(name, "parameters").check(value, f"parameters.{name}")
        for name, value in case.parameters.items()
    }
    paths = parse_paths(case.by_year, plant, settings, folder)
    for name in paths.keys() & parameters:
        raise H2optError(f"{name} is under both parameters and by_year. Keep one.")
    scenario = replace(whole, weight=case.weight, parameters=parameters, paths=paths)
    changes = {key: getattr(case, key) for key in ("start", "end") if getattr(case, key)}
    if case.inputs:
        own = {name: _input(name, each, settings) for name, each in case.inputs.items()}
        changes["inputs"] = {k: v for k, v in {**settings.inputs, **own}.items() if v is not None}
    if not changes:
        return scenario, ()
    changed = settings.model_copy(update=changes)
    readings = read_inputs(plant, changed, folder) if case.inputs else whole.readings
    timeline, notes = _aligned(plant, changed, readings)
    # What the study's own files state does not hold for this scenario's.
    usual, stated = (parameters_from(each, plant, settings) for each in (whole.readings, readings))
    if stated != usual:
        parameters = {name: plant.parameters[name].default for name in usual} | stated | parameters
    scenario = replace(scenario, parameters=parameters, changes=changes)
    return replace(scenario, readings=readings, timeline=timeline.case_of(whole.inputs)), notes


def _input(name: str, entry: Any, settings: StudySettings) -> Any:
    """A scenario's input. A bare `scale` multiplies the study's own."""
    if not (isinstance(entry, Mapping) and set(entry) == {"scale"} and name in settings.inputs):
        return entry
    table, place = as_table(settings.inputs[name], name), f"inputs.{name}.scale"
    key = "scale" if table.get("scale_to_mean") is None else "scale_to_mean"
    return {**table, key: to_number(table.get(key, 1), place) * to_number(entry["scale"], place)}


def _years(case: Scenario, table: ScenarioSettings, remarks: list[str]) -> Iterator[Scenario]:
    """The case's whole years on the local clock, which share its weight."""
    wanted = table.years
    if wanted is not True:
        wanted = list(wanted) if np.iterable(wanted) and not isinstance(wanted, str) else []
        if not wanted or not all(isinstance(year, int | np.integer) for year in wanted):
            raise H2optError("scenarios.years: write true, or a list such as [2019, 2022].")
    if (inputs := case.timeline.record) is None:
        raise H2optError("scenarios.years: every series is a forecast, so there is no record.")
    step = pd.Timedelta(minutes=inputs.step_minutes)
    span = f"The span of {case.name or 'the study'}"
    if len(inputs) * step < pd.Timedelta(days=365) - SLACK:
        remarks.append(f"{span} is under a year, so it is not split into years.")
        yield replace(case, name=case.name or "whole span")
        return

    whole = whole_years(inputs, pd.Timestamp(2000, table.first_month, 1))
    if wanted is True:
        wanted = list(whole)
        if (rest := (len(inputs) - sum(r.stop - r.start for r in whole.values())) * step) > SLACK:
            remarks.append(f"{span} has {rest.days} days outside whole years. They are left out.")
    if not wanted or not set(wanted) <= set(whole):
        raise H2optError(
            f"scenarios.years: {span.lower()} holds these whole years: "
            f"{', '.join(map(str, whole)) or 'none'}. Change years, first_month, start or end."
        )
    for year in wanted:
        timeline = case.timeline.part(whole[year])
        part = timeline.period
        label = str(year) if table.first_month == 1 else f"{year}/{(year + 1) % 100:02}"
        start, end = part.index[0].isoformat(), (part.index[-1] + step).isoformat()
        yield replace(
            case,
            name=f"{case.name}, {label}" if case.name else label,
            weight=case.weight / len(wanted),
            changes={**case.changes, "start": start, "end": end},
            timeline=timeline,
        )


def _drawn(case: Scenario, draws: Mapping[str, list[Any]]) -> Iterator[Scenario]:
    for name in filter({*case.parameters, *case.paths}.__contains__, draws):
        raise H2optError(f"scenarios: {name} is in both draws and a named scenario. Keep one.")
    for values in product(*draws.values()):
        drawn = dict(zip(draws, values, strict=True))
        name = ", ".join(filter(None, [case.name, describe_values(drawn)]))
        yield replace(case, name=name, parameters={**case.parameters, **drawn})
