"""The plant's own figures, which add up its components', and its trade in the accounts."""

from dataclasses import replace

import numpy as np

from h2opt.simulator.arithmetic import ratio
from h2opt.simulator.compiled import Real
from h2opt.simulator.components.component import Component
from h2opt.simulator.components.demand import Demand
from h2opt.simulator.finance.accounts import Accounts, Phase, Stacks
from h2opt.simulator.parameters import Values
from h2opt.simulator.plant import Columns
from h2opt.simulator.plants.custom import phases
from h2opt.simulator.plants.custom.roster import Roster
from h2opt.simulator.plants.custom.rule.matching import PERIODS

_DELIVERED, _UNMET = "hydrogen_delivered_kg", "hydrogen_unmet_kg"


def _sum(roster: Roster, figures: Columns, local: str) -> Real:
    """Over the components that have a figure."""
    names = (member.named(local) for member in roster.members)
    return sum((figures[name] for name in names if name in figures), 0.0)


class Deliveries(Component):
    """The figures that the components' own depend on, so it comes before them."""

    def __init__(self, roster: Roster) -> None:
        super().__init__()
        self._roster = roster

    def figures(self, totals: Columns, v: Values) -> Columns:
        """What the stores lose over a cyclic period was not delivered, by each buyer's share."""
        t, lost_kg = totals, totals["hydrogen_lost_kg"]
        net = {**t, "hydrogen_produced_kg": t["hydrogen_produced_kg"] - lost_kg}
        whole = Demand().figures(net, v)
        share = ratio(whole[_DELIVERED], t[_DELIVERED], 1.0)
        found, firm_kg, unmet_kg = {}, 0.0, 0.0
        for member in self._roster.members:
            if (name := member.named(_DELIVERED)) in t:
                found[name] = kept_kg = t[name] * share
                if (unmet := member.named(_UNMET)) in t:
                    is_firm = t[member.named("firm_demand_kg")] > 0
                    found[unmet] = t[unmet] + (t[name] - kept_kg) * is_firm
                    firm_kg, unmet_kg = firm_kg + kept_kg * is_firm, unmet_kg + found[unmet]
        # The choice may have a row for each year.
        chosen = [np.asarray(v.matching == each) for each in PERIODS]
        shares = [t[f"renewable_share_{each}"] for each in PERIODS]
        renewable_share = np.select(chosen, shares, t["renewable_share_hourly"])
        return found | {
            "hydrogen_produced_kg": whole["hydrogen_produced_kg"] + lost_kg,
            _DELIVERED: whole[_DELIVERED],
            _UNMET: unmet_kg,
            "demand_met": ratio(firm_kg, t["hydrogen_demand_kg"], 1.0),
            "co2_kg_per_kg": ratio(t["co2_kg"], whole[_DELIVERED], np.inf),
            "renewable_share": renewable_share,
            "subsidised_share": np.where(v.matching == "none", 1.0, renewable_share),
        }


def power_figures(roster: Roster, t: Columns) -> Columns:
    """Sales count as such only beyond what an existing station would have earned alone."""
    contracts = sum(
        (t.get(m.named(f"{m.kind.name}_contract_cost"), 0.0) for m in roster.members), 0.0
    )
    gained = _sum(roster, t, "grid_export_sales") - _sum(roster, t, "baseline_sales")
    at_spot = _sum(roster, t, "grid_import_cost") - _sum(roster, t, "spot_sales") - gained
    surplus, electrolysis_mwh = np.maximum(gained, 0), _sum(roster, t, "electrolyser_energy_mwh")
    return {
        "contract_cost": contracts,
        "net_electricity_cost": at_spot + contracts,
        "electricity_cost": at_spot + surplus,
        "electricity_sales": surplus + _sum(roster, t, "load_sales"),
        "electrolysis_mwh": electrolysis_mwh,
        "utilisation": ratio(electrolysis_mwh, t["rated_mwh"], 0.0),
    }


def trade(roster: Roster, usual: Accounts, t: Columns, v: Values) -> Accounts:
    """The accounts with each contract, buyer, phase and electrolyser."""
    contracts, sales, stacks, revenue = {}, {}, {}, None
    in_service: dict[str, Phase] = {}
    sold_share = ratio(usual.hydrogen_kg, t[_DELIVERED], 0.0)
    for member in roster.members:
        kind, figures, own = member.kind, member.local(t), member.seen(v).bought
        if contract := kind.contract(figures, own):
            contracts[member.label] = contract
        if (sale := kind.sale(figures, own)) and member.name:
            sales[member.name] = sale._replace(kg=sale.kg * sold_share)
        elif sale and "value" in figures:  # The plant's own price and transport are this buyer's.
            revenue = usual.hydrogen_kg * sale.price_per_kg
        if phases.is_phased(own):
            in_service |= dict.fromkeys(member.lines, phases.phase(own))
        if (loss := member.named("output_loss")) in t:
            share = ratio(figures["hydrogen_produced_kg"], t["hydrogen_produced_kg"], 0.0)
            stacks[member.line(kind.name)] = Stacks(share, t[loss])
    if len(stacks) == 1 == len(roster.listed("electrolysers")):
        stacks = {line: each._replace(output_share=1.0) for line, each in stacks.items()}
    found = {"contracts": contracts, "sales": sales, "phases": in_service, "stacks": stacks}
    return replace(usual, revenue=revenue, **found)  # type: ignore[arg-type]
