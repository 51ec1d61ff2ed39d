"""What a plant hands over to be appraised. Every figure is a float, or an array by design.

The accounts of a whole life have a row for each year in `hours`, and in whatever else changes.
"""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import NamedTuple, Protocol, runtime_checkable

import numpy as np

from h2opt.simulator.compiled import Real
from h2opt.simulator.parameters import Values
from h2opt.simulator.plant import Columns
from h2opt.simulator.quantities import HOURS_PER_YEAR

AGEING_LINE = "electrolyser"
"""The line whose replacements restore what ageing took, unless `Accounts.stacks` names others."""


class Equipment(NamedTuple):
    """One component's line in the accounts.

    Parameters
    ----------
    capex : float
        The first investment.
    opex_per_year : float, default 0
        Operation and maintenance.
    replacement_cost : float, default 0
        The price of the part that wears out, such as a stack.
    lives_used : float, default 0
        The share of that part's life that the accounts' period uses up.

    Examples
    --------
    A stack that lasts eight years, in accounts that cover one:

    >>> import h2opt
    >>> h2opt.Equipment(2e6, 60_000, replacement_cost=6e5, lives_used=1 / 8).lives_used
    0.125
    """

    capex: Real
    opex_per_year: Real = 0.0
    replacement_cost: Real = 0.0
    lives_used: Real = 0.0


def scaled(line: Equipment, factor: Real) -> Equipment:
    """The same equipment at a multiple of its price."""
    capex, opex, replacement = (factor * cost for cost in line[:3])
    return Equipment(capex, opex, replacement, line.lives_used)


class PowerService(NamedTuple):
    """The product of a plant that burns its hydrogen, and sells power in its place."""

    fired_mwh: Real
    fired_sales: Real
    """Power made from hydrogen, which falls as the stacks age."""
    direct_mwh: Real
    direct_sales: Real
    """Power that went straight to the same load."""
    borne_by_hydrogen: Mapping[str, Real]
    """The share of a line that counts in the figures per kg, where that is not all of it."""


class Contract(NamedTuple):
    """Power that is bought at its own price."""

    mwh: Real
    """Paid for in the period."""
    price_per_mwh: Real
    """Real, in year 1."""
    escalation: Real = 0.0
    """The real change per year from year 2. `electricity_price_escalation` does not apply."""
    indexed_share: Real = 1.0
    """The share of the price that follows inflation."""


class Sale(NamedTuple):
    """The trade with one buyer in the period."""

    kg: Real
    price_per_kg: Real
    """The mean over those kg, before `hydrogen_price_factor` and escalation."""
    transport_per_kg: Real = 0.0
    """Level in real money, and on top of `transport_cost_per_kg`."""
    unmet_kg: Real = 0.0
    penalty_per_kg: Real = 0.0
    """Level in real money, on `unmet_kg`."""


class Phase(NamedTuple):
    """When a line is in service. Years of operation count from 1."""

    first_year: Real = 1
    last_year: Real = np.inf
    lifetime_years: Real = 0
    """Sets its salvage value. With 0 it has none."""


class Stacks(NamedTuple):
    """One electrolyser's ageing under a repeated period."""

    output_share: Real
    """Of all the hydrogen made."""
    output_loss: Real
    """As `Accounts.output_loss`."""


@dataclass(frozen=True)
class Accounts:
    """A plant's equipment, and its trade over a period that repeats for the plant's life.

    Parameters
    ----------
    hours : float
        The length of the period. A year has 8,760.
    hydrogen_kg : float
        Hydrogen sold in the period.
    equipment : mapping of str to Equipment
        The cost lines, by name.
    electricity_cost : float, default 0
        Paid for power in the period.
    revenue : float, optional
        Sales of hydrogen in the period. By default, each kg earns `hydrogen_price_per_kg`.
    output_loss : float, default 0
        The share of its output that a stack loses by running for the period. Each replacement in
        the line called "electrolyser" restores it.
    fixed_cost : float, optional
        The period's write-off, upkeep and replacements, where `cost` is not to charge them by time.
    electricity_sales : float, default 0
        Surplus power sold in the period. It is credited to LCOH, and does not age.
    subsidised_share : float, default 1
        The share of `hydrogen_kg` that earns `subsidy_per_kg`.
    produced_kg : float, optional
        Hydrogen made, which sets the water, oxygen and heat. By default it is `hydrogen_kg`.
    electrolysis_mwh : float, default 0
        Energy into the electrolyser. What the hydrogen does not hold of it is heat.
    power : PowerService, optional
        For a plant that sells power made from its hydrogen. `revenue` is then not read.
    contracts : mapping of str to Contract, optional
        Power bought at prices of its own, on top of `electricity_cost`. This and the next three
        are for the built-in plants, and `function_plant` refuses them.
    sales : mapping of str to Sale, optional
        The trade with each buyer. Hydrogen sales are then their sum, and `revenue` is not read.
    phases : mapping of str to Phase, optional
        When each line of `equipment` is in service. A period that repeats ignores them.
    stacks : mapping of str to Stacks, optional
        The lines that are electrolysers, and how each ages. `output_loss` is then not read.

    Examples
    --------
    >>> import h2opt
    >>> lines = {"electrolyser": h2opt.Equipment(20e6, opex_per_year=600_000)}
    >>> h2opt.Accounts(hours=8760, hydrogen_kg=1e6, equipment=lines, electricity_cost=2.4e6).capex
    20000000.0
    """

    hours: Real
    hydrogen_kg: Real
    equipment: Mapping[str, Equipment]
    electricity_cost: Real = 0.0
    revenue: Real = None
    output_loss: Real = 0.0
    fixed_cost: Real = None
    electricity_sales: Real = 0.0
    subsidised_share: Real = 1.0
    produced_kg: Real = None
    electrolysis_mwh: Real = 0.0
    power: PowerService | None = None
    contracts: Mapping[str, Contract] = field(default_factory=dict)
    sales: Mapping[str, Sale] = field(default_factory=dict)
    phases: Mapping[str, Phase] = field(default_factory=dict)
    stacks: Mapping[str, Stacks] = field(default_factory=dict)

    @property
    def years(self) -> Real:
        """The length of the period."""
        return self.hours / HOURS_PER_YEAR

    @property
    def is_by_year(self) -> bool:
        """Whether they hold every year of the life, and not one period that repeats."""
        return np.ndim(self.hours) == 2

    @property
    def capex(self) -> Real:
        """The price of all the equipment, whatever its phases."""
        return sum((line.capex for line in self.equipment.values()), 0.0)

    @property
    def opex_per_year(self) -> Real:
        """The upkeep of all the equipment."""
        return sum((line.opex_per_year for line in self.equipment.values()), 0.0)

    @property
    def ageing(self) -> Mapping[str, Stacks]:
        """`stacks`, or without them the one line that `output_loss` describes."""
        return self.stacks or {AGEING_LINE: Stacks(1.0, self.output_loss)}


@runtime_checkable
class KeepsAccounts(Protocol):
    """A plant whose money KPIs come from accounts, and which therefore has a cash flow."""

    def accounts(self, totals: Columns, values: Values, /) -> Accounts:
        """The accounts for a batch's physical totals."""


def sold_kg(produced_kg: Real, delivered_kg: Real, v: Values) -> Real:
    """The kg that earn revenue and bear the costs. Only the lesser can be repeated every year."""
    if v.hydrogen_sold == "lesser":
        return np.minimum(produced_kg, delivered_kg)
    return produced_kg if v.hydrogen_sold == "produced" else delivered_kg
