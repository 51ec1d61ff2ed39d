"""The parameter table. Validation, suggestions, `h2opt describe` and the docs all come from it."""

import math
import re
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, replace
from itertools import pairwise
from numbers import Real
from typing import Any, Literal, TypeAlias

import numpy as np

from h2opt.errors import H2optError, unknown

Stage: TypeAlias = Literal["site", "physics", "money"]
"""What a change re-runs: the preparation of the inputs, the simulation, or only the pricing."""

Curve: TypeAlias = tuple[tuple[float, float], ...]
Value: TypeAlias = float | str | Curve

# Beyond any real plant, and small enough that products of parameters cannot overflow.
LARGEST = 1e15

HYDROGEN_ESCALATION, POWER_ESCALATION = "hydrogen_price_escalation", "electricity_price_escalation"

ASSUMED = "assumption"
"""The source of a default that has none."""

_GROUPED = re.compile(r"[+-]?[1-9]\d{0,2},\d{3}")


def to_number(value: object, place: str) -> float:
    """A finite number from what a user gave, which may be text with a decimal comma."""
    number = value
    if isinstance(value, str):
        text = value.strip().replace("\N{MINUS SIGN}", "-")
        if _GROUPED.fullmatch(text):
            raise H2optError(
                f"{place}: {value!r} could be {text.replace(',', '')} or "
                f"{text.replace(',', '.')}. Write the one you mean."
            )
        try:
            number = float(text.replace(",", "."))
        except ValueError:
            number = None
    if isinstance(number, bool) or not isinstance(number, Real):
        raise H2optError(f"{place}: {value!r} is not a number. Write it like 8.5, with no unit.")
    if not -LARGEST <= number <= LARGEST:  # type: ignore[operator]
        raise H2optError(f"{place}: {value!r} is not usable. Give a number within ±{LARGEST:g}.")
    return float(number)


class Declared:
    """A parameter, an input or a KPI."""

    name: str


@dataclass(frozen=True)
class Parameter(Declared):
    """One setting of a plant: a number, one of `choices`, or a curve of (x, y) points.

    `low` and `high` are inclusive, and bound a curve's y. `unit` is "" for a pure number, and says
    "money" for the study's currency.
    """

    name: str
    default: Value
    unit: str
    meaning: str
    low: float = 0.0
    high: float = LARGEST
    integer: bool = False
    choices: tuple[str, ...] = ()
    stage: Stage = "physics"
    source: str = ""
    topic: str = ""
    usual_most: float = LARGEST
    """For a share: above this it earns a note, as it is more likely a per cent."""
    yearly: bool = False
    """Whether it may follow a path over the plant's life."""
    escalation: str = ""
    """For a price: the parameter that makes it rise, in whose place a path can stand."""

    @property
    def is_number(self) -> bool:
        """Whether the parameter can be searched."""
        return isinstance(self.default, Real)

    @property
    def allowed(self) -> str:
        """The valid values, in words."""
        if self.choices:
            return " or ".join(self.choices)
        if self.high < LARGEST:
            span = f"{self.low:g} to {self.high:g}"
        else:
            span = f"{self.low:g} or more" if self.low > -LARGEST else "any"
        if not self.is_number:
            return f"[x, y] points, y {span}"
        return f"{span}, whole" if self.integer else span

    def check(self, value: object, place: str | None = None) -> Value:
        """The value in its plain form, or an error that names `place`."""
        place = place or self.name
        if self.yearly and hasattr(value, "items"):
            raise H2optError(f"{place}: give one value. Values by year go under [by_year].")
        if self.choices:
            choice = str(value).strip().lower()
            if choice not in self.choices:
                raise H2optError(f"{place}: {unknown('choice', value, self.choices)}")
            return choice
        if self.is_number:
            return self.check_number(value, place)
        return self._check_curve(value, place)

    def check_column(self, column: Any, place: str) -> Any:
        """`check` for an array with a value per design."""
        values = np.asarray(column)
        if not self.is_number:
            return np.fromiter((self.check(value, place) for value in values), dtype=object)
        if values.dtype.kind not in "iuf":
            return np.array([self.check_number(value, place) for value in values.tolist()])
        values = values.astype(float)
        valid = (values >= self.low) & (values <= self.high)
        if self.integer:
            valid &= values == np.round(values)
        for row in np.flatnonzero(~valid)[:1]:
            self.check_number(float(values[row]), f"{place}, design {row + 1}")
        return values

    def check_number(self, value: object, place: str) -> float:
        """`check` for a parameter that is a number."""
        number = to_number(value, place)
        if not self.low <= number <= self.high or (self.integer and number != math.floor(number)):
            is_share = self.high < min(number, 2) and number <= 100 and not self.unit
            hint = f" For {number:g} %, write {number / 100:g}." if is_share else ""
            raise H2optError(
                f"{place}: {number:g} is not allowed. Valid values: {self.allowed}.{hint}"
            )
        return number

    def _check_curve(self, value: Any, place: str) -> Curve:
        try:
            pairs = [(x, y) for x, y in (value.tolist() if hasattr(value, "tolist") else value)]
        except (TypeError, ValueError):
            pairs = []
        if not pairs:
            raise H2optError(f"{place}: give a list of [x, y] points. {self.meaning}.")
        points = sorted((to_number(x, place), self.check_number(y, place)) for x, y in pairs)
        if points[0][0] < 0 or any(a[0] == b[0] for a, b in pairwise(points)):
            raise H2optError(f"{place}: each point needs its own x, of 0 or more. {self.meaning}.")
        return tuple(points)


_PER_KILO = {"money/MW": "kW", "money/MWh": "kWh"}
_USUAL_PER_MWH = 25


def per_cent_notes(usual_most: Mapping[str, float], v: "Values") -> Iterator[str]:
    """A warning for each share beyond its usual most, which is more likely a per cent."""
    for name, most in usual_most.items():
        if abs(value := v[name]) > most:
            yield (
                f"{name} = {value:g} means {100 * value:g} %, which is unusual. For {value:g} %, "
                f"write {value / 100:g}."
            )


def per_kilowatt_notes(parameters: Iterable[Parameter], v: "Values", money: float) -> Iterator[str]:
    """A warning for each price so far below its default that it is more likely per kW or kWh.

    `money` is about how many of the study's units of money make one of the defaults'.
    """
    for each in parameters:
        if each.unit in _PER_KILO and isinstance(each.default, int | float) and each.default < 1e8:
            usual, unit = (each.default or _USUAL_PER_MWH) * money, _PER_KILO[each.unit]
            if 0 < (value := v[each.name]) < usual / 100:
                yield (
                    f"{each.name} = {value:g} is per {unit.replace('k', 'M')}, and unusually low. "
                    f"For {value:g} per {unit}, write {1000 * value:.10g}."
                )


def topic(
    title: str, *parameters: Parameter, source: str, stage: Stage | None = None
) -> tuple[Parameter, ...]:
    """Parameters under one heading, with the source of those that name none."""
    return tuple(
        replace(each, topic=title, source=each.source or source, stage=stage or each.stage)
        for each in parameters
    )


class ParameterTable(Mapping[str, Parameter]):
    """A plant's parameters by name, in the order declared."""

    def __init__(self, *parameters: Parameter) -> None:
        self._by_name = {each.name: each for each in parameters}
        if len(self._by_name) != len(parameters):
            raise ValueError("a parameter is declared twice")

    def __getitem__(self, name: str) -> Parameter:
        return self._by_name[name]

    def __iter__(self) -> Iterator[str]:
        return iter(self._by_name)

    def __len__(self) -> int:
        return len(self._by_name)

    def find(self, name: str, place: str = "") -> Parameter:
        """The parameter that a user named, or an error with the nearest names."""
        if name not in self._by_name:
            hint = "Each plant has its own, so check `plant`. `h2opt describe` lists them."
            error = unknown("parameter", name, self, hint)
            raise H2optError(f"{place}: {error}") if place else error
        return self._by_name[name]


class Values:
    """Every parameter's value for a batch of `count` designs, as attributes.

    A number is one float where the designs agree and an array where they differ, so the same
    arithmetic serves both. Choices and curves are always shared.
    """

    def __init__(self, values: Mapping[str, Any], count: int = 1) -> None:
        self.__dict__.update(values)
        self.count = count

    def __getattr__(self, name: str) -> Any:
        raise AttributeError(f"no parameter is called {name!r}")

    def __getitem__(self, name: str) -> Any:
        return self.__dict__[name]

    def replace(self, count: int | None = None, **changes: Any) -> "Values":
        """A changed copy."""
        return Values({**self.__dict__, **changes}, count or self.count)

    def take(self, rows: Any) -> "Values":
        """The designs at an array of positions, or the one design at an integer."""
        varied = {k: v[rows] for k, v in self.__dict__.items() if isinstance(v, np.ndarray)}
        return self.replace(int(np.size(rows)), **varied)

    def varies(self, *names: str) -> bool:
        """Whether any of these parameters has a value per design."""
        return any(isinstance(self[name], np.ndarray) for name in names)
