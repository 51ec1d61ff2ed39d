"""Objectives: a KPI, the production target, a weighted sum, or the user's function.

Every objective is minimised, so income becomes minus income: J1 of Jovan et al. (2025).
"""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from operator import itemgetter
from typing import Any, NoReturn, TypeAlias

import numpy as np
import pandas as pd

from h2opt.errors import H2optError
from h2opt.objectives.statistics import Statistic, Table
from h2opt.objectives.vocabulary import Term, Vocabulary, unwrapped

_Single: TypeAlias = str | Mapping[str, float] | Callable[[pd.DataFrame], Any]
ObjectiveSpec: TypeAlias = _Single | Sequence[_Single]

TARGET = "production_target"
_PRODUCED, _DEMAND = "hydrogen_produced_kg", "hydrogen_demand_kg"
_SIGNS = {"lower": 1.0, "min": 1.0, "higher": -1.0, "max": -1.0}


@dataclass(frozen=True)
class Objective:
    """A value to minimise. `sign` times the value is the figure that `label` and `unit` name."""

    label: str
    unit: str
    sign: float
    evaluate: Callable[[Table], Any] = field(repr=False, compare=False)
    statistics: tuple[Statistic, ...] = ()


def parse_objectives(
    spec: ObjectiveSpec, vocabulary: Vocabulary, scale_of: Callable[[Objective], float]
) -> tuple[Objective, ...]:
    """One objective, or one for each item of a list. `scale_of` gives a weighted KPI's scale."""
    specs = spec if isinstance(spec, list | tuple) else [spec]
    if not specs:
        raise H2optError('the list is empty. Name one or more, such as "income".')
    objectives = []
    for each in specs:
        if isinstance(each, str):
            objectives.append(_named(each, vocabulary))
        elif isinstance(each, Mapping):
            objectives.append(_weighted(each, vocabulary, scale_of))
        elif isinstance(each, AbsentObjective):
            each()
        elif callable(each):
            objectives.append(_users(each))
        else:
            raise H2optError(f"{each!r} is not a KPI's name, a table of weights or a function.")
    return tuple(objectives)


def named_objectives(spec: ObjectiveSpec, vocabulary: Vocabulary) -> tuple[Objective, ...]:
    """Those that are no functions, to learn what they read. A weighted one is left unscaled."""
    specs: list[Any] = [
        each for each in (spec if isinstance(spec, list | tuple) else [spec]) if not callable(each)
    ]
    return parse_objectives(specs, vocabulary, lambda _: 1.0) if specs else ()


def _is_target(name: str, vocabulary: Vocabulary) -> bool:
    return name.strip().lower() == TARGET and {_PRODUCED, _DEMAND} <= set(vocabulary.units)


def _named(text: str, vocabulary: Vocabulary) -> Objective:
    if _is_target(unwrapped(text).name, vocabulary):
        return _target(text, vocabulary, TARGET, "kg2", _squared_miss)
    prefix, _, name = text.rpartition(":") if "(" not in text.partition(":")[0] else ("", "", text)
    inner, kind = unwrapped(name)
    if ":" in inner:  # As in worst(min:utilisation).
        prefix, _, inner = inner.rpartition(":")
    column = vocabulary.resolve(inner, *[TARGET] * _is_target(TARGET, vocabulary))
    direction = prefix.strip().lower() or vocabulary.better.get(column)
    if direction not in _SIGNS:
        raise H2optError(f'say which way {column} should go: "min:{column}" or "max:{column}".')
    sign = _SIGNS[direction]
    statistic = vocabulary.statistic(Term(column, kind), "lower" if sign > 0 else "higher")
    label, needs = (statistic.name, (statistic,)) if statistic else (column, ())
    return Objective(label, vocabulary.units[column], sign, lambda t: sign * t[label], needs)


def _target(
    text: str, vocabulary: Vocabulary, name: str, unit: str, miss: Callable[[Table], Any]
) -> Objective:
    """J2, in the worst year where there are several."""
    kind = unwrapped(text).kind
    if not (vocabulary.yearly or (kind and vocabulary.over_scenarios)):
        return Objective(name, unit, 1.0, miss)
    statistic = vocabulary.derived(Term(name, kind), miss, unit, "lower", is_limit=False)
    return Objective(statistic.name, unit, 1.0, itemgetter(statistic.name), (statistic,))


def _squared_miss(table: Table) -> Any:
    return (table[_DEMAND] - table[_PRODUCED]) ** 2


def _relative_miss(table: Table) -> Any:
    with np.errstate(divide="ignore", invalid="ignore"):
        return np.divide(table[_PRODUCED] - table[_DEMAND], table[_DEMAND]) ** 2


def _weighted(
    weights: Mapping[str, float], vocabulary: Vocabulary, scale_of: Callable[[Objective], float]
) -> Objective:
    """A sum of scaled terms. Income with the production target is J3."""
    terms: list[tuple[float, Callable[[Table], Any]]] = []
    words, needs = [], list[Statistic]()
    for name, weight in weights.items():
        if isinstance(weight, bool) or not isinstance(weight, int | float | np.number):
            raise H2optError(f"the weight of {name} is {weight!r}, which is not a number.")
        if not 0 <= weight < np.inf:
            raise H2optError(
                f'the weight of {name} must be 0 or more. To reverse it, write "min:" or "max:" '
                "before its name."
            )
        single = _named(str(name), vocabulary)
        if weight == 0:  # Left out, because 0 times an infinite payback is NaN.
            continue
        if _is_target(unwrapped(str(name)).name, vocabulary):
            single = _target(str(name), vocabulary, "relative_miss", "", _relative_miss)
            terms.append((weight, single.evaluate))
            words.append(f"+ {weight:g} x (produced / target - 1)^2")
        else:
            scale = scale_of(single)
            terms.append((weight / scale, single.evaluate))
            words.append(f"{'-+'[single.sign > 0]} {weight:g} x {single.label} / {scale:.6g}")
        needs += single.statistics
    if not terms:
        raise H2optError("give at least one KPI a weight above 0.")

    def evaluate(table: Table) -> Any:
        with np.errstate(invalid="ignore"):
            return sum(factor * term(table) for factor, term in terms)

    return Objective(" ".join(words).removeprefix("+ "), "", 1.0, evaluate, tuple(needs))


def _users(function: Callable[[pd.DataFrame], Any]) -> Objective:
    name = getattr(function, "__name__", "<lambda>").replace("<lambda>", "your function")

    def evaluate(table: Table) -> Any:
        frame = pd.DataFrame({k: v for k, v in table.items() if isinstance(v, np.ndarray)})
        try:
            result = function(frame)
            # A function may sort its table: the index says which design each value belongs to.
            result = result.reindex(frame.index) if isinstance(result, pd.Series) else result
            values = np.asarray(result, dtype=float)
        except Exception as error:
            raise H2optError(
                f"objective: {name} failed with {error!r}. It gets a DataFrame with a row per "
                "design, and returns a number to minimise for each."
            ) from error
        if values.shape != (len(frame),):
            raise H2optError(
                f"objective: {name} returned shape {values.shape} for {len(frame)} designs. "
                "Return one number for each row."
            )
        return values

    return Objective(name, "", 1.0, evaluate, getattr(function, "statistics", ()))


class AbsentObjective:
    """Stands in for the user's function in a saved result, and refuses to be used."""

    def __init__(self, name: str) -> None:
        self.__name__ = name

    def __call__(self, table: Any = None) -> NoReturn:
        raise H2optError(
            f"The objective was your function {self.__name__}, and a store holds no code. To "
            "search again, give it back as objective=..., or name a KPI."
        )
