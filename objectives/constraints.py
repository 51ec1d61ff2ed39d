"""Constraints, written like "demand_met >= 0.95", and how far a design is from meeting them."""

import re
from collections.abc import Iterable
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np

from h2opt.errors import H2optError
from h2opt.objectives.statistics import Statistic, Table
from h2opt.objectives.vocabulary import Term, Vocabulary

_FORM = re.compile(r"([^<>=]+)(<=|>=|<|>)([^<>=]+)")
_NUMBER = re.compile(r"([+-]?(?:\d[\d_]*(?:\.\d*)?|\.\d+)(?:e[+-]?\d+)?)\s*(%?)", re.IGNORECASE)
# What a design that sits exactly on a strict limit misses it by.
_HAIR = 1e-12


@dataclass(frozen=True)
class Constraint:
    """A KPI or parameter held to one side of a number, or of another KPI."""

    column: str
    sign: str
    limit: float | str
    statistics: tuple[Statistic, ...] = ()
    """Those that its two sides are columns of."""
    text: str = ""
    """As it was meant, where that differs from the columns that it reads."""

    def __str__(self) -> str:
        limit = self.limit if isinstance(self.limit, str) else f"{self.limit:.12g}"
        return self.text or f"{self.column} {self.sign} {limit}"

    def violation(self, table: Table) -> Any:
        """0 where it is met, otherwise the miss as a share of the limit. NaN misses infinitely."""
        low, high, _ = self._sides(table)
        met, miss = low <= high if "=" in self.sign else low < high, -self.slack(table)
        return np.where(met, 0.0, np.where(np.isnan(miss), np.inf, np.maximum(miss, _HAIR)))

    def slack(self, table: Table) -> Any:
        """How far a design keeps within the limit, as a share of it. A miss is negative."""
        low, high, limit = self._sides(table)
        with np.errstate(invalid="ignore", over="ignore"):
            return np.subtract(high, low) / np.where(limit == 0, 1, np.abs(limit))

    def _sides(self, table: Table) -> tuple[Any, Any, Any]:
        value = table[self.column]
        limit = table[self.limit] if isinstance(self.limit, str) else self.limit
        return (value, limit, limit) if self.sign[0] == "<" else (limit, value, limit)


def parse_constraint(text: str, vocabulary: Vocabulary) -> Constraint:
    """Read a constraint. Its text is never run as code."""
    form = _FORM.fullmatch(text.replace("≤", "<=").replace("≥", ">="))
    if not form:
        raise H2optError(
            f"{text!r} is not a constraint. Write a name, one of <=, >=, < or >, and a number or "
            'another name, like "demand_met >= 0.95".'
        )
    left, sign, right = (part.strip() for part in form.groups())
    if _NUMBER.fullmatch(left):
        left, sign, right = right, sign.translate(str.maketrans("<>", "><")), left
    term = vocabulary.term(left)
    if number := _NUMBER.fullmatch(right):
        limit = float(number[1].replace("_", "")) / (100 if number[2] else 1)
        if vocabulary.units[term.name] == "share" and limit > 1 and term.name != "irr":
            raise H2optError(
                f'{text!r}: {term.name} runs from 0 to 1. Write "{limit:g} %" for that.'
            )
        return _held(vocabulary, term, sign, limit)
    if not right[:1].isalpha():
        raise H2optError(
            f"{text!r}: write the limit as a plain number, like 0.95 or 2500000, with no unit."
        )
    return _held(vocabulary, term, sign, vocabulary.term(right))


def _held(vocabulary: Vocabulary, term: Term, sign: str, limit: float | Term) -> Constraint:
    """Over a life, it must hold in every year."""
    sides = ("higher", "lower") if sign[0] == ">" else ("lower", "higher")
    terms = (term, limit) if isinstance(limit, Term) else (term,)
    shown = [f"{each.kind}({each.name})" if each.kind else each.name for each in terms]
    text = str(Constraint(shown[0], sign, shown[1] if isinstance(limit, Term) else limit))
    if len(terms) > 1 and all(not e.kind and e.name in vocabulary.operating for e in terms):
        # The two are compared year by year.
        margin = partial(_margin, term.name, terms[-1].name)
        each = vocabulary.derived(Term(" against ".join(shown)), margin, "share", sides[0], True)
        return Constraint(each.name, sign, 0.0, (each,), text)
    found = [
        vocabulary.statistic(t, side, is_limit=True) for t, side in zip(terms, sides, strict=False)
    ]
    columns = [each.name if each else own.name for each, own in zip(found, terms, strict=True)]
    other = columns[1] if isinstance(limit, Term) else limit
    return Constraint(columns[0], sign, other, tuple(filter(None, found)), text)


def _margin(name: str, limit: str, table: Table) -> Any:
    """By what share of the one a figure lies above another."""
    value, other = table[name], table[limit]
    with np.errstate(invalid="ignore", over="ignore"):
        share = np.subtract(value, other) / np.where(other == 0, 1, np.abs(other))
    return np.where(value == other, 0.0, share)


def statistics_of(*asking: Any) -> list[Statistic]:
    """Those that some objectives and constraints need, each once."""
    return list({each.name: each for one in asking for each in one.statistics}.values())


def total_violation(constraints: Iterable[Constraint], table: Table, count: int) -> Any:
    """The sum of each design's misses."""
    return sum((each.violation(table) for each in constraints), np.zeros(count))
