"""A study as frozen data: checked settings, resolved parameters and aligned inputs."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from pathlib import Path
from types import MappingProxyType
from typing import Any, Self

import numpy as np
import pandas as pd

from h2opt.definition.components import changed_components, kinds_of, with_keys_in_place
from h2opt.definition.distributions import parse_distribution
from h2opt.definition.inputs import Readings, as_table, parameters_from, read_inputs
from h2opt.definition.paths import YearlyPath, parse_paths
from h2opt.definition.scenarios import Aligned, Scenario, align_study, horizon_of
from h2opt.definition.settings import STUDY_FORMAT, SearchSettings, StudySettings
from h2opt.definition.study_file import bundled_folder
from h2opt.definition.sweep_axes import parse_sweep
from h2opt.definition.variables import Variable, parse_variable
from h2opt.errors import H2optError, blamed_on, unknown
from h2opt.simulator.parameters import Value, Values, to_number
from h2opt.simulator.plant import Plant
from h2opt.simulator.plants.registry import find_plant
from h2opt.simulator.settings import checked

FACTORS = {
    "hydrogen_price_per_kg": "hydrogen_price_factor",
    "electricity_price_per_mwh": "electricity_price_factor",
}
"""By price: the parameter that multiplies it, and also any series or path in its place."""

# The tables that `set` adds to. It replaces every other key.
_REMOVABLE = ("by_year", "scenarios", "sweep", "uncertainty")
_MERGED = ("inputs", "parameters", "variables", "what_if", "search", *_REMOVABLE)
_COMPOSING = ("components", "first_year", "bid")
# A change of these reads the inputs again, and one of these puts them on the study's steps again.
_READING = {"plant", "inputs", "timezone", "currency"}
_ALIGNING = {"step_minutes", "start", "end", "scenarios", "horizon", "first_year", "by_year"}


@dataclass(frozen=True, eq=False, repr=False)
class StudyDefinition:
    """What a study asks. Nothing here simulates, and a change gives a copy of the same class."""

    plant: Plant[Any]
    settings: StudySettings
    search: SearchSettings
    variables: Mapping[str, Variable]
    what_if: Mapping[str, Variable]
    parameters: Mapping[str, Value]
    folder: Path
    readings: Readings
    aligned: Aligned

    @classmethod
    def assemble(
        cls,
        settings: Mapping[str, Any],
        folder: Path,
        readings: Readings | None = None,
        aligned: Aligned | None = None,
    ) -> Self:
        """Internal: a study whose paths start at `folder`, reusing inputs already read.

        Parameters
        ----------
        settings : dict
            The keys of a study file.
        folder : Path
            Where relative paths start.
        readings, aligned : optional
            Those of a study with the same inputs, and for `aligned` the same span and scenarios.

        Returns
        -------
        Study
            The new study.

        Examples
        --------
        >>> import h2opt
        >>> study = h2opt.load("river")
        >>> study.assemble({**dict(study.settings), "name": "copy"}, study.folder).name
        'copy'
        """
        study = cls.__new__(cls)
        study._build(settings, folder, readings, aligned)
        return study

    def _build(
        self,
        given: Mapping[str, Any],
        folder: Path,
        readings: Readings | None,
        aligned: Aligned | None,
    ) -> None:
        if str(given.get("format", STUDY_FORMAT)) != str(STUDY_FORMAT):
            raise H2optError(
                f"format: this h2opt reads format {STUDY_FORMAT}, not {given['format']!r:.20}. "
                "Upgrade h2opt."
            )
        with blamed_on("plant"):
            plant = given.get("plant", StudySettings.model_fields["plant"].default)
            plant = plant if isinstance(plant, Plant) else find_plant(str(plant).strip().lower())
        first = checked(StudySettings, {k: given[k] for k in _COMPOSING if k in given})
        plant = plant.composed(kinds_of(first.components), first.first_year, first.bid)
        for key in given:
            if key in plant.parameters and key not in StudySettings.model_fields:
                raise H2optError(f"{key} is a parameter. Put it under [parameters].")
        settings = with_keys_in_place(checked(StudySettings, given), plant)
        if (horizon := horizon_of(plant, settings)) not in plant.horizons:
            raise H2optError(
                f"{plant.name} hands over no accounts, so it has no {horizon} to follow. Remove "
                "horizon and [by_year], or have it return h2opt.Accounts."
            )
        if paths := parse_paths(settings.by_year, plant, settings, folder):
            settings = settings.model_copy(update={"by_year": paths})  # So files are read once.
        search = checked(SearchSettings, settings.search, "search")
        variables = _variables(plant, settings.variables, "variables")
        what_if = _variables(plant, settings.what_if, "what_if")
        values = resolve_parameters(plant, settings, variables)
        readings = readings or read_inputs(plant, settings, folder)
        stated = parameters_from(readings, plant, settings)
        values = MappingProxyType({**values, **stated, **first_values(paths, settings)})
        aligned = aligned or align_study(plant, settings, readings, folder)
        variables = _with_tuned(plant, settings, variables, values, aligned)
        StudyDefinition.__init__(
            self, plant, settings, search, variables, what_if, values, folder, readings, aligned
        )

        _check_paths(self)
        for name in settings.baseline:
            plant.parameters.find(name, "baseline")
        for name, entry in settings.uncertainty.items():
            parameter = plant.parameters.find(name, "uncertainty")
            parse_distribution(entry, parameter, f"uncertainty.{name}")
        ranges = {**variables, **what_if}
        moving = [name for name, each in ranges.items() if not each.is_fixed]
        if "cluster" in settings.sweep:
            raise H2optError("sweep.cluster: a study cannot choose a cluster. Pass it to sweep().")
        swept = parse_sweep(settings.sweep, plant).axes
        self.refuse_overridden([*moving, *swept, *settings.uncertainty])

    def __reduce__(self) -> tuple[Any, ...]:
        return self.assemble, (dict(self.settings), self.folder, self.readings, self.aligned)

    @property
    def name(self) -> str:
        """What titles the output, and names its folder."""
        return self.settings.name

    @property
    def currency(self) -> str:
        """The label for money. Nothing is converted."""
        return self.settings.currency or self.plant.currency

    @property
    def horizon(self) -> str:
        """Whether each year of the "life" is simulated, or one "period" stands for them all."""
        return horizon_of(self.plant, self.settings)

    @property
    def pinned(self) -> frozenset[str]:
        """Internal: the parameters that were set, and so follow no choice's defaults."""
        return frozenset(
            {*_given(self.plant, self.settings), *self.settings.variables, *self.settings.by_year}
        )

    @property
    def input_notes(self) -> tuple[str, ...]:
        """What was repaired or assumed in reading and aligning the inputs."""
        return self.aligned.notes

    @property
    def inputs(self) -> pd.DataFrame:
        """The input series on the study's steps, indexed by their start in UTC."""
        return self.aligned.inputs.frame.copy()

    def set(self, /, **changes: Any) -> Self:
        """A copy with parameters or keys of the study file changed, as `Study.set` describes."""
        table = self.plant.parameters
        settings = {key: dict(v) if key in _MERGED else v for key, v in self.settings}
        if "components" in changes:  # First, since the other changes may name its keys.
            settings = changed_components(settings, changes.pop("components"), self.plant)
            if "first_year" in changes:
                settings["first_year"] = changes["first_year"]
            folder = Path.cwd() if self._keeps_no_files() else self.folder
            return self.assemble(settings, folder).set(**changes)
        for key, value in changes.items():
            if key in _REMOVABLE and value is None:
                settings[key] = {}
                continue
            if key in _MERGED:
                if not isinstance(value, Mapping):
                    raise H2optError(f"{key}: give a dict of the entries to change.")
                entries = [(key, name, entry) for name, entry in value.items()]
            elif key in settings:
                settings[key] = value
                continue
            elif key not in table:
                known = [*table, *settings]
                raise unknown("parameter", key, known, "`h2opt describe` lists them.")
            elif isinstance(value, Mapping | Variable):
                entries = [("variables", key, value)]
            else:
                entries = [("parameters", key, table[key].check(value))]
            for part, name, entry in entries:
                if entry is None:
                    settings[part].pop(name, None)
                    continue
                settings[part][name] = entry
                if part == "parameters" and name in settings["variables"]:
                    settings["variables"][name] = entry
                # A value and a path take each other's place, and a path that of a slider.
                if part == "by_year":
                    settings["parameters"].pop(name, None)
                    settings["what_if"].pop(name, None)
                elif part == "parameters" and name not in (changes.get("by_year") or ()):
                    settings["by_year"].pop(name, None)

        if changes.keys() & {"start", "end"} and "scenarios" not in changes:
            for each in self.aligned.named:
                if each.changes.keys() & {"start", "end"}:
                    raise H2optError(
                        f"The scenario {each.name} has its own span, which start and end would "
                        "not move. Change it under scenarios, or set scenarios=None too."
                    )
        readings = None if changes.keys() & _READING else self.readings
        is_aligned = readings and not changes.keys() & _ALIGNING
        if self.settings.by_year and not settings["by_year"] and "by_year" not in changes:
            settings["horizon"] = settings["horizon"] or self.horizon  # It is still a life.
        folder = self.folder
        if changes.keys() & {"inputs", "scenarios", "by_year"} and self._keeps_no_files():
            folder = Path.cwd()
        return self.assemble(settings, folder, readings, self.aligned if is_aligned else None)

    def _keeps_no_files(self) -> bool:
        """Whether it is a bundled study. Nobody keeps their files in the package."""
        has_files = any("file" in as_table(v, k) for k, v in self.settings.inputs.items())
        return self.folder == bundled_folder() and not has_files

    @property
    def scenarios(self) -> tuple[str, ...]:
        """The names of the scenarios that every design is run through."""
        return tuple(each.name for each in self.aligned.scenarios)

    def scenario(self, name: str | int) -> Self:
        """One of the scenarios, as a study of its own.

        Parameters
        ----------
        name : str or int
            One of `scenarios`. A year may be a number.

        Returns
        -------
        Study
            A study with that scenario's span, inputs and parameters, and no scenarios.

        Examples
        --------
        >>> import h2opt
        >>> draws = {"hydrogen_price_per_kg": [4, 8]}
        >>> study = h2opt.load("river").set(end="2019-02-01", scenarios={"draws": draws})
        >>> study.scenario("hydrogen_price_per_kg=4").parameters["hydrogen_price_per_kg"]
        4.0
        """
        if str(name) not in self.scenarios:
            raise unknown("scenario", name, self.scenarios, "`study.scenarios` lists them.")
        one = self.aligned.scenarios[self.scenarios.index(str(name))]
        settings = {**dict(self.settings), **one.changes, "scenarios": {}}
        settings["name"] = f"{self.name}, {name}"
        settings |= {"horizon": self.horizon, "by_year": paths_of(self, one)}
        settings["parameters"] = {
            k: v for k, v in settings["parameters"].items() if k not in one.paths
        }
        aligned = Aligned(one.timeline, self.input_notes)
        alone = self.assemble(settings, self.folder, one.readings, aligned)
        return alone.set(parameters=one.parameters)

    def refuse_overridden(self, names: Iterable[str]) -> None:
        """Internal: raise if an input or a scenario would override one of these parameters.

        Parameters
        ----------
        names : iterable of str
            The parameters that are about to be varied.

        Examples
        --------
        >>> import h2opt
        >>> draws = {"hydrogen_price_per_kg": [4, 8]}
        >>> study = h2opt.load("river").set(end="2019-02-01", scenarios={"draws": draws})
        >>> study.refuse_overridden(["hydrogen_price_per_kg"])
        Traceback (most recent call last):
        h2opt.errors.H2optError: Varying hydrogen_price_per_kg would change nothing, ...
        """
        overridden = overridden_parameters(self)
        for name in filter(overridden.__contains__, names):
            hint = ", or use the input's scale" if overridden[name].startswith("inputs") else ""
            if overridden[name] == f"by_year.{name}" and name in FACTORS:
                hint = f", or vary {FACTORS[name]}"
            elif name.endswith("_escalation") and overridden[name].startswith("by_year"):
                raise H2optError(
                    f"{name} cannot be varied, because {overridden[name]} already moves that price "
                    "from year to year. Vary the price's factor, or remove the path."
                )
            raise H2optError(
                f"Varying {name} would change nothing, because {overridden[name]} replaces it. "
                f"Remove one of them{hint}."
            )

    def __repr__(self) -> str:
        variables = ", ".join(self.variables) or "nothing"
        return f"<Study {self.name!r}: {period(self)}; varies {variables}>"


def overridden_parameters(study: StudyDefinition) -> dict[str, str]:
    """The parameters that an input or a scenario replaces, and which does."""
    found = {
        name: f"the scenario {each.name}"
        for each in reversed(study.aligned.scenarios)
        for name in (*each.parameters, *each.paths)
    }
    for name in study.settings.by_year:
        escalation = study.plant.parameters[name].escalation
        found.update(dict.fromkeys(filter(None, (name, escalation)), f"by_year.{name}"))
    for inputs in (study.aligned.inputs, *(each.inputs for each in study.aligned.named)):
        given = (each for each in study.plant.inputs if each.name in inputs)
        found.update({name: f"inputs.{each.name}" for each in given for name in each.replaces})
    return found


def unmoved_parameters(study: StudyDefinition) -> set[str]:
    """What stays when each price is moved in turn. A factor moves only in place of a path."""
    overridden = overridden_parameters(study)
    factors = (k for price, k in FACTORS.items() if overridden.get(price) != f"by_year.{price}")
    return {*overridden, *factors}


def first_values(paths: Mapping[str, YearlyPath], settings: StudySettings) -> dict[str, Value]:
    """Where paths stand in the first year of operation."""
    return {name: path.at(settings.first_year or 0) for name, path in paths.items()}


def paths_of(study: StudyDefinition, scenario: Scenario) -> dict[str, YearlyPath]:
    """A scenario's own paths, and those of the study's that it does not replace with a value."""
    kept = {k: path for k, path in study.settings.by_year.items() if k not in scenario.parameters}
    return {**kept, **scenario.paths}


def _check_paths(study: StudyDefinition) -> None:
    """Refuse a path that an input or a variable would override, or that is escalated as well."""
    alone = Scenario("", 1, {}, {}, study.readings, study.aligned.timeline)
    for case in (alone, *study.aligned.scenarios):
        for name in paths_of(study, case):
            place = f"In the scenario {case.name}: " * bool(case.name) + f"by_year.{name}"
            for each in study.plant.inputs:
                if name in each.replaces and each.name in case.inputs:
                    hint = f", or give {FACTORS[name]} the path" if name in FACTORS else ""
                    raise H2optError(
                        f"{place} would change nothing, because inputs.{each.name} replaces it. "
                        f"Remove one of them{hint}."
                    )
            if name in study.variables and name in study.settings.by_year:
                raise H2optError(f"{place}: it is under [variables] too. Remove one of them.")
            escalation = study.plant.parameters[name].escalation
            if escalation and {**study.parameters, **case.parameters}[escalation]:
                raise H2optError(
                    f"{place}: {escalation} also moves this price from year to year. Set that to "
                    "0, and put the rise into the paths."
                )


def period(study: StudyDefinition) -> str:
    """The plant, the span and step simulated, and the years of any life."""
    inputs, text = study.aligned.inputs, f"{study.plant.name} plant"
    if len(inputs):
        first, last = inputs.wall_clock[0], inputs.wall_clock[-1]
        text += f", {first:%Y-%m-%d} to {last:%Y-%m-%d} in {inputs.step_minutes}-minute steps"
    if study.horizon == "life":
        life = calendar(study)
        text += f", each year of a life from {life[0]}"
        text += "" if "lifetime_years" in study.variables else f" to {life[-1]}"
    return text


def calendar(study: StudyDefinition) -> range:
    """The calendar years of operation, for a plant that has a lifetime."""
    first = study.aligned.timeline.first_year
    return range(first, first + int(to_number(study.parameters["lifetime_years"], "lifetime")))


def _variables(plant: Plant[Any], given: Mapping[str, Any], place: str) -> Mapping[str, Variable]:
    return MappingProxyType(
        {
            name: parse_variable(entry, plant.parameters.find(name, place), f"{place}.{name}")
            for name, entry in given.items()
        }
    )


def _with_tuned(
    plant: Plant[Any],
    settings: StudySettings,
    variables: Mapping[str, Variable],
    values: Mapping[str, Value],
    aligned: Aligned,
) -> Mapping[str, Variable]:
    """The variables, and those settings of the plant's rule that the study says nothing about."""
    ends = {name: np.array([each.min, each.max]) for name, each in variables.items()}
    for name, path in settings.by_year.items():
        if plant.parameters[name].is_number:
            ends[name] = np.sort(list(path.by_year.values()))[[0, -1]]
    ranges = plant.tuned(aligned.inputs, Values({**plant.held, **values, **ends}, 2))
    taken = {*_given(plant, settings), *variables, *settings.what_if, *settings.sweep}
    taken.update(settings.uncertainty, *(each.parameters for each in aligned.scenarios))
    tuned = {
        name: Variable(low, high, on_grid=to_number(values[name], name))
        for name, (low, high) in ranges.items()
        if name not in taken
    }
    return MappingProxyType({**variables, **tuned})


def _given(plant: Plant[Any], settings: StudySettings) -> dict[str, Any]:
    preset = (settings.preset or next(iter(plant.presets))).strip().lower()
    if preset not in plant.presets:
        raise H2optError(f"preset: {unknown('preset', preset, plant.presets)}")
    return {**plant.presets[preset], **settings.parameters}


def resolve_parameters(
    plant: Plant[Any], settings: StudySettings, variables: Mapping[str, Variable]
) -> Mapping[str, Value]:
    """Every parameter's value.

    It is the default, then that of a choice such as the technology, the preset's, the study's, or
    its equal bounds.
    """
    given = {
        name: plant.parameters.find(name, "parameters").check(value, f"parameters.{name}")
        for name, value in _given(plant, settings).items()
    }
    given.update({name: each.min for name, each in variables.items() if each.is_fixed})
    defaults = {name: each.default for name, each in plant.parameters.items()}
    defaults.update(plant.implied_by({**defaults, **given}))
    floats = {name: float(v) if isinstance(v, int) else v for name, v in defaults.items()}
    return MappingProxyType({**floats, **given})
