"""A plant of any list of components: its declarations, and its totals and trace under the rule."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import Any

import numpy as np

from h2opt.simulator.ageing import is_stack_age
from h2opt.simulator.components.component import SIZES, Default
from h2opt.simulator.finance.accounts import Accounts
from h2opt.simulator.finance.appraisal import KPIS
from h2opt.simulator.finance.parameters import PARAMETERS
from h2opt.simulator.parameters import Values
from h2opt.simulator.plant import Columns, Inputs
from h2opt.simulator.plants.assembly import HYDROGEN_AND_MONEY, Assembled
from h2opt.simulator.plants.custom import accounts, batch
from h2opt.simulator.plants.custom.checks import Operation
from h2opt.simulator.plants.custom.member import Member
from h2opt.simulator.plants.custom.parameters import DEFAULTS, FOR_BUYERS, LINEAR, LOSSES
from h2opt.simulator.plants.custom.roster import Roster, refuse_collisions
from h2opt.simulator.plants.custom.rule import bids, matching
from h2opt.simulator.plants.custom.totals import totals, traced

_PANELS = ("Supply", "Use", "Electricity price", "Battery", "Battery content", "Store", "Demand")
_OWN_PANELS = {"Use": ("curtailed_mw",), "Electricity price": ("price_per_mwh",)}
_OWN_COLUMNS = (
    *HYDROGEN_AND_MONEY,
    *("consumption_mw", "renewable_mw", "unmatched_mwh", "unmatched_monthly_mwh"),
)
_BY_LINE = ("capex", "lcoh_per_kg")
# Measured on the hybrid plant, whose eight components take this long together.
_SECONDS_PER_STEP, _USUAL_COMPONENTS = 3e-8, 8


class Listed(Assembled[batch.PlantSite]):
    """Its components have names of their own, or else each keeps its kind's names."""

    objective = "lcoh_per_kg"
    horizons = ("life", "period")
    defaults: Mapping[str, tuple[Default, str]] = DEFAULTS
    headline = (*Assembled.headline, "renewable_share_hourly", "co2_kg_per_kg")
    monthly_shares = staticmethod(matching.by_month)

    def __init__(
        self,
        members: Sequence[Member],
        first_year: int | None = None,
        bid: Callable[..., Any] | None = None,
    ) -> None:
        self.roster, self.bid = (roster := Roster(members, first_year)), bid
        self.has_penalties = is_named = all(each.name for each in members)
        own = Operation(roster, *((FOR_BUYERS, LOSSES) if is_named else ()))
        self.components = (accounts.Deliveries(roster), *members, own)
        self.leading_topics = (SIZES, *(each.topic for each in members if each.name))
        self.leading_topics += Assembled.leading_topics
        shared = (*own.declared, *(each for group in own.features for each in group), *PARAMETERS)
        roster.shared = frozenset({*(each.name for each in shared), *self.holds})
        sizes = ((m, m.kind.linear_sizes() if m.name else m.kind.sizes) for m in members)
        self.sizes = tuple(member.names[name] for member, names in sizes for name in names)
        self.keys = {each.name: each.keys for each in members if each.name}
        self.seconds_per_step = _SECONDS_PER_STEP * max(len(members) / _USUAL_COMPONENTS, 1)
        self._gather(members)
        if is_named:
            names = [(m.name, each.name) for m in members for each in m.declared]
            own_names = (each.name for each in (*own.declared, *PARAMETERS))
            refuse_collisions([*(("", name) for name in own_names), *names])
        super().__init__()
        for member, its_lines in zip(members, self.lines_by_component[1:], strict=False):
            member.lines = its_lines
        if is_named:
            columns = (*_OWN_COLUMNS, "curtailed_mw", "price_per_mwh")
            refuse_collisions([*(("", name) for name in columns), *self._series(members)])
            lines = [(m.name, f"{k}_{end}") for m in members for k in m.lines for end in _BY_LINE]
            refuse_collisions([*(("", each.name) for each in KPIS), *names, *lines])

    @staticmethod
    def _series(members: Sequence[Member]) -> Iterator[tuple[str, str]]:
        for member in members:
            for columns in member.kind.traced, *member.kind.panels.values():
                yield from ((member.name, member.qualified(name)) for name in columns)

    def _gather(self, members: Sequence[Member]) -> None:
        """What the components declare beside parameters, inputs and KPIs."""
        linear = {k: v for each in members for k, v in each.in_plant(each.kind.linear).items()}
        self.presets = {"physical": {}, "linear": {**linear, **LINEAR}}
        self.implied = {name: tables for each in members for name, tables in each.implied.items()}
        panels: dict[str, tuple[str, ...]] = defaultdict(tuple, dict.fromkeys(_PANELS, ()))
        for member in members:
            for title, columns in member.kind.panels.items():
                panels[title] += tuple(map(member.qualified, columns))
        for title, columns in _OWN_PANELS.items():
            panels[title] += columns
        self.panels = {title: columns for title, columns in panels.items() if columns}
        own = (member.qualified(name) for member in members for name in member.kind.traced)
        self.traced = (*_OWN_COLUMNS, "electrolyser_load_mw", *own)
        self.energy_sources = tuple(m.names[k] for m in members for k in m.kind.energy_sources)
        uses = (member.names[name] for member in members for name in member.kind.energy_uses)
        self.energy_uses = (*uses, "compression_energy_mwh", "standby_energy_mwh")

    def site_parameters(self, inputs: Inputs) -> frozenset[str]:
        words = self.roster.words
        own = (
            words(member).get(name, "")
            for member in self.roster.members
            for name in member.kind.site_parameters(member.inputs(inputs))
        )
        return super().site_parameters(inputs) | {name for name in own if name in self.parameters}

    def steering(self, inputs: Inputs, v: Values, /) -> tuple[str, ...]:
        own = (name for name in self.roster.steering(inputs, v) if name in self.parameters)
        return (*own, *super().steering(inputs, v))

    def tuned(self, inputs: Inputs, v: Values, /) -> dict[str, tuple[float, float]]:
        ranges = bids.to_tune(self.roster.traits(inputs, v))
        return {name: span for name, span in ranges.items() if name in self.parameters}

    def has_ageing_stacks(self, inputs: Inputs, v: Values) -> bool:
        """Whether any electrolyser makes less as it wears."""
        return any(is_stack_age(age.parameter) and age.matters for age in self.ages(inputs, v))

    def prepare(self, inputs: Inputs, v: Values, /) -> batch.PlantSite:
        return batch.prepare(self.roster, inputs, v)

    def run(self, site: batch.PlantSite, values: Values) -> Columns:
        designs = batch.Batch(self.roster, site, values, self.bid or bids.bid)
        return totals(site, designs.owns, designs.totals())

    def trace(self, site: batch.PlantSite, values: Values) -> Columns:
        design = batch.Batch(self.roster, site, values, self.bid or bids.bid)
        return traced(site, design.owns, design.trace(), self.series_units)

    def trade(self, usual: Accounts, figures: Columns, v: Values, /) -> Accounts:
        return accounts.trade(self.roster, usual, figures, v)

    def money(self, accounts: Accounts, figures: Columns, v: Values, /) -> Columns:
        """What follows from each component's yearly cost, with its investment as an annuity."""
        years = np.arange(1, np.max(v.lifetime_years) + 1).reshape(-1, 1)
        annuity = ((years <= v.lifetime_years) / (1 + v.discount_rate) ** years).sum(axis=0)
        found: Columns = {"lcoh_penalties_per_kg": figures.get("lcoh_penalties_per_kg", 0.0)}
        for member in self.roster.listed("sources"):
            lines = [accounts.equipment[line] for line in member.lines]
            per_year = sum(line.capex / annuity + line.opex_per_year for line in lines)
            own = member.kind.money(per_year, member.local(figures), member.seen(v).bought)
            found |= member.under_names(own)
        return found
