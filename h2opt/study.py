"""A study: a plant, its inputs and parameters, and what may vary."""

import os
from collections.abc import Iterator, Mapping
from functools import cached_property
from pathlib import Path
from types import MappingProxyType
from typing import Any

import numpy as np
import pandas as pd

from h2opt.errors import H2optError, blamed_on, unknown
from h2opt.inputs import Readings, align_inputs, read_inputs
from h2opt.model import Model
from h2opt.result import Result
from h2opt.searches.loop import optimise
from h2opt.searches.settings import SearchSettings
from h2opt.settings import STUDY_FORMAT, StudySettings, checked
from h2opt.simulation import Simulation
from h2opt.simulator.parameters import Value
from h2opt.simulator.plant import Columns, Inputs, Plant
from h2opt.simulator.registry import find_plant
from h2opt.space import Variable, parse_variable
from h2opt.study_file import find_study, read_study_file

# The tables that `set` adds to. It replaces every other key.
_MERGED = ("inputs", "parameters", "variables", "what_if", "search")


def load(study: str | os.PathLike[str]) -> "Study":
    """Open a study file, or a bundled study such as "river"."""
    path = find_study(study)
    with blamed_on(str(study)):
        settings = {"name": path.stem, **read_study_file(path)}
        return Study.assemble(settings, path.absolute().parent)


class Study:
    """A sizing question. It never changes: `set` returns a changed copy.

    The keywords are the keys of a study file (docs/study-file.md). An input may be a pandas Series.
    """

    def __init__(self, plant: str | Plant[Any] = "river", **settings: Any) -> None:
        self._build({"plant": plant, **settings}, Path.cwd(), None, None)

    @classmethod
    def assemble(
        cls,
        settings: Mapping[str, Any],
        folder: Path,
        readings: Readings | None = None,
        aligned: tuple[Inputs, tuple[str, ...]] | None = None,
    ) -> "Study":
        """Internal: a study whose paths start at `folder`, reusing inputs already read."""
        study = cls.__new__(cls)
        study._build(settings, folder, readings, aligned)
        return study

    def _build(
        self,
        given: Mapping[str, Any],
        folder: Path,
        readings: Readings | None,
        aligned: tuple[Inputs, tuple[str, ...]] | None,
    ) -> None:
        if given.get("format", STUDY_FORMAT) != STUDY_FORMAT:
            raise H2optError(
                f"format: this h2opt reads format {STUDY_FORMAT}, not {given['format']!r:.20}. "
                "Upgrade h2opt."
            )
        self.settings = settings = checked(StudySettings, given)
        with blamed_on("plant"):
            plant = settings.plant
            plant = plant if isinstance(plant, Plant) else find_plant(str(plant).strip().lower())
        self.name, self.currency = settings.name, settings.currency or plant.currency
        self.search = checked(SearchSettings, settings.search, "search")
        self.variables = _variables(plant, settings.variables, "variables")
        self.what_if = _variables(plant, settings.what_if, "what_if")
        self.parameters = resolve_parameters(plant, settings, self.variables)

        self._folder = folder
        self.readings = readings or read_inputs(plant, settings, folder)
        step_minutes = settings.step_minutes or plant.step_minutes
        self._aligned = aligned or align_inputs(self.readings, settings, step_minutes)
        inputs, self.input_notes = self._aligned
        self.model = Model(plant, inputs, self.parameters)
        moving = {**self.variables, **self.what_if}
        self._refuse_replaced(name for name, each in moving.items() if not each.is_fixed)

    @property
    def inputs(self) -> pd.DataFrame:
        """The input series on the study's steps, indexed by their start in UTC."""
        return self.model.inputs.frame.copy()

    @cached_property
    def notes(self) -> tuple[str, ...]:
        """What was assumed, repaired or synthetic, in plain words."""
        plant = self.model.plant
        notes = [*self.input_notes, *plant.input_notes(self.model.inputs, self.model.fixed)]
        for name, series in self._replaced().items():
            if name in self.settings.parameters:
                notes.append(f"{name} is not used, because inputs.{series} replaces it.")
        if self.currency != plant.currency:
            left = [
                name
                for name, each in plant.parameters.items()
                if "money" in each.unit and each.default and name not in self.settings.parameters
            ]
            if left:
                notes.append(
                    f"Money is labelled {self.currency}, but nothing is converted, and these keep "
                    f"their defaults in {plant.currency}: {', '.join(left)}."
                )
        return tuple(notes)

    def set(self, **changes: Any) -> "Study":
        """A copy with parameters or keys of the study file changed.

        A number fixes a parameter, even one that was a variable; a table such as
        `{"min": 0, "max": 3}` makes it a variable. The tables `inputs`, `parameters`, `variables`,
        `what_if` and `search` are added to, and None removes an entry.
        """
        table = self.model.plant.parameters
        settings = {key: dict(v) if key in _MERGED else v for key, v in self.settings}
        for key, value in changes.items():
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

        readings = None if changes.keys() & {"plant", "inputs", "timezone"} else self.readings
        is_aligned = readings and not changes.keys() & {"step_minutes", "start", "end"}
        return Study.assemble(
            settings, self._folder, readings, self._aligned if is_aligned else None
        )

    def simulate(self, **parameters: Any) -> Simulation:
        """Simulate one design. Sizes that are not given keep the study's values."""
        return Simulation.of(self.set(**parameters) if parameters else self)

    def evaluate(self, designs: Any, *, n_jobs: int | None = None) -> pd.DataFrame:
        """The KPIs of each row of a table of parameters, beside that row."""
        try:
            table = pd.DataFrame(designs)
        except (TypeError, ValueError):
            raise H2optError(
                "designs: give a DataFrame, with a column per parameter and a row per design."
            ) from None
        columns = self._design_columns(table)
        n_jobs = self.search.n_jobs if n_jobs is None else n_jobs
        evaluated = self.model.evaluate(columns, len(table), n_jobs=n_jobs)
        kpis: dict[str, Any] = dict(evaluated.kpis)
        if (failed := np.flatnonzero(evaluated.problems != "")).size:
            if failed.size == len(table):
                raise H2optError(f"designs: {evaluated.problems[0]}")
            kpis["problem"] = evaluated.problems
        return pd.concat([table, pd.DataFrame(kpis, index=table.index, copy=False)], axis=1)

    def optimise(self, method: str | None = None, **options: Any) -> Result:
        """Search the variables. The keywords override the study's `[search]` (docs/searches.md)."""
        return optimise(self, method, **options)

    def explore(self, **options: Any) -> Result:
        """Evaluate every design on the variables' grid."""
        return self.optimise("grid", **options)

    def _design_columns(self, table: pd.DataFrame) -> Columns:
        if table.columns.has_duplicates:
            twice = table.columns[table.columns.duplicated()][0]
            raise H2optError(f"designs: the column {twice} appears twice. Keep one.")
        columns: Columns = {}
        for name in table.columns:
            parameter = self.model.plant.parameters.find(name, "designs")
            columns[name] = parameter.check_column(table[name].to_numpy(), f"designs.{name}")
        self._refuse_replaced(columns)
        return columns

    def _replaced(self) -> dict[str, str]:
        given = (each for each in self.model.plant.inputs if each.name in self.model.inputs)
        return {name: each.name for each in given for name in each.replaces}

    def _refuse_replaced(self, names: Iterator[str] | Columns) -> None:
        replaced = self._replaced()
        for name in filter(replaced.__contains__, names):
            raise H2optError(
                f"Varying {name} would change nothing, because inputs.{replaced[name]} replaces "
                "it. Remove one of them, or use the input's scale."
            )

    def __repr__(self) -> str:
        from h2opt.formatting import period

        variables = ", ".join(self.variables) or "nothing"
        return f"<Study {self.name!r}: {period(self)}; varies {variables}>"


def _variables(plant: Plant[Any], given: Mapping[str, Any], place: str) -> Mapping[str, Variable]:
    return MappingProxyType(
        {
            name: parse_variable(entry, plant.parameters.find(name, place), f"{place}.{name}")
            for name, entry in given.items()
        }
    )


def resolve_parameters(
    plant: Plant[Any], settings: StudySettings, variables: Mapping[str, Variable]
) -> Mapping[str, Value]:
    """Every parameter's value: the default, then the preset's, the study's, or its equal bounds."""
    preset = (settings.preset or next(iter(plant.presets))).strip().lower()
    if preset not in plant.presets:
        raise H2optError(f"preset: {unknown('preset', preset, plant.presets)}")
    values: dict[str, Value] = {
        name: float(each.default) if isinstance(each.default, int) else each.default
        for name, each in plant.parameters.items()
    }
    for name, value in {**plant.presets[preset], **settings.parameters}.items():
        values[name] = plant.parameters.find(name, "parameters").check(value, f"parameters.{name}")
    values.update({name: each.min for name, each in variables.items() if each.is_fixed})
    return MappingProxyType(values)
