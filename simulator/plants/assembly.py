"""A plant put together from components: their declarations, checks and costs, with its own rule."""

from collections import Counter, defaultdict
from collections.abc import Collection, Hashable, Iterable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from types import MappingProxyType
from typing import Any, Generic, TypeVar

import numpy as np

from h2opt.errors import H2optError
from h2opt.simulator.ageing import Age
from h2opt.simulator.arithmetic import largest_year, ratio
from h2opt.simulator.compiled import Array, stack
from h2opt.simulator.compiled.records import unflatten
from h2opt.simulator.components.component import SIZES, Component, Default, Needs
from h2opt.simulator.components.component import cited as cited
from h2opt.simulator.finance import appraisal
from h2opt.simulator.finance import parameters as finance
from h2opt.simulator.finance.accounts import Accounts, Equipment, scaled, sold_kg
from h2opt.simulator.finance.checks import finance_notes, finance_rules, period_notes
from h2opt.simulator.parameters import (
    HYDROGEN_ESCALATION,
    LARGEST,
    Declared,
    Parameter,
    ParameterTable,
    Stage,
    Value,
    Values,
    per_cent_notes,
    per_kilowatt_notes,
)
from h2opt.simulator.parts import Part
from h2opt.simulator.plant import Columns, Input, Inputs, Kpi, Plant, Rule, Synthetic

Now = TypeVar("Now", bound=tuple[Any, ...])
Prepared = TypeVar("Prepared")

HYDROGEN_AND_MONEY = (
    "produced_kg",
    "demand_kg",
    "delivered_kg",
    "unmet_kg",
    "revenue",
    "electricity_cost",
)
"""Columns that every shipped plant traces."""
_IN_ACCOUNTS = ("electricity_cost", "electricity_sales", "subsidised_share", "output_loss")
_NOT_A_NUMBER = (
    "A step of the simulation gave a value that is not a number, so this design has no figures. "
    "Look for a parameter or an input far outside its usual range."
)
_UNIT_BY_ENDING = {
    "_m3_per_s": "m3/s",
    "_kg_per_mwh": "kg/MWh",
    "_per_mwh": "money/MWh",
    "_mwh": "MWh",
    "_mw": "MW",
    "_kg": "kg",
    "_bar": "bar",
    "_m3": "m3",
    "_m": "m",
    "_c": "°C",
    "revenue": "money",
    "_cost": "money",
}


def offer(
    declared: Iterable[Declared],
    optional: Iterable[Declared],
    defaults: Mapping[str, tuple[Default, str]],
    holds: Mapping[str, Value],
    stages: Mapping[str, Stage],
) -> tuple[list[Parameter], dict[str, Value]]:
    """The parameters that users can set, and the values of all the others. See `Assembled`."""
    listed = {each.name: each for each in declared if isinstance(each, Parameter)}
    known = {each.name: each for each in optional if isinstance(each, Parameter)} | listed
    offered = []
    for name in dict.fromkeys([*listed, *defaults]):
        each = known.pop(name)
        default, source = defaults.get(name, (each.default, each.source))
        if isinstance(default, list):
            each, default = replace(each, choices=tuple(default)), default[0]
        if name not in holds:
            stage = stages.get(name, each.stage)
            offered.append(replace(each, default=default, source=source, stage=stage))
    return offered, {**{name: each.default for name, each in known.items()}, **holds}


@dataclass(frozen=True, eq=False)
class Site(Generic[Now]):
    """What all designs share: the kernel's inputs as rows, as columns and summed, and its tables.

    `kept` is for whatever a plant works out once and needs again.
    """

    inputs: Inputs
    series: Array
    now: Now
    sums: Now
    tables: tuple[Array, ...]
    kept: dict[Hashable, Any] = field(default_factory=dict)

    @classmethod
    def of(cls, inputs: Inputs, now: Now, *tables: Array) -> "Site[Now]":
        """The site for a record that holds each input as an array, or as one number."""
        series = stack(now, len(inputs))
        now, sums = (unflatten(type(now), iter(each)) for each in (series.T, series.sum(axis=0)))
        return cls(inputs, series, now, sums, tables)


class Assembled(Plant[Prepared]):
    """A plant with the declarations, checks and costs of its `components`.

    It `KeepsAccounts`, and `HasLife`.
    """

    horizons = ("period", "life")
    components: tuple[Component, ...]
    """The equipment, and a last one for what the rule itself declares and checks."""
    defaults: Mapping[str, tuple[Default, str]] = MappingProxyType({})
    """`cited` changes to the components' defaults. Naming a parameter also offers it to users."""
    holds: Mapping[str, Value] = MappingProxyType({})
    """Options of the components that the rule depends on, so that users cannot change them."""
    stages: Mapping[str, Stage] = MappingProxyType({})
    """Parameters that the rule reads at another stage than their component does."""
    needs: Needs = MappingProxyType({})
    required: tuple[str, ...] = ()
    synthetic: Mapping[str, Synthetic] = MappingProxyType({})
    headline: tuple[str, ...] = ("hydrogen_delivered_kg", "demand_met", "utilisation")
    traced: tuple[str, ...] = ()
    """The columns of a trace beside those in `panels`. Their endings give their units."""
    leading_topics: tuple[str, ...] = ("Case", SIZES, "Demand", "Finance", "Prices", "Costs")
    """Those that users set most, which come first."""
    has_penalties = False

    def __init__(self) -> None:
        offered = [each for part in self.components for each in part.declared]
        owners = Counter(name for part in self.components for name in _parameter_names(part))
        for name in (name for name, count in owners.items() if count > 1):
            raise H2optError(
                f"Two of {type(self).__name__}'s components declare {name}, so they cannot be told "
                'apart. For several of a kind, give each a name in a study with plant = "custom".'
            )
        offered += finance.PARAMETERS
        optional = (each for part in self.components for group in part.features for each in group)
        parameters, self.held = offer(offered, optional, self.defaults, self.holds, self.stages)
        topics = list(dict.fromkeys([*self.leading_topics, *(each.topic for each in parameters)]))
        self.parameters = ParameterTable(*sorted(parameters, key=lambda e: topics.index(e.topic)))
        # The names of the cost lines depend on no figure, so any will do to ask for them.
        usual = Values({**self.held, **{k: each.default for k, each in self.parameters.items()}})
        anything: Columns = defaultdict(lambda: 1.0)
        self.lines_by_component = [tuple(part.costs(anything, usual)) for part in self.components]
        self.lines = tuple(line for lines in self.lines_by_component for line in lines)

        self.inputs = tuple(
            replace(
                each,
                required=each.name in self.required,
                replaces=tuple(filter(self.parameters.__contains__, each.replaces)),
                synthetic=self.synthetic.get(each.name, each.synthetic),
            )
            for each in offered
            if isinstance(each, Input)
        )
        kpis = [each for each in offered if isinstance(each, Kpi)]
        kpis.sort(key=lambda each: ("money" in each.unit, not _is_about_hydrogen(each)))
        self.kpis = (
            *(replace(each, headline=each.name in self.headline) for each in kpis),
            *appraisal.money_kpis(self.lines, self.parameters, with_penalties=self.has_penalties),
        )
        columns = (*(name for names in self.panels.values() for name in names), *self.traced)
        self.series_units = {name: _unit_of(name) for name in columns}

    def rules(self, inputs: Inputs, values: Values, /) -> Iterator[Rule]:
        for part in self.components:
            yield from part.rules(inputs, values)
        yield from finance_rules(values)
        if not len(inputs):
            place, price = "under [inputs]", "electricity_price"
            if self.keys:
                place, price = "to a component", "the grid's price"
            raise H2optError(
                "inputs: there are none, so the study has no period to simulate. Add a series "
                f"{place}. For a flat price, give {price} a series of that value."
            )

    def ages(self, inputs: Inputs, values: Values, /) -> tuple[Age, ...]:
        """See `HasLife`."""
        return tuple(age for part in self.components for age in part.ages(inputs, values))

    def steering(self, inputs: Inputs, values: Values, /) -> tuple[str, ...]:
        worn = (age for age in self.ages(inputs, values) if np.any(values[age.parameter] > 0))
        return tuple(name for age in worn for name in age.reads)

    def input_notes(self, inputs: Inputs, values: Values, /) -> Iterator[str]:
        for part in self.components:
            yield from part.input_notes(inputs, values)
            yield from self._idle_settings(part.needs, values)
        if len(inputs):
            yield from period_notes(inputs)

    def design_notes(self, kpis: Mapping[str, float], values: Values, /) -> Iterator[str]:
        for part in self.components:
            yield from part.design_notes(kpis, values)
        yield from self._doubts(kpis, values)

    def value_notes(self, values: Values, /) -> Iterator[str]:
        for part in self.components:
            yield from self._idle_settings(part.needs, values)
        yield from self._doubts({}, values)

    def _doubts(self, kpis: Mapping[str, float], values: Values) -> Iterator[str]:
        yield from self._idle_settings(self.needs, values)
        shares = (each for each in self.parameters.values() if each.usual_most < LARGEST)
        yield from per_cent_notes({each.name: each.usual_most for each in shares}, values)
        prices = (
            each for each in self.parameters.values() if each.escalation == HYDROGEN_ESCALATION
        )
        money = max((values[e.name] / e.default for e in prices if e.unit == "money/kg"), default=1)
        yield from per_kilowatt_notes(self.parameters.values(), values, money)
        yield from finance_notes(kpis, values)

    def search_notes(self, searched: Collection[str], values: Values, /) -> Iterator[str]:
        free = [name for part in self.components[:-1] for name in part.unpriced(values)]
        if names := [name for name in searched if name in free]:
            yield (
                f"No price follows {' or '.join(names)}, so a search takes the value that performs "
                "best for nothing. Use the value of the equipment that you have a price for."
            )

    def scenario_notes(self, values: Values, /) -> Iterator[str]:
        for part in self.components:
            yield from part.scenario_notes(values)

    def parts(self, kpis: Mapping[str, float], inputs: Inputs, values: Values, /) -> Iterator[Part]:
        found = (each for part in self.components for each in part.parts(kpis, inputs, values))
        yield from sorted(found, key=lambda each: each.place)

    def _idle_settings(self, needs: Needs, v: Values) -> Iterator[str]:
        for name, (choice, *users) in needs.items():
            is_set = name in self.parameters and v[name] != self.parameters[name].default
            if is_set and v[choice] not in users:
                listed = " or ".join(f'"{each}"' for each in users)
                yield f"{name} has no effect unless {choice} is {listed}."

    def problems(self, totals: Columns, /) -> Any:
        stated = super().problems(totals)
        is_lost = np.isnan(totals["hydrogen_produced_kg"])
        return (
            np.where(is_lost & (stated == ""), _NOT_A_NUMBER, stated) if is_lost.any() else stated
        )

    def price(self, totals: Columns, values: Values, /) -> Columns:
        figures, accounts = self.figures_and_accounts(totals, values)
        figures.update(appraisal.appraise(accounts, values))
        return {**figures, **self.money(accounts, figures, values)}

    def accounts(self, totals: Columns, values: Values, /) -> Accounts:
        """What `price` appraises."""
        return self.figures_and_accounts(totals, values)[1]

    def figures_and_accounts(self, totals: Columns, v: Values, /) -> tuple[Columns, Accounts]:
        """See `HasLife`."""
        t, equipment = dict(totals), dict.fromkeys(self.lines, Equipment(0.0))
        for part in self.components:
            t.update(part.figures(t, v))
            bought = {name: largest_year(t[name]) for name in part.ratings if name in t}
            for name, costs in part.costs({**t, **bought} if bought else t, v).items():
                equipment[name] = scaled(costs, v.capex_factor)
        made_kg, value = t["hydrogen_produced_kg"], t.get("hydrogen_value")
        kg = sold_kg(made_kg, t["hydrogen_delivered_kg"], v)
        usual = Accounts(
            hours=t["hours"],
            hydrogen_kg=kg,
            equipment=equipment,
            revenue=None if value is None else value * ratio(kg, made_kg, 0.0),
            produced_kg=made_kg,
            electrolysis_mwh=t.get("electrolysis_mwh", t.get("electrolyser_energy_mwh")),
            **{name: t[name] for name in _IN_ACCOUNTS if name in t},
        )
        return t, self.trade(usual, t, v)

    def trade(self, usual: Accounts, figures: Columns, v: Values, /) -> Accounts:
        """The accounts, where they differ from the `usual` ones.

        Those take `_IN_ACCOUNTS` from the figures. For a series of hydrogen prices, they also take
        `hydrogen_value`, the worth of all that was produced.
        """
        return usual

    def money(self, accounts: Accounts, figures: Columns, v: Values, /) -> Columns:
        """The plant's own money KPIs. The figures include those that every plant has."""
        return {}


class Assembly(Assembled[Site[Now]]):
    """A subclass lists its `components`, and writes `prepare`, `run` and `trace` for its rule."""


def _parameter_names(part: Component) -> set[str]:
    return {each.name for each in part.declared if isinstance(each, Parameter)}


def _is_about_hydrogen(kpi: Kpi) -> bool:
    return kpi.name.startswith(("hydrogen_", "demand_")) and kpi.unit != "MWh"


def _unit_of(column: str) -> str:
    return next((unit for end, unit in _UNIT_BY_ENDING.items() if column.endswith(end)), "")
