"""Which KPIs an analysis is about, and which it shows beside them."""

import re
from collections.abc import Mapping

from h2opt.errors import unknown
from h2opt.evaluation.runnable_study import RunnableStudy
from h2opt.objectives.vocabulary import ALIASES
from h2opt.simulator.plant import Kpi


def find_kpi(study: RunnableStudy, name: str | None = None) -> Kpi:
    """The KPI named, or else the one optimised, or else the plant's usual one."""
    kpis = {each.name: each for each in study.model.kpis}
    if name is not None:
        column = name if name in kpis else ALIASES.get(name, name)
        if column not in kpis:
            raise unknown("KPI", name, kpis, "`h2opt describe` lists them.")
        return kpis[column]
    given = study.search.objective
    named = list(given) if isinstance(given, Mapping | list | tuple) else [given]
    texts = (str(each) for each in (*named, study.model.plant.objective))
    words = (re.split(r"[:(]", text)[-1].strip(" )") for text in texts)
    columns = (word if word in kpis else ALIASES.get(word.lower(), word.lower()) for word in words)
    return next((kpis[each] for each in columns if each in kpis), study.model.kpis[0])


def headline_kpis(study: RunnableStudy, lead: Kpi) -> list[Kpi]:
    """The KPI in question, then those that the plant prints after a run."""
    return [lead, *(each for each in study.model.kpis if each.headline and each != lead)]


def short_list(study: RunnableStudy, lead: Kpi) -> list[str]:
    """Few enough KPIs to sit side by side in a terminal."""
    usual = ("hydrogen_produced_kg", "demand_met", "income", "lcoh_per_kg", "npv", "payback_years")
    names = [each.name for each in headline_kpis(study, lead)]
    return [lead.name, *([name for name in usual if name in names[1:]] or names[1:6])]
