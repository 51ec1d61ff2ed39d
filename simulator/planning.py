"""What the engine knows of plants that can use perfect foresight."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any, NamedTuple, Protocol, TypeAlias, runtime_checkable

import numpy as np

from h2opt.errors import H2optError
from h2opt.simulator.arithmetic import ratio
from h2opt.simulator.compiled import Real
from h2opt.simulator.linear import Solution
from h2opt.simulator.parameters import Value, Values

Ranges: TypeAlias = Mapping[str, tuple[float, float]]
"""The least and greatest value of each of a plant's `sizes`. Equal ones fix it."""
Limits: TypeAlias = Mapping[str, float]
"""The worst value that each of some KPIs may have. A plant's `limits` say which side that is."""


class Relaxed(NamedTuple):
    """The optimum of a linear relaxation: the figure that no design can beat, and its sizes."""

    limit: float
    sizes: dict[str, float]


class Effort(NamedTuple):
    """How hard to work at a bound. Steps may merge into `blocks`, if that can only loosen it."""

    blocks: int
    time_limit_s: float


@runtime_checkable
class Bounded(Protocol):
    """A plant that can say how much any controller could earn."""

    sizes: tuple[str, ...]
    """The parameters that its linear program can choose."""

    def bounds(
        self, site: Any, values: Values, ranges: Ranges, limits: Limits, effort: Effort
    ) -> dict[str, Relaxed]:
        """The best of any plant within `ranges` that serves as well as the design `values`.

        It has "income", and may have "lcoh_per_kg". Only a `Sizer` is given `limits`, of its own.
        """

    def relaxations(self, values: Values) -> Iterator[str]:
        """What the bound treats more kindly than the plant does, each as a clause."""


@runtime_checkable
class Sizer(Protocol):
    """A plant that a linear program can size, and then run on an optimal plan."""

    sizes: tuple[str, ...]
    limits: Mapping[str, str]
    """The KPIs that its program can hold to a number, each with its sign: ">=" or "<="."""
    other_limits: str
    """What to tell a user who has any other constraint."""
    rule_settings: Mapping[str, Sequence[float]]
    """The parameters that only the rule reads, each with values worth trying."""

    def planned(self, values: Values, objective: str, limits: Limits) -> dict[str, Value]:
        """The changes that put a design on the plan that suits a search."""

    def relax(self, site: Any, values: Values, ranges: Ranges, objective: str) -> Relaxed:
        """The best sizes for a KPI, were there no whole-number decisions. Raises if none serve."""

    def enlarged(self, site: Any, values: Values) -> Iterator[dict[str, float]]:
        """Ever larger sizes to try, where a relaxation's own have no plan."""


@runtime_checkable
class Planner(Sizer, Protocol):
    """A plant whose plans can trade cost against CO2.

    Its KPIs include `energy_cost_per_kg`, `co2_kg_per_kg`, `solver_gap` and `solver_status`, an
    index into `SOLVER_STATUS`. Its parameter `co2_weight_per_t` steers the cheapest plan.
    """

    plans: Mapping[str, Mapping[str, Value]]
    """The parameters that select the "rule", the "cheapest" plan and the "cleanest"."""


SOLVER_STATUS = ("no solver", "optimal", "time limit")
# With any of these, a subclass may run or earn in a way that its base's program does not know.
_PLANT_ITSELF = (
    *("components", "prepare", "run", "price"),
    *("figures_and_accounts", "accounts", "trade", "money"),
)


def refuse_extended(plant: object, method: str) -> None:
    """Raise if a user's class changes the plant, and inherits the `method` that solves for it."""
    for each in type(plant).__mro__:
        if method in vars(each) or each.__module__.startswith("h2opt."):
            return
        if changed := [name for name in _PLANT_ITSELF if name in vars(each)]:
            raise H2optError(
                f"{each.__name__} has its own {changed[0]}, which the linear program that it "
                f"inherits does not know. Use a search, or give it its own {method}. A kind of "
                "component can bring its own rows: see docs/own-kind.md."
            )


def described(limits: Limits, signs: Mapping[str, str]) -> str:
    """Limits as a user would write them."""
    return " and ".join(f"{kpi} {signs[kpi]} {limit:.6g}" for kpi, limit in limits.items())


def tightened(limits: Limits, signs: Mapping[str, str], share: float) -> dict[str, float]:
    """Limits made stricter by a share. A floor is itself a share, and stops at 1."""
    return {
        kpi: min(limit * (1 + share), 1.0) if signs[kpi] == ">=" else limit * (1 - share)
        for kpi, limit in limits.items()
    }


def solved(solution: Solution, what: str, more_time: str) -> Solution:
    """A linear program's optimum, or an error. `more_time` says how to raise the time limit."""
    if solution.status == "time limit":
        raise H2optError(f"HiGHS reached the time limit before it had {what}. {more_time}")
    if solution.status != "optimal":
        raise H2optError(
            f"HiGHS ended as {solution.status} while seeking {what}. Look for a size, price or "
            "input that is many orders of magnitude off."
        )
    return solution


def abatement_cost_per_t(extra_cost_per_kg: Real, co2_saved_kg_per_kg: Real) -> Real:
    """What a tonne of CO2 saved costs. It is infinite where none is saved."""
    return ratio(1000 * extra_cost_per_kg, co2_saved_kg_per_kg, np.inf)
