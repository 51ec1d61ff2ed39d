"""What every component has: declarations, checks, figures and cost lines."""

from collections.abc import Iterator, Mapping
from itertools import pairwise
from types import MappingProxyType
from typing import TypeAlias

import numpy as np

from h2opt.errors import H2optError
from h2opt.simulator.ageing import Age
from h2opt.simulator.compiled import Real
from h2opt.simulator.finance.accounts import Equipment
from h2opt.simulator.parameters import ASSUMED, Declared, Parameter, Value, Values, topic
from h2opt.simulator.parts import Part
from h2opt.simulator.plant import Columns, Inputs, Rule

Declarations: TypeAlias = tuple[Declared, ...]
Needs: TypeAlias = Mapping[str, tuple[str, ...]]
"""By parameter: the choice that it depends on, then the values of that choice that use it."""

Default: TypeAlias = Value | list[str]

JOVAN, HAGEN = "Jovan (2024)", "Hagen (2024)"
KIMMAN, BEHESHT_NEJAD = "Kimman (2020)", "Behesht Nejad (2022)"
CALIBRATED = f"calibrated to the totals of {BEHESHT_NEJAD}; not market data"
DANISH = "assumption: Danish Energy Agency for 2020, in PyPSA's technology-data"
COSTS_2025 = "PyPSA's technology-data for 2025"
SIZES = "Sizes"
"""The topic that leads every plant's parameters."""
_CHOSEN = (SIZES, "Demand")

_IN_WORDS = {"wind": "wind farm", "pv": "PV field", "grid": "connection"}

NEGLIGIBLE = 1e-9
"""A smaller size counts as none, because its reciprocal could overflow."""


class Component:
    """A piece of equipment. A plant gets its `core`, and the `features` that it asks for.

    A parameter of any other feature is held at its default, so one piece of code serves all plants.
    """

    core: Declarations = ()
    features: tuple[Declarations, ...] = ()
    needs: Needs = MappingProxyType({})
    priced: tuple[str, ...] = ()
    """Parameters beside its sizes whose gain has a cost, so that a search may choose them."""
    ratings: tuple[str, ...] = ()
    """Figures that its costs follow. Over a life it is bought for the largest of any year."""

    def __init__(self, *chosen: Declarations) -> None:
        self._chosen = chosen
        self.declared: Declarations = sum(chosen, self.core)

    def has(self, feature: Declarations) -> bool:
        """Whether the plant asked for a feature."""
        return any(feature is each for each in self._chosen)

    def rules(self, inputs: Inputs, v: Values) -> Iterator[Rule]:
        """Refuse parameters that contradict each other or the inputs."""
        yield from ()

    def input_notes(self, inputs: Inputs, v: Values) -> Iterator[str]:
        """Assumptions and doubts that hold for every design."""
        yield from ()

    def design_notes(self, kpis: Mapping[str, float], v: Values) -> Iterator[str]:
        """Warnings about one design."""
        yield from ()

    def scenario_notes(self, v: Values) -> Iterator[str]:
        """Warnings for a design that is run in several scenarios."""
        yield from ()

    def ages(self, inputs: Inputs, v: Values) -> Iterator[Age]:
        """How it gets older over the plant's life."""
        yield from ()

    def unpriced(self, v: Values) -> set[str]:
        """Its physical parameters that no cost follows."""
        own = (each for each in sum(self.features, self.declared) if isinstance(each, Parameter))
        traits = (each for each in own if each.stage != "money" and each.topic not in _CHOSEN)
        return {each.name for each in traits} - set(self.priced)

    def parts(self, kpis: Mapping[str, float], inputs: Inputs, v: Values) -> Iterator[Part]:
        """Its boxes in the diagram of one design, if that design has it."""
        yield from ()

    def figures(self, totals: Columns, v: Values) -> Columns:
        """Its KPIs that follow from the plant's physical totals."""
        return {}

    def costs(self, figures: Columns, v: Values) -> dict[str, Equipment]:
        """Its lines in the accounts, by name."""
        return {}


def cited(source: str, /, **defaults: Default) -> dict[str, tuple[Default, str]]:
    """Defaults from one source. A list holds the only choices on offer, the default first."""
    return {name: (default, source) for name, default in defaults.items()}


def upkept(capex: Real, opex_share: Real) -> Equipment:
    """Equipment whose yearly upkeep is a share of its price."""
    return Equipment(capex, capex * opex_share)


def opex_share(equipment: str, default: float, source: str = "") -> Parameter:
    """The parameter for that share."""
    words = _IN_WORDS.get(equipment, equipment.replace("_", " "))
    name, meaning = f"{equipment}_opex_share", f"Yearly upkeep of the {words}, over its CAPEX"
    return Parameter(
        name, default, "", meaning, high=1, source=source, usual_most=0.24, yearly=True
    )


def degradation(name: str, words: str, per_year: float, source: str) -> tuple[Parameter, ...]:
    """The parameters by which wind or PV yields less as it gets older."""
    # fmt: off
    return topic(
        "Ageing",
        Parameter(f"{name}_degradation_per_year", per_year, "", f"Share of its yield that the "
                  f"{words} loses in a year", high=1, source=source, usual_most=0.049),
        Parameter(f"{name}_age_years", 0, "years", f"Simulate the period with a {words} this old",
                  high=100),
        source=ASSUMED,
    )
    # fmt: on


def yield_left(v: Values, name: str) -> Real:
    """What `degradation` leaves of a new farm's yield."""
    return (1 - v[f"{name}_degradation_per_year"]) ** v[f"{name}_age_years"]


def contract(name: str, words: str, price_per_mwh: float) -> tuple[Parameter, ...]:
    """The parameters by which wind or PV is bought instead of built."""
    # fmt: off
    return topic(
        "Contracts",
        Parameter(f"{name}_supply", "built", "", f"Invest in the {words}, or pay for all the "
                  "energy that it offers", choices=("built", "bought")),
        Parameter(f"{name}_price_per_mwh", price_per_mwh, "money/MWh",
                  f"Price of the {words}'s energy", high=1e6,
                  yearly=True, escalation=f"{name}_price_escalation"),
        *contract_terms(name, words),
        source=ASSUMED,
        stage="money",
    )
    # fmt: on


def contract_terms(name: str, words: str) -> tuple[Parameter, ...]:
    """How a contract's price moves. It never follows the spot price."""
    # fmt: off
    return topic(
        "Contracts",
        Parameter(f"{name}_price_escalation", 0, "", f"Real change of the {words}'s price per "
                  "year, from year 2", -0.5, 1, usual_most=0.1),
        Parameter(f"{name}_indexed_share", 1, "", "Share of that price which follows inflation",
                  high=1),
        source=ASSUMED,
        stage="money",
    )
    # fmt: on


def contract_needs(name: str) -> Needs:
    """For a component's `needs`: the prices that only one kind of supply reads."""
    supply = f"{name}_supply"
    built = dict.fromkeys((f"{name}_capex_per_mw", f"{name}_opex_share"), (supply, "built"))
    terms = (f"{name}_{term}" for term in ("price_per_mwh", "price_escalation", "indexed_share"))
    return MappingProxyType({**built, **dict.fromkeys(terms, (supply, "bought"))})


def contract_per_mwh(v: Values, name: str) -> Real:
    """What a `contract` charges, which is nothing for what is built."""
    return (v[f"{name}_supply"] == "bought") * v[f"{name}_price_per_mwh"]


def in_order(v: Values, *names: str, strictly: bool = False) -> Iterator[Rule]:
    """Refuse parameters that do not rise from the first to the last."""
    for low, high in pairwise(names):
        if strictly:
            yield Rule(v[low] >= v[high], f"{low} must be below {high}.")
        else:
            yield Rule(v[low] > v[high], f"{low} must not be above {high}.")


def check_source(inputs: Inputs, name: str, size: Real, what: str, series: tuple[str, ...]) -> None:
    """Refuse two series for one source of power, and a size above 0 with none."""
    given = [each for each in series if each in inputs]
    if len(given) > 1:
        raise H2optError(f"inputs: give {given[0]} or {given[1]}, not both.")
    if not given and np.any(size > 0):
        raise H2optError(
            f"{name} is above 0, but there is no {what}: add inputs.{series[0]} or "
            f"inputs.{series[1]}, or fix {name} at 0."
        )
