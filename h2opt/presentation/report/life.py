"""The chosen design year by year, with the year that binds each constraint marked."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
import pandas as pd

from h2opt.evaluation.binding_years import Binding
from h2opt.formatting import number
from h2opt.presentation.reference import Section
from h2opt.presentation.report.charts import Line, Lines
from h2opt.presentation.report.labels import Label, study_labels
from h2opt.presentation.report.prose import Prose
from h2opt.presentation.verdict import has_demand
from h2opt.searches.result_data import ResultData, bindings, constraints, statistics
from h2opt.simulator.ageing import is_stack_age

_CASH = "project_cash_real"
_MOST_SCENARIOS = 8


class Life(NamedTuple):
    """A chart for each figure, what binds in words, and the same figures as a table."""

    charts: list[Lines]
    sentences: list[str]
    table: Section


def life(result: ResultData) -> Life:
    """The demand met, the renewable share, whatever else was judged, the stacks' age and cash."""
    currency, years, bound = result.study.currency, result.years, bindings(result)
    known = study_labels(result.study)
    usual = ["demand_met" if has_demand(result) else "hydrogen_delivered_kg", "renewable_share"]
    names = [*usual, *(each.kpi for each in statistics(result))]
    labels = {name: known[name] for name in names if name in years}
    for name in (each for each in years.columns if is_stack_age(each) and years[each].any()):
        age = name.removesuffix("_share")
        labels[name] = Label.of(age, "share", currency, "As a share of their life")
    meaning = "After tax, in today's money. The last year is credited with any life left in parts"
    labels[_CASH] = Label.of("cash", "money", currency, meaning)
    cash = result.cash_flow[_CASH]
    years = years.assign(**{_CASH: cash[cash.index.get_level_values(-1) > 0].to_numpy()})

    charts = [_chart(result, years[name], label, bound) for name, label in labels.items()]
    sentences = [each.sentence(currency) for each in bound]
    return Life(charts, sentences, _table(result, years, labels))


def _chart(
    result: ResultData, figures: "pd.Series[float]", label: Label, bound: tuple[Binding, ...]
) -> Lines:
    lines, name = list(_lines(label.scale * figures, label)), figures.name
    ends = lines[0].x[[0, -1]]
    for each in constraints(result):
        if [s.kpi for s in each.statistics] == [name] and not isinstance(each.limit, str):
            limit = np.full(2, label.scale * each.limit)
            lines.append(Line(f"Limit of {label.text(each.limit)}", ends, limit, "level"))
    caption = "" if label.meaning == label.words else f"{label.meaning}."
    for at in (each for each in bound if each.constraint.statistics[0].kpi == name):
        point = np.array([at.year]), np.array([label.scale * at.figure])
        lines.append(Line(f"{at.year} binds", *point, "star"))
        if at.is_stack_end:
            caption += f" The star is {at.year} with stacks at the very end of their life."
    return Lines(f"{label.words} in each year", "Year", label.title, lines, caption.strip())


def _lines(figures: "pd.Series[float]", label: Label) -> Iterator[Line]:
    """One for each scenario, or where there are many, the range that they span."""
    table = figures.to_frame(label.words)
    if figures.index.nlevels > 1:
        table = figures.unstack(0, sort=False)
    if table.shape[1] > _MOST_SCENARIOS:
        spans = {"Lowest": table.min, "Median": table.median, "Highest": table.max}
        table = pd.DataFrame({f"{word} of the scenarios": of(axis=1) for word, of in spans.items()})
    for name, column in table.items():
        yield Line(str(name), column.index.to_numpy(float), column.to_numpy(float))


def _table(result: ResultData, years: pd.DataFrame, labels: dict[str, Label]) -> Section:
    bound, plain = bindings(result), Prose(result.study).plain
    keys = [*map(str, years.index.names), *years.columns.intersection(["weather_year"])]
    rows = []
    for row in years.reset_index().to_dict("records"):
        place = row.get("scenario", ""), row["year"]
        binds = [plain(str(e.constraint)) for e in bound if (e.scenario, e.year) == place]
        cells = (number(label.scale * row[name]) for name, label in labels.items())
        rows.append((*(str(row[key]) for key in keys), *cells, " and ".join(binds)))
    header = [Label.of(key, "", "").words for key in keys] + [e.title for e in labels.values()]
    return Section("The years as a table", (*header, "Binds"), rows)
