"""The balances of a linear program, to which each component adds its terms."""

from collections.abc import Callable, Iterable
from typing import NamedTuple

import numpy as np

from h2opt.simulator.compiled import Array, Real
from h2opt.simulator.linear import Indices, Program, Solution, Term
from h2opt.simulator.parameters import Values


def times(factor: Real, terms: Iterable[Term]) -> list[Term]:
    """A sum of terms, multiplied."""
    return [(factor * coefficients, variables) for coefficients, variables in terms]


def total(terms: Iterable[Term], solution: Solution) -> Array:
    """A sum of terms in each step of a solution."""
    return np.asarray(sum(coefficients * solution[variables] for coefficients, variables in terms))


def numbered(ends: Array) -> Indices:
    """The number of each step's period, from a 1 in the last step of each."""
    return (np.cumsum(ends) - ends).astype(np.intp)


class Size(NamedTuple):
    """A size as the program's variable, with its range."""

    variable: Indices
    low: float
    high: float


class Storage(NamedTuple):
    """A store of power, whose flows the program splits into renewable and other."""

    charge: Indices
    discharge: Indices
    level: Indices
    one_way: float
    kept_share: float = 1.0
    """What is left of its content after a step."""


class Delivery(NamedTuple):
    """The kg that a buyer takes in each step, and its terms. A firm one has an amount `due_kg`."""

    kg: Indices
    price_per_kg: Real = 0.0
    transport_per_kg: float = 0.0
    due_kg: float = 0.0
    penalty_per_kg: float = 0.0
    most_kg: Real = np.inf
    """In each step."""


class Balances:
    """Each list holds terms, which are (coefficients, variables) with a variable for each step."""

    def __init__(self, program: Program, steps: int, hours: float, spot_per_mwh: Array) -> None:
        self.program, self.steps, self.hours, self.spot_per_mwh = (
            program,
            steps,
            hours,
            spot_per_mwh,
        )
        self.offered_mw: list[Term] = []
        """Renewable power on the site, which may be curtailed."""
        self.fixed_mw: Real = 0.0
        """More of that, which no size scales."""
        self.remote_mw: list[Term] = []
        """Renewable power elsewhere, which matches imports."""
        self.power_mw: list[Term] = []
        """All else that gives power to the busbar, or with a negative sign takes it."""
        self.consumption_mw: list[Term] = []
        """What making and delivering hydrogen takes."""
        self.made_kg: list[Term] = []
        self.deliveries: list[Delivery] = []
        self.stored_kg: list[Term] = []
        """What stores take of the hydrogen, net."""
        self.sells_as_made = False
        self.emitted_kg: list[Term] = []
        self.can_import = False
        self.batteries: list[Storage] = []
        self.most_mwh_per_kg = 0.0
        self.electricity_cost: list[Term] = []
        """Trade at the spot price. Costs that follow a size are read off the accounts."""
        self.raised: dict[int, Size] = {}
        self.ratings: list[tuple[str, Indices]] = []
        """A component's totals that its costs follow, and that are variables here."""
        self.least_totals: list[tuple[str, Callable[[Values, float], Real]]] = []
        """Totals that costs follow, at the least that the sizes and the kg made allow."""
        self.curtailed_mw: Real = 0.0
        """While a solution is read: what is still to be shared out among the sources."""
        self.spare_mw: Real = 0.0
        self.most_spare_mw: Real = 0.0
        """The part of `fixed_mw` that is curtailed before any other power."""

    def variables(self, high: Real = np.inf) -> Indices:
        """A variable for each step, from 0."""
        return self.program.variables(self.steps, high=high)

    def constant(self) -> Indices:
        """A variable that is 1, for a term that nothing scales."""
        return self.program.variables(1, 1.0, 1.0)

    def at_least(self, size: Size, floor: float) -> Size:
        """A size of which so much is there anyway. An answer of no more is reported as 0."""
        raised = size._replace(low=max(size.low, floor), high=max(size.high, floor))
        self.raised[int(size.variable[0])] = raised
        return raised

    def up_to(self, size: Size, per_unit: Real) -> Indices:
        """A variable for each step, from 0 to a multiple of a size."""
        each = self.variables(size.high * per_unit if size.low == size.high else np.inf)
        if size.low < size.high:
            self.program.require((1, each), (-per_unit, size.variable), high=0)
        return each

    def carry(self, store: Storage) -> None:
        """Keep a store's content from step to step, and from the last to the first."""
        kept = (1, store.level), (-store.kept_share, np.roll(store.level, 1))
        into, out = -store.one_way * self.hours, self.hours / store.one_way
        self.program.require(*kept, (into, store.charge), (out, store.discharge), low=0, high=0)

    def curtail_spare(self, curtailed_mw: Array) -> None:
        """Begin to share out what a solution curtails."""
        self.spare_mw = np.minimum(curtailed_mw, self.most_spare_mw)
        self.curtailed_mw = curtailed_mw - self.spare_mw

    def curtail(self, offered_mw: Real, spare_mw: Real = 0.0) -> Array:
        """A source's part of what a solution curtails. Sources ask in the rule's order."""
        own, spare = np.minimum(self.curtailed_mw, offered_mw), np.minimum(self.spare_mw, spare_mw)
        self.curtailed_mw, self.spare_mw = self.curtailed_mw - own, self.spare_mw - spare
        return np.asarray(own + spare)
