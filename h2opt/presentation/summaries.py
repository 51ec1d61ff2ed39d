"""A result or a design as plain text, for the terminal and for `repr`."""

import re
from collections.abc import Iterable, Mapping
from typing import Any

import pandas as pd

from h2opt.definition.study_definition import period
from h2opt.evaluation.runnable_study import RunnableStudy
from h2opt.formatting import aligned, number, quantity
from h2opt.objectives import Statistic
from h2opt.objectives.vocabulary import ALIASES
from h2opt.presentation.verdict import refusal
from h2opt.searches.result_data import ResultData, objective_columns, statistics
from h2opt.simulator.plant import Kpi

_STOPS = {"budget": "its budget", "stall": "a stall"}
_BY_YEAR = ("stack_age_share", "hydrogen_delivered_kg", "demand_met", "renewable_share", "income")


def headline(result: ResultData) -> str:
    """What was searched for, by what, and how it ended."""
    aims = " and ".join(
        f"{'highest' if goal.sign < 0 else 'lowest'} {goal.label}" for goal in result.goals
    )
    if not result.feasible:
        found = "NO FEASIBLE DESIGN. Nearest"
    elif len(result.goals) > 1:
        found = f"Best compromise of the {len(result.front):,} on the front"
    else:
        found = "Best design"
    ending = f", ended by {_STOPS[result.stopped]}" if result.stopped in _STOPS else ""
    return f"{found} for {aims} ({result.method}, {len(result.evaluations):,} designs{ending})"


def figure_rows(
    study: RunnableStudy,
    figures: Mapping[Any, float],
    *,
    every_kpi: bool = False,
    of: ResultData | None = None,
) -> list[list[tuple[str, str, str, str]]]:
    """The design, then its KPIs, as (name, value, unit, meaning).

    A design `of` a search also shows every figure by which that search judged it.
    """
    model = study.model
    sizes = [model.plant.parameters[name] for name in figures if name in model.plant.parameters]
    judged, beside = (_judged_by(of), statistics(of)) if of else (set(), [])
    kpis: list[Kpi | Statistic] = []
    for each in model.kpis:
        if every_kpi or each.headline or each.name in judged:
            kpis += [each, *(s for s in beside if s.kpi == each.name)]
    kpis += [each for each in beside if each not in kpis]
    for column, goal in zip(objective_columns(len(of.goals)), of.goals, strict=True) if of else ():
        if goal.label not in figures:  # A weighted sum, the production target or a function.
            name = goal.label if goal.label.isidentifier() else column
            figures = {**figures, name: goal.sign * figures[column]}
            kpis.append(Kpi(name, goal.unit, goal.label))
    return [
        [
            (each.name, *quantity(figures[each.name], each.unit, study.currency), each.meaning)
            for each in block
        ]
        for block in (sizes, kpis)
        if block
    ]


def _judged_by(result: ResultData) -> set[str]:
    """The names in a search's objectives and constraints."""
    text = " ".join([*(goal.label for goal in result.goals), *result.settings.constraints])
    words = re.findall(r"\w+", text)
    return {*words, *(ALIASES.get(word.lower(), word.lower()) for word in words)}


def summary(
    title: str,
    study: RunnableStudy,
    figures: Mapping[Any, float],
    notes: Iterable[str] = (),
    *,
    every_kpi: bool = False,
    of: ResultData | None = None,
) -> str:
    """A design and its KPIs as plain text."""
    blocks = figure_rows(study, figures, every_kpi=every_kpi, of=of)
    widths = [max(len(row[at]) for block in blocks for row in block) for at in range(2)]
    tables = (
        "\n".join(
            f"  {n:<{widths[0]}}  {v:>{widths[1]}} {unit}".rstrip() for n, v, unit, _ in block
        )
        for block in blocks
    )
    days = study.model.hours / 24
    if days and not 364 <= days <= 367:
        title += f"\nTotals such as income cover {number(days)} days, not one year."
    parts = [f"{study.name}: {period(study)}\n{title}", *tables]
    if of and (found := refusal(of)):
        parts.insert(0, f"{found.heading}. {found.reason}".replace("\xa0", " "))
    return "\n\n".join([*parts, "\n".join(f"Note: {note}" for note in notes)]).rstrip()


def years_text(study: RunnableStudy, years: pd.DataFrame) -> str:
    """The main figures of each year of a life, as far as they fit a terminal."""
    units = study.model.vocabulary.units
    names = [name for name in _BY_YEAR if name in years and name in units]
    shown = [f"{name} (%)" if units[name] == "share" else name for name in names]
    rows = [
        [str(year), *(quantity(row[k], units[k], study.currency)[0] for k in names), ""]
        for year, row in years.iterrows()
    ]
    return f"Year by year\n{aligned([['year', *shown, ''], *rows])}"


def study_notes(result: ResultData) -> list[str]:
    """Those of a result's notes that hold for every design, and not for the best alone."""
    if not result.earlier:
        return list(result.study.notes)
    # The earlier plant cannot be asked, but a study's notes come last among those saved.
    mark, *saved = result.as_saved.notes
    known = (at for at, note in enumerate(saved) if note in result.as_saved.study.notes)
    return [mark, *saved[next(known, 0) :]]
