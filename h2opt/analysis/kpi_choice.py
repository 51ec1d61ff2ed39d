"""Which KPIs an analysis is about, and which it shows beside them."""

import re
from collections.abc import Mapping
from dataclasses import replace

from h2opt.errors import unknown
from h2opt.evaluation.runnable_study import RunnableStudy, judged_by, limits
from h2opt.objectives import statistics_of
from h2opt.objectives.vocabulary import ALIASES, Term, unwrapped
from h2opt.simulator.plant import Kpi


def find_kpi(study: RunnableStudy, name: str | None = None) -> Kpi:
    """The KPI named, or else the one optimised, or else the plant's usual one.

    As an objective would be, it may be a statistic. `reporting` gives a study that evaluates it.
    """
    kpis = {each.name: each for each in study.model.kpis}
    given = study.search.objective
    named = list(given) if isinstance(given, Mapping | list | tuple) else [given]
    for text in map(str, [name] if name else [*named, study.model.plant.objective]):
        word = re.split(r"[:(]", text)[-1].strip(" )")
        if kpi := kpis.get(word) or kpis.get(ALIASES.get(word.lower(), word.lower())):
            kind = unwrapped(re.sub(r"^\s*m(in|ax):", "", text)).kind
            if not (kpi.better or kind):
                return kpi
            term, way = Term(kpi.name, kind), kpi.better or "higher"
            found = study.model.vocabulary.statistic(term, way)
            return replace(kpi, name=found.name, meaning=found.meaning) if found else kpi
    if name:
        raise unknown("KPI", name, kpis, "`h2opt describe` lists them.")
    return study.model.kpis[0]


def reporting(study: RunnableStudy, kpi: Kpi) -> RunnableStudy:
    """The study, or a copy for whose designs `evaluate` gives this KPI."""
    if "(" not in kpi.name or any(each.name == kpi.name for each in judged_by(study)):
        return study
    # Under scenarios that keep their own statistic, a bare name is written as mean(worst(name)).
    bare = re.fullmatch(r"\w+\(\w+\((.*)\)\)", kpi.name)
    way = "min" if kpi.better == "lower" else "max"
    return study.set(search={"objective": f"{way}:{bare[1] if bare else kpi.name}"})


def headline_kpis(study: RunnableStudy, lead: Kpi) -> list[Kpi]:
    """The KPI in question, then those that the plant prints after a run."""
    return [lead, *(each for each in study.model.kpis if each.headline and each != lead)]


def short_list(study: RunnableStudy, lead: Kpi) -> list[str]:
    """Few enough KPIs to sit side by side in a terminal."""
    usual = ("hydrogen_produced_kg", "demand_met", "income", "lcoh_per_kg", "npv", "payback_years")
    names = [each.name for each in headline_kpis(study, lead)]
    shown = [lead.name, *([name for name in usual if name in names[1:]] or names[1:6])]
    return list(dict.fromkeys([*shown, *(each.name for each in statistics_of(*limits(study)))]))
