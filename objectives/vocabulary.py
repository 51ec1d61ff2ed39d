"""What objectives and constraints may name, and which column each name stands for."""

import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from operator import itemgetter
from typing import Any, NamedTuple

from h2opt.errors import unknown
from h2opt.objectives.statistics import KINDS, Statistic, Table

ALIASES = {"lcoh": "lcoh_per_kg", "payback": "payback_years"}

_WRAPPED = re.compile(r"(\w+)\s*\((.*)\)", re.DOTALL)


class Term(NamedTuple):
    """A KPI or a parameter as a user wrote it. `kind` is the statistic round it, if any."""

    name: str
    kind: str = ""


def unwrapped(text: str) -> Term:
    """The two parts of "mean(demand_met)", or a bare name."""
    if not (found := _WRAPPED.fullmatch(text.strip())):
        return Term(text.strip())
    if (kind := found[1].lower()) not in KINDS:
        raise unknown("statistic", found[1], KINDS)
    return Term(found[2].strip(), kind)


@dataclass(frozen=True)
class Vocabulary:
    """The names of a study's KPIs and parameters, with units and the better direction where known.

    Over a life, the `yearly` ones have a value in each year, and a bare name among the `operating`
    ones stands for its worst. `over_scenarios` is the study's statistic, if it has scenarios.
    """

    units: Mapping[str, str]
    better: Mapping[str, str | None]
    yearly: frozenset[str] = frozenset()
    operating: frozenset[str] = frozenset()
    over_scenarios: str = ""

    def resolve(self, name: str, *also: str) -> str:
        """The column that a user named."""
        name = name.strip()
        column = name if name in self.units else ALIASES.get(name.lower(), name.lower())
        if column not in self.units:
            aliases = [alias for alias, full in ALIASES.items() if full in self.units]
            known = [*also, *aliases, *self.units]
            raise unknown("KPI", name, known, "`h2opt describe` lists them.")
        return column

    def term(self, text: str, *also: str) -> Term:
        """The column that a user named, and any statistic round it."""
        name, kind = unwrapped(text)
        return Term(self.resolve(name, *also), kind)

    def statistic(self, term: Term, better: str, *, is_limit: bool = False) -> Statistic | None:
        """What a term stands for where `better` is the good side, or None for its own column."""
        name, kind = term
        has_spread = name in self.yearly or (self.over_scenarios and name in self.better)
        if not (has_spread if kind else name in self.operating):
            return None
        if self.better.get(name) not in (better, None) and kind != "mean" and not is_limit:
            term = Term(f"{'min' if better == 'lower' else 'max'}:{name}", kind)
        return self.derived(term, itemgetter(name), self.units[name], better, is_limit, name)

    def derived(
        self,
        term: Term,
        of: Callable[[Table], Any],
        unit: str,
        better: str,
        is_limit: bool,
        kpi: str = "",
    ) -> Statistic:
        """The statistic of a figure that `of` works out for each year and scenario."""
        kind, cases = term.kind or "worst", ["year"] * bool(self.yearly)
        is_stated = bool(term.kind) or self.over_scenarios in ("", "worst")
        cases += ["scenario"] * bool(self.over_scenarios and is_stated)
        is_strict = is_limit and kind == "worst"
        word = ("lowest" if better == "higher" else "highest") if is_strict else kind
        name, meaning = f"{word}({term.name})", f"The {word} over the {'s and '.join(cases)}s"
        if is_strict and self.yearly:
            meaning += ", and at the end of a stack's life"
        if not is_stated:
            name = f"{self.over_scenarios}({name})"
            meaning += f", as the {self.over_scenarios} over the scenarios"
        return Statistic(name, unit, meaning, kind, better, of, is_stated, is_strict, kpi)
