"""What the plant as a whole declares, refuses and warns of."""

from collections.abc import Iterator, Mapping
from types import MappingProxyType

import numpy as np

from h2opt.errors import H2optError
from h2opt.formatting import listed
from h2opt.simulator.ageing import Age
from h2opt.simulator.components import compressor, grid
from h2opt.simulator.components.component import Component, Declarations
from h2opt.simulator.components.store.stock import stock_notes
from h2opt.simulator.components.store.tank import BY_VOLUME
from h2opt.simulator.kinds.existing import Existing, is_given
from h2opt.simulator.kinds.farm import Farm
from h2opt.simulator.kinds.offtake import SAME_PRICE
from h2opt.simulator.parameters import HYDROGEN_ESCALATION, POWER_ESCALATION, Values
from h2opt.simulator.planning import described
from h2opt.simulator.plant import Columns, Inputs, Rule
from h2opt.simulator.plants.custom import accounts, phases
from h2opt.simulator.plants.custom.member import Member
from h2opt.simulator.plants.custom.parameters import (
    FOR_BUYERS,
    LIMITS,
    LOSSES,
    NO_CAP_PER_MWH,
    OWN,
    PLAN_LIMITS,
    plan_limits,
)
from h2opt.simulator.plants.custom.roster import Roster

# Less than this share of the demand missing is what a study asks for, and needs no diagnosis.
_NOTABLY_SHORT = 0.015
_USUAL_MWH_PER_KG = 0.055
_ESCALATIONS = (HYDROGEN_ESCALATION, POWER_ESCALATION)


class Operation(Component):
    """The rule, the matching and the compression as a component: no cost, but checks and notes."""

    features = (FOR_BUYERS, LOSSES, BY_VOLUME, *compressor.Compressor.features)
    priced = ("electricity_price_factor", "plant_age_years")
    needs = MappingProxyType(
        {
            "exempt_price_per_mwh": ("exempt_hours", "cheap"),
            **dict.fromkeys(("plan_objective", *PLAN_LIMITS.values()), ("dispatch", "cheapest")),
        }
    )

    def __init__(self, roster: Roster, *chosen: Declarations) -> None:
        # The hybrid plant's components have some of the plant's own names already.
        taken = {k for each in roster.members if not each.name for k in each.names}
        self.core = tuple(each for each in OWN if each.name not in taken)
        super().__init__(*chosen)
        self._roster = roster

    def figures(self, totals: Columns, v: Values) -> Columns:
        return accounts.power_figures(self._roster, totals)

    def rules(self, inputs: Inputs, v: Values) -> Iterator[Rule]:
        market, unstated = self._roster.market, []
        for member in self._roster.members:
            own, series = member.seen(v).bought, member.inputs(inputs)
            if member.name and isinstance(member.kind, Existing) and not is_given(series):
                raise H2optError(
                    f"components.{member.name}: the station has no series. Give its output as "
                    'power = { file = "..." }, or a dam\'s inflow.'
                )
            if "existing_export_mw" in member.names and np.any(own.existing_export_mw == 0):
                unstated += [member.names["existing_export_mw"]] * bool(np.any(own.grid_export_mw))
            if not (key := member.kind.needs_market(series, own)):
                continue
            name = member.names[key]
            if not market:
                raise H2optError(
                    f"{name} trades through the grid, and the plant has none. Add a component with "
                    f'kind = "grid", a price and an import_mw, or remove {name}.'
                )
            if not grid.has_price(market.inputs(inputs), market.seen(v).bought):
                raise H2optError(
                    market.said(
                        f"{name} trades at the spot price, but the grid has no price: add "
                        "inputs.electricity_price, or set electricity_price_per_mwh."
                    )
                )
            limit_mw = own.grid_import_mw + own.grid_export_mw + own.existing_export_mw
            yield Rule(
                member.kind.is_there(series, own) & (limit_mw == 0),
                f"{name} trades through the grid, and the plant has no connection. Set "
                f"{market.names['grid_import_mw']} above 0, or remove {name}.",
            )
        if len(unstated) > 1:
            raise H2optError(
                f"Each existing station would count the whole connection as its own. Set "
                f"{listed(unstated)} to what each has."
            )

    def ages(self, inputs: Inputs, v: Values) -> Iterator[Age]:
        """The year matters to phases, and to a bid that counts a subsidy or follows prices."""
        owns = [member.seen(v).bought for member in self._roster.members]
        years = {np.max(own[name]) for own in owns for name in phases.NAMES[:2]} - {0}
        bids = "hydrogen_price_factor" in self._roster.steering(inputs, v)
        moves = bids and any(np.any(v[name]) for name in ("subsidy_per_kg", *_ESCALATIONS))
        cause = "that year's components" if years else "that year's subsidy and prices"
        jumps = len(years) + bool(bids and np.any(v.subsidy_per_kg))
        reads = _ESCALATIONS if bids else ()
        yield Age("plant_age_years", cause, bool(years) or moves, reads=reads, jumps=jumps)

    def input_notes(self, inputs: Inputs, v: Values) -> Iterator[str]:
        takers = [*self._roster.listed("buyers"), *self._roster.listed("generators")]
        for kind, members in (
            ("electrolyser", self._roster.listed("electrolysers")),
            ("offtake", takers),
        ):
            if not members:
                yield f'No hydrogen is made, as there is no component with kind = "{kind}".'

    def _named(self, local: str) -> list[str]:
        return [each.names[local] for each in self._roster.members if local in each.names]

    def _sizes(self, *lists: str, market: bool = False) -> str:
        members = [each for name in lists for each in self._roster.listed(name)]
        names = [
            each.names[size]
            for each in members
            if each.kind.most_supply or not market
            for size in each.kind.sizes
        ]
        if market and self._roster.market:
            names.append(self._roster.market.names["grid_import_mw"])
        return f" ({', '.join(names)})" if names else ""

    def _shortfall(self, k: Mapping[str, float], v: Values) -> Iterator[str]:
        """What keeps a design from its demand: the electrolyser, the energy, and their timing."""
        demand_kg, made_kg = k["hydrogen_demand_kg"], k["hydrogen_produced_kg"]
        members = self._roster.members
        yield f"Only {100 * k['demand_met']:.3g} % of the demand is met."
        if k["hydrogen_capacity_kg"] < demand_kg:
            yield (
                f"At full load the electrolyser could make only {k['hydrogen_capacity_kg']:,.0f} "
                f"kg of the {demand_kg:,.0f}{self._sizes('electrolysers')}."
            )
        needed_mwh = demand_kg * (k["consumption_mwh"] / made_kg if made_kg else _USUAL_MWH_PER_KG)
        supply_mwh = sum(k[each.names[name]] for each in members for name in each.kind.most_supply)
        if supply_mwh < needed_mwh:
            yield (
                f"All sources together could give only {supply_mwh:,.0f} MWh of the "
                f"{needed_mwh:,.0f} that it takes{self._sizes('sources', market=True)}."
            )
        yield (
            f"The store bridges at most {k['store_hours']:.3g} hours of demand when power is short"
            f"{self._sizes('hydrogen_stores', 'power_stores')}."
        )
        paces = self._named("tank_fill_hours")
        if paces and 0 < k["store_hours"] < (hours := min(v[name] for name in paces)):
            yield (
                f"It empties so slowly that it gives at most {100 * k['store_hours'] / hours:.3g} "
                f"% of the mean demand ({', '.join(paces)})."
            )
        booster_kw = sum(k[name] for name in self._named("booster_kw"))
        if booster_kw > 1000 * members[0].seen(v).bought.grid_import_mw:
            sizes = self._sizes(market=True)
            yield f"The booster delivers from the store only while it has power{sizes}."
        yield 'A search keeps to the demand only under a constraint such as "demand_met >= 0.99".'

    def _choice_notes(self, k: Mapping[str, float], v: Values) -> Iterator[str]:
        if not k["unmet_by_choice_hours"] > 0:
            return
        limits = []
        if v.control_thrift > 0 or v.control_price_cap_per_mwh < NO_CAP_PER_MWH:
            limits.append("the rule's cap (control_thrift, control_price_cap_per_mwh)")
        if any(k[name] for name in self._named("penalty_cost")):
            limits.append("what its hydrogen would have earned, with the penalty that it avoids")
        yield (
            f"In {k['unmet_by_choice_hours']:,.0f} hours, demand goes unmet though power could "
            f"have been bought. The rule passes over power dearer than {', or '.join(limits)}."
        )

    @staticmethod
    def _is_matching(member: Member, k: Mapping[str, float], v: Values) -> bool:
        kind, own = member.kind, member.seen(v).bought
        is_green = isinstance(kind, Farm) and kind.is_remote(own) and kind.is_renewable(own)
        return bool(is_green and k[member.named(f"{kind.name}_available_mwh")] > 0)

    def _export_notes(self, k: Mapping[str, float]) -> Iterator[str]:
        roster, lines = self._roster, list[str]()
        for member in *roster.listed("sources"), *roster.listed("power_stores"), roster.market:
            if member:
                cost, value = (
                    member.named(f"{member.kind.name}_{e}_per_mwh") for e in ("cost", "value")
                )
                if k.get(cost, np.inf) < k.get(value, 0.0):
                    return  # Its own note says so.
                lines += member.lines
        per_kg = sum(k[f"{line}_lcoh_per_kg"] for line in lines) + k["lcoh_electricity_per_kg"]
        if (per_kg := per_kg + k["lcoh_electricity_sales_per_kg"]) < 0:
            yield (
                "Exports earn more than all power costs, with its battery and connection. That "
                f"profit takes {-per_kg:.3g} per kg off LCOH, with no hydrogen involved."
            )

    def _bid_notes(self, k: Mapping[str, float], v: Values) -> Iterator[str]:
        """What follows from running by the hydrogen price, as a connected plant may."""
        first = self._roster.members[0]
        own, firm_kg = first.seen(v).bought, k["hydrogen_demand_kg"]
        is_flexible = firm_kg == 0 or k["hydrogen_delivered_kg"] > 1.001 * firm_kg * k["demand_met"]
        is_connected = own.grid_import_mw + own.grid_export_mw + own.existing_export_mw > 0
        is_steered = v.dispatch == "rule" or v.plan_objective in ("npv", "income")
        if is_flexible and is_connected and is_steered:
            price = "hydrogen_price_factor" if first.name else "hydrogen_price_per_kg"
            yield (
                f"{'For flexible buyers' if first.name else 'With no demand'}, the hydrogen price "
                "decides when the plant runs. break_even_price_per_kg holds the running as it is "
                f"here, so NPV reaches 0 at another price, usually a lower one. Sweep {price} to "
                "find that."
            )

    def _store_notes(self, k: Mapping[str, float], v: Values) -> Iterator[str]:
        kept_kg = k["hydrogen_produced_kg"] - k.get("hydrogen_lost_kg", 0.0)
        yield from stock_notes({**k, "hydrogen_produced_kg": kept_kg}, v)
        stores = [m for m in self._roster.listed("hydrogen_stores") if m.kind.sizes]
        has_store = any(v[each.names[each.kind.sizes[0]]] > 0 for each in stores)
        limited = (m.names.get("hydrogen_demand_kg") for m in self._roster.listed("buyers"))
        is_drawn = any(k[name] > 0 if name else True for name in limited)
        if has_store and not is_drawn and not self._roster.listed("generators"):
            yield "With no demand, hydrogen is sold as it is made, so the store is never used."

    def design_notes(self, kpis: Mapping[str, float], v: Values) -> Iterator[str]:
        if v.dispatch != "rule":
            kept = described(plan_limits(v), LIMITS)
            yield (
                f"These are the figures of a plan, not of the rule: the best {v.plan_objective}"
                f"{f' with {kept}' if kept else ''}, knowing all prices and weather ahead. No "
                "operator can do better."
            )
        elif kpis["demand_met"] < 1 - _NOTABLY_SHORT:
            yield " ".join(self._shortfall(kpis, v))
        yield from self._choice_notes(kpis, v)
        yield from self._store_notes(kpis, v)
        yield from self._bid_notes(kpis, v)
        yield from self._export_notes(kpis)
        market = self._roster.market
        prices = self._named("non_renewable_price_per_kg")
        is_paid = v.subsidy_per_kg > 0 or any(v[name] < SAME_PRICE for name in prices)
        if not is_paid and v.matching != "none":
            yield (
                "matching only picks renewable_share, which earns subsidy_per_kg, and that is 0. "
                f'To require a share, add a constraint such as "renewable_share_{v.matching} >= '
                '0.9", or "renewable_share >= 0.9" to follow the matching.'
            )
        sources = self._roster.listed("sources")
        imports = market and kpis[market.names["grid_import_mwh"]] > 0
        if imports and kpis["co2_kg"] > 0 and any(self._is_matching(m, kpis, v) for m in sources):
            yield (
                "co2_kg_per_kg counts every import at the grid's intensity, also where a contract "
                "via the grid matches it. It is the figure by location, which is higher than one "
                "that counts matched power as free of CO2."
            )
        if v.subsidy_per_kg > 0 and v.matching == "none" and imports:
            yield (
                "All hydrogen earns the subsidy, though some is made from grid power. Set "
                'matching to "hourly", "monthly" or "annual" if only renewable hydrogen does.'
            )
