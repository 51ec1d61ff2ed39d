"""Declared names and units, worded for a reader who has not seen the study file."""

import re
from dataclasses import dataclass, replace

from h2opt.evaluation.runnable_study import RunnableStudy
from h2opt.formatting import quantity, unit_label
from h2opt.objectives import Statistic
from h2opt.searches.result_data import Goal
from h2opt.simulator.parameters import Parameter
from h2opt.simulator.plant import Kpi

_CAPITALS = frozenset(
    {"capex", "co2", "dscr", "h2", "soc", "irr", "kpi", "lcoe", "lcoh", "npv", "opex", "pv"}
)

STATISTIC = re.compile(r"\b(lowest|highest|worst|mean|p90|quantile|cvar)\((?:m[ia][nx]:)?(\S+)\)")
STATISTIC_WORDS = {
    **dict.fromkeys(("lowest", "highest", "worst"), "worst-case"),
    "p90": "P90",
    "cvar": "CVaR of",
}


@dataclass(frozen=True)
class Label:
    """How a parameter, KPI or series is shown. Times `scale`, a value is in the `unit` shown."""

    name: str
    words: str
    unit: str
    scale: float
    meaning: str
    declared_unit: str

    @classmethod
    def of(cls, name: str, unit: str, currency: str, meaning: str = "") -> "Label":
        """The label for a name that may end in its unit, as `tank_m3` does, or for a statistic."""
        if found := STATISTIC.fullmatch(name):
            of = cls.of(found[2], unit, currency, meaning)
            words = f"{STATISTIC_WORDS.get(found[1], found[1])} {of.within_sentence}"
            return replace(of, name=name, words=words[:1].upper() + words[1:])
        suffix = unit.lower().replace("money/", "per_").replace("/", "_per_")
        is_bare = suffix == "share" and name.count("_") == 1  # "Renewable" alone says too little.
        parts = (name if is_bare else name.removesuffix(f"_{suffix}")).split("_")
        words = " ".join(part.upper() if part in _CAPITALS else part for part in parts)
        is_share = unit == "share"
        shown = (
            "%" if is_share else unit_label(unit.replace("m3", "m³").replace("m2", "m²"), currency)
        )
        words = words[:1].upper() + words[1:] if name.isidentifier() else name
        return cls(name, words, shown, 100 if is_share else 1, meaning, unit)

    @property
    def title(self) -> str:
        """The words with their unit, for an axis."""
        return f"{self.words} ({self.unit})" if self.unit else self.words

    @property
    def within_sentence(self) -> str:
        """The words without their capital, unless they start with initials."""
        is_initials = not self.words[1:2].islower() or self.words == self.name
        return self.words if is_initials else self.words[:1].lower() + self.words[1:]

    def show(self, value: float) -> tuple[str, str]:
        """A value as text, and its unit where it has one."""
        text, unit = quantity(value, self.declared_unit, "money")
        return text, unit and self.unit

    def text(self, value: float) -> str:
        """A value with its unit."""
        return " ".join(self.show(value)).rstrip()


def study_labels(study: RunnableStudy, *statistics: Statistic) -> dict[str, Label]:
    """A label for each of a study's parameters and KPIs, and for these statistics."""
    declared: list[Parameter | Kpi | Statistic] = [*study.model.plant.parameters.values()]
    declared += [*study.model.kpis, *statistics]
    return {
        each.name: Label.of(each.name, each.unit, study.currency, each.meaning) for each in declared
    }


def goal_label(goal: Goal, currency: str) -> Label:
    """How an objective is shown. A weighted sum's formula is too long, and becomes its meaning."""
    name = "weighted_objective" if " x " in goal.label else goal.label
    return Label.of(name, goal.unit, currency, goal.label)
