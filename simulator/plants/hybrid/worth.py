"""A money KPI of the hybrid plant as a straight line in its sizes and its trade.

The slopes are read off the plant's own accounts and appraisal, so they allow for discounting,
escalation, tax and support. Where a cost is not straight, the line lies on its favourable side.
"""

from dataclasses import dataclass, replace
from typing import Any

from h2opt.simulator.arithmetic import ratio
from h2opt.simulator.components.electrolyser import unit_lines
from h2opt.simulator.finance.accounts import AGEING_LINE, Accounts, Equipment
from h2opt.simulator.finance.appraisal import appraise
from h2opt.simulator.parameters import Values
from h2opt.simulator.planning import Ranges
from h2opt.simulator.plants.assembly import Assembly, Site
from h2opt.simulator.plants.hybrid.design import Design, Now, design
from h2opt.simulator.plants.hybrid.schedule import Schedule, flows, summed
from h2opt.simulator.plants.hybrid.totals import totals
from h2opt.simulator.quantities import HOURS_PER_YEAR


@dataclass(frozen=True)
class Worth:
    """Each field but the first two is the power bill that harms the KPI as much as one unit does.

    The KPI is `scale` times the sum of them all, and over the kg if it `is_per_kg`.
    """

    scale: float
    is_per_kg: bool
    fixed: float
    per_size: dict[str, float]
    per_connection_mw: float
    per_kg: float
    """Water and transport, less oxygen and heat."""
    per_worn_kg: float
    """The same for the energy of a kg in stacks so worn that they give only heat."""
    per_revenue: float
    per_subsidised_kg: float


def worth(
    plant: Assembly[Now],
    site: Site[Now],
    v: Values,
    unit: Design,
    ranges: Ranges,
    kpi: str,
    least_kg: float,
) -> Worth:
    """The line for sizes within `ranges` that make at least `least_kg`. `unit` has sizes of 1."""
    inputs = site.inputs
    # Each of these can only better the KPI. With the last, more use cannot spare a stack.
    v = v.replace(
        tax_losses="refunded",
        idle_life_years=max(v.idle_life_years, v.stack_life_hours / HOURS_PER_YEAR),
    )
    nothing = Accounts(
        inputs.hours,
        hydrogen_kg=1.0,
        equipment={AGEING_LINE: Equipment(0.0)},
        revenue=0.0,
        subsidised_share=0.0,
        produced_kg=0.0,
    )
    # These accounts need a kg to divide by, and its transport must not count in every slope.
    undelivered = v.replace(transport_cost_per_kg=0.0)
    scale = appraise(replace(nothing, electricity_cost=1.0), undelivered)[kpi].item()

    def harm(terms: Values = undelivered, **entries: Any) -> float:
        return float(appraise(replace(nothing, **entries), terms)[kpi].item() / scale)

    lows = {name: low for name, (low, _) in ranges.items()}
    least_hours = ratio(least_kg * unit.fleet.best_mwh_per_kg, ranges["electrolyser_mw"][1], 0.0)

    def owning(connection_mw: float = 0.0, **sizes: float) -> float:
        sized = v.replace(1, **{**lows, **sizes})
        d = design(inputs, sized, unit_lines(v))
        run = totals(site, sized, d, summed(flows(site, d, Schedule.idle(len(inputs)))))
        run["new_connection_mw"] = connection_mw
        run["electrolyser_energy_mwh"] = least_hours * sized.electrolyser_mw
        a = plant.accounts(run, sized)
        return harm(equipment=a.equipment, electricity_cost=a.electricity_cost)

    # Every cost is concave in each size, and no two sizes cost less together than apart.
    base = owning()
    per_size = {
        name: (owning(**{name: high}) - base) / (high - low) if high > low else 0.0
        for name, (low, high) in ranges.items()
    }
    per_connection_mw, most_mwh = owning(connection_mw=1.0) - base, unit.fleet.worst_mwh_per_kg
    paid_for = sum(per_size[name] * low for name, low in lows.items())
    return Worth(
        scale=scale,
        is_per_kg=kpi.endswith("_per_kg"),
        fixed=base - paid_for - per_connection_mw * float(unit.existing_export_mw),
        per_size=per_size,
        per_connection_mw=per_connection_mw,
        per_kg=harm(v, produced_kg=1.0, electrolysis_mwh=most_mwh),
        per_worn_kg=harm(electrolysis_mwh=most_mwh),
        per_revenue=harm(undelivered.replace(hydrogen_price_factor=1.0), revenue=1.0),
        per_subsidised_kg=harm(subsidised_share=1.0),
    )
