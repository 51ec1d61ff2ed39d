"""The variables of a study: their ranges, their grid, and the box that a search moves in."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any, Literal, TypeAlias

import numpy as np
from numpy.typing import NDArray

from h2opt.errors import H2optError, unknown
from h2opt.simulator.parameters import Parameter, to_number

Floats: TypeAlias = NDArray[np.float64]

MAX_GRID = 2_000_000
_DEFAULT_POINTS = 6
# A search creeps up on a bound without always reaching it.
_NEAR_BOUND = 1e-3
_KEYS = ("min", "max", "step", "integer", "values", "on_grid")
_FORM = "Write { min = 0, max = 6 }, with an optional step, or { values = [1, 2.5, 5] }."


@dataclass(frozen=True)
class Variable:
    """A parameter that a search may move. `step` is for the grid alone.

    With `values`, it takes only those, like sizes from a catalogue. Equal bounds fix it. With
    `on_grid` it is a setting to tune: the grid holds it there, and its bounds get no warning.
    """

    min: float
    max: float
    step: float | None = None
    integer: bool = False
    values: tuple[float, ...] = ()
    on_grid: float | None = None

    @property
    def is_fixed(self) -> bool:
        """Whether there is nothing to search."""
        return self.min == self.max

    @property
    def grid_size(self) -> int:
        """The number of points on the grid, without making them."""
        if self.step is None or self.on_grid is not None:
            return len(self.grid())
        return math.floor(min((self.max - self.min) / self.step, 1e18) + 1e-9) + 1

    def grid(self) -> Floats:
        """The points on the grid: every `step` from `min`, or six spread evenly."""
        if self.values or self.on_grid is not None:
            return np.array(self.values or [self.on_grid])
        if self.step is None:
            return np.unique(self.snap(np.linspace(self.min, self.max, _DEFAULT_POINTS)))
        # Rounded, so that the third step of 0.1 is the 0.3 that a user looks for.
        points: Floats = self.min + self.step * np.arange(self.grid_size, dtype=float)
        digits = 12 - math.ceil(math.log10(max(abs(self.min), abs(self.max), self.step)))
        return self.snap(np.round(points, digits))

    def snap(self, points: Floats) -> Floats:
        """The nearest values that the variable can take."""
        if self.values:
            values = np.array(self.values)
            return values[np.searchsorted((values[1:] + values[:-1]) / 2, points)]
        return np.clip(np.round(points) if self.integer else points, self.min, self.max)

    def as_table(self) -> dict[str, Any]:
        """The variable as a study file writes it."""
        if self.values:
            return {"values": list(self.values)}
        table = {
            "min": self.min,
            "max": self.max,
            "step": self.step,
            "integer": self.integer or None,
            "on_grid": self.on_grid,
        }
        return {key: value for key, value in table.items() if value is not None}


def parse_variable(given: Any, parameter: Parameter, place: str) -> Variable:
    """A variable from a table, a (min, max) or (min, max, step) sequence, or one fixed number."""
    if not parameter.is_number:
        raise H2optError(f"{place}: only numbers can vary. Set it under [parameters].")
    if isinstance(given, Variable):
        given = given.as_table()
    elif isinstance(given, list | tuple) and len(given) in (2, 3):
        _refuse_sizes(given, place)
        given = dict(zip(_KEYS, given, strict=False))
    elif isinstance(given, list | tuple | range | np.ndarray):
        raise H2optError(f"{place}: {_FORM}")
    elif not isinstance(given, Mapping):
        given = {"min": given, "max": given}
    for key in given:
        if str(key).isdigit():
            raise H2optError(f"{place}: values by year go under [by_year].")
        if key not in _KEYS:
            raise H2optError(f"{place}: {unknown('key', key, _KEYS)}")

    if "values" in given:
        if len(given) > 1 or isinstance(given["values"], str) or not np.iterable(given["values"]):
            raise H2optError(f"{place}: {_FORM}")
        values = sorted({parameter.check_number(v, f"{place}.values") for v in given["values"]})
        if not values:
            raise H2optError(f"{place}.values is empty. {_FORM}")
        return Variable(values[0], values[-1], values=tuple(values))

    if "min" not in given or "max" not in given:
        raise H2optError(f"{place}: it needs both min and max. {_FORM}")
    low, high = (parameter.check_number(given[key], f"{place}.{key}") for key in ("min", "max"))
    if low > high:
        raise H2optError(f"{place}: min ({low:g}) is above max ({high:g}). Swap them.")
    step = to_number(given["step"], f"{place}.step") if "step" in given else None
    if step is not None and step < 1e-12:
        raise H2optError(f"{place}.step: it must be above 0.")
    if not isinstance(given.get("integer", False), bool):
        raise H2optError(f"{place}.integer: write true or false.")
    integer = parameter.integer or given.get("integer", False)
    if integer and any(number != round(number) for number in (low, high, step or 1)):
        raise H2optError(f"{place}: it takes whole numbers, so min, max and step must be whole.")
    on_grid = to_number(given["on_grid"], f"{place}.on_grid") if "on_grid" in given else None
    if on_grid is not None and not low <= on_grid <= high:
        raise H2optError(f"{place}.on_grid: it must lie from min to max.")
    return Variable(low, high, step, integer, on_grid=on_grid)


def _refuse_sizes(given: Sequence[Any], place: str) -> None:
    """Raise if a list makes no sense as min, max and step, and so was meant as sizes."""
    numbers = [to_number(each, place) for each in given]
    low, high, *step = numbers
    if low > high or (low < high and step and step[0] > (high - low) * (1 + 1e-9)):
        fault = "its min is above its max" if low > high else "its step is wider than its range"
        raise H2optError(
            f"{place}: a list is read as min, max and step, and {fault}. For just these sizes, "
            f"write {{ values = [{', '.join(f'{each:.12g}' for each in numbers)}] }}. For a range, "
            "write { min = ..., max = ..., step = ... }."
        )


class Space:
    """The variables that are free to move. A point is a row with a number for each."""

    def __init__(self, variables: Mapping[str, Variable]) -> None:
        self.variables = {name: each for name, each in variables.items() if not each.is_fixed}
        self.lower = np.array([each.min for each in self.variables.values()])
        self.upper = np.array([each.max for each in self.variables.values()])

    def __len__(self) -> int:
        return len(self.variables)

    def snap(self, points: Floats) -> Floats:
        """The nearest points that are inside the box, and whole or listed where they must be."""
        snapped = np.empty_like(points, dtype=float)
        for column, variable in enumerate(self.variables.values()):
            snapped[:, column] = variable.snap(points[:, column])
        return snapped

    def sample(self, count: int, random: np.random.Generator) -> Floats:
        """Points spread over the box by Latin hypercube: one in each slice of every variable."""
        slices = random.permuted(np.tile(np.arange(count), (len(self), 1)), axis=1).T
        shares = (slices + random.uniform(size=slices.shape)) / count
        return np.asarray(self.lower + shares * (self.upper - self.lower))

    def columns(self, points: Floats) -> dict[str, Floats]:
        """Points as a column for each variable."""
        return dict(zip(self.variables, np.ascontiguousarray(points.T), strict=True))

    @property
    def grid_size(self) -> int:
        """The number of designs on the grid."""
        return math.prod(each.grid_size for each in self.variables.values())

    def grid(self) -> Floats:
        """Every combination of the variables' grid points, with the last changing fastest."""
        if self.grid_size > MAX_GRID:
            raise H2optError(
                f"The grid has {self.grid_size:,} designs, and the limit is {MAX_GRID:,}. "
                "Use larger steps or fewer variables, or search with the default method."
            )
        if not self.variables:
            return np.empty((1, 0))
        axes = np.meshgrid(*(each.grid() for each in self.variables.values()), indexing="ij")
        return np.stack(axes, axis=-1).reshape(-1, len(self))


def bounds_met(
    variables: Mapping[str, Variable], design: Any, *, on_grid: bool
) -> dict[str, Literal["min", "max"]]:
    """The free variables of a design that sit on a bound, and on which."""
    found: dict[str, Literal["min", "max"]] = {}
    for name, variable in variables.items():
        if variable.on_grid is not None:
            continue
        high = variable.grid()[-1] if on_grid else variable.max
        margin = _NEAR_BOUND * (variable.max - variable.min)
        if design[name] < variable.min + margin:
            found[name] = "min"
        elif design[name] > high - margin:
            found[name] = "max"
    return found
