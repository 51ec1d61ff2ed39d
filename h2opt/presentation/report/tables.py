"""The page's words and tables: the answer, the further analyses and the provenance."""

import base64
import io
from collections.abc import Iterator
from dataclasses import dataclass
from numbers import Real
from typing import Any

import pandas as pd

from h2opt import analysis
from h2opt.definition.paths import path_text
from h2opt.definition.study_definition import overridden_parameters, period
from h2opt.errors import H2optError
from h2opt.evaluation.runnable_study import RunnableStudy, SimulationData
from h2opt.formatting import number
from h2opt.presentation.breakdowns import as_section
from h2opt.presentation.reference import Section, sections
from h2opt.presentation.report.labels import Label, study_labels
from h2opt.presentation.verdict import has_demand
from h2opt.searches.result_data import ResultData, snapshot_search, statistics

_FIRST = ("capex", "income", "lcoh_per_kg", "npv", "payback_years", "demand_met")
_MOST_TILES = 6
_MOST_ROWS = 200


@dataclass(frozen=True)
class Answer:
    """The chosen design's exact figures. The `leading` ones go in large type."""

    basis: str
    design: list[tuple[Label, float]]
    leading: list[tuple[Label, float]]
    kpis: list[tuple[Label, float]]


@dataclass(frozen=True)
class Analysis:
    """A sweep, a spread over years or a sensitivity. `image` is a PNG in base 64."""

    text: str
    table: Section
    image: str
    figures: pd.DataFrame | None = None


def answer(result: ResultData) -> Answer:
    """The figures that go with the opening words."""
    study, judged = result.study, statistics(result)
    labels = study_labels(study, *judged)
    kpis = {each.name: each for each in study.model.kpis}
    first = [name for name in _FIRST if name != "demand_met" or has_demand(result)]
    headlines = [name for name, each in kpis.items() if each.headline]
    usual = [name for name in (*first, *(goal.label for goal in result.goals)) if name in kpis]
    spare = [] if len(usual) >= len(first) else headlines or list(kpis)
    aimed = [goal.label for goal in result.goals if goal.label in kpis]
    fitting = list(dict.fromkeys([*aimed, *usual, *spare]))[: max(_MOST_TILES, len(aimed))]
    leading = [name for name in dict.fromkeys([*usual, *spare]) if name in fitting]
    leading += [each.name for each in judged if each.kpi]

    basis = ""
    if study.scenarios:
        basis = f"They summarise {len(study.scenarios)} scenarios."
    elif len(study.model.inputs):
        basis = "Totals such as income cover the simulated period."
    if study.horizon == "life":
        basis += " Money and worst cases are the life's, and other figures those of its start."

    def rows(names: Any) -> list[tuple[Label, float]]:
        return [(labels[name], float(result.best[name])) for name in names]

    return Answer(
        basis, rows(study.variables), rows(leading), rows([*kpis, *(e.name for e in judged)])
    )


def breakdowns(run: SimulationData) -> Iterator[Analysis]:
    """The plant's own tables of the chosen design."""
    for name, each in run.study.model.plant.breakdowns.items():
        yield Analysis(each.caption, as_section(run, name), "")


def analyses(result: ResultData) -> Iterator[Analysis]:
    """Whatever further analyses the study has."""
    try:
        found = analysis.sections(result)
    except H2optError as error:  # The answer is still worth its page.
        yield Analysis(str(error), Section("The study's analyses could not be run", (), []), "")
        return
    for each in found:
        image = io.BytesIO()
        each.figure.suptitle("")  # The page has a heading of its own.
        each.figure.savefig(image, format="png", dpi=130)
        table, text = each.table, each.text
        if len(table) > _MOST_ROWS:
            text += f" The table shows the first {_MOST_ROWS} of {len(table):,} rows."
        encoded = base64.b64encode(image.getvalue()).decode()
        yield Analysis(text, _as_text(result, each.title, table.head(_MOST_ROWS)), encoded, table)


def _as_text(result: ResultData, title: str, table: pd.DataFrame) -> Section:
    labels = study_labels(result.study)

    def cell(name: Any, value: Any) -> str:
        if isinstance(value, bool):
            return "yes" if value else "no"
        if isinstance(value, str) and value in labels:
            return labels[value].words
        if not isinstance(value, Real) or name == "year":
            return str(value)
        return labels[name].show(float(value))[0] if name in labels else number(float(value))

    header = tuple(
        labels[n].title if n in labels else Label.of(str(n), "", "").words for n in table
    )
    rows = [tuple(map(cell, table.columns, row)) for row in table.itertuples(index=False)]
    return Section(title, header, rows)


def provenance(result: ResultData) -> Iterator[Section]:
    """The run and its inputs, which are short and always in view."""
    study, inputs = result.study, result.study.model.inputs
    declared = {each.name: each for each in study.model.plant.inputs}
    if origins := study.readings.origins:
        rows: list[tuple[str, ...]] = [
            (name, Label.of(name, declared[name].unit, study.currency).unit, origin)
            for name, origin in origins.items()
        ]
        yield Section("Inputs", ("name", "unit", "origin"), rows)
    if paths := study.settings.by_year:
        rows = [(name, path_text(each), each.origin) for name, each in paths.items()]
        yield Section("Paths", ("name", "values", "origin"), rows)
    search = snapshot_search(result.settings)
    settings = (
        f"{key} = {value!s:.200}"
        for key, value in search.items()
        if key not in {"method", "seed", "n_jobs"} and value not in (None, [], {})
    )
    facts = {
        "Study": period(study),
        "Time zone": str(inputs.timezone) if len(inputs) else "",
        "Preset": _preset(study) if len(study.model.plant.presets) > 1 else "",
        "Search": f"{result.method}, {len(result.evaluations):,} tried, ended: {result.stopped}",
        "Seed": str(result.settings.seed),
        "Search settings": ", ".join(settings),
        "Versions": ", ".join(f"{name} {version}" for name, version in result.versions.items()),
    }
    yield Section("Run", (), [(key, value) for key, value in facts.items() if value])


def _preset(study: RunnableStudy) -> str:
    return (study.settings.preset or next(iter(study.model.plant.presets))).strip().lower()


def parameters(result: ResultData) -> Iterator[Section]:
    """Every parameter by topic, with the chosen design's values for those that were searched."""
    study, plant = result.study, result.study.model.plant
    searched = {
        name: f"searched from {each.min:g} to {each.max:g}"
        for name, each in study.variables.items()
        if not each.is_fixed
    }
    preset = _preset(study)
    origins = {
        **dict.fromkeys(plant.presets[preset], f"the {preset} preset"),
        **dict.fromkeys(study.readings.stated_parameters, "stated by the inputs"),
        **dict.fromkeys([*study.settings.parameters, *study.variables], "set by the study"),
        **searched,
        **{k: f"not used: {by} replaces it" for k, by in overridden_parameters(study).items()},
        **dict.fromkeys(study.settings.by_year, "the first year of its path"),
    }
    for each in sections(plant, {**study.parameters, **result.design}, study.currency):
        if "source" in each.header:
            rows: list[tuple[str, ...]] = [
                (name, value, unit, meaning, origins.get(name, source))
                for name, value, unit, _, meaning, source in each.rows
            ]
            yield Section(each.title, ("name", "value", "unit", "meaning", "source"), rows)
