"""A money KPI as a straight line in the plant's sizes and trade: the objective's coefficients.

The slopes are read off the plant's own accounts and appraisal, so they allow for discounting,
escalation, tax and support. Where a cost is not straight, the line lies on its favourable side.
"""

from dataclasses import dataclass, replace
from typing import Any

from h2opt.simulator.finance.accounts import AGEING_LINE, Accounts, Equipment, Sale
from h2opt.simulator.finance.appraisal import appraise
from h2opt.simulator.parameters import Values
from h2opt.simulator.plants.custom import batch
from h2opt.simulator.plants.custom.foresight.program import Operation
from h2opt.simulator.plants.custom.operation import Listed
from h2opt.simulator.plants.custom.totals import totals
from h2opt.simulator.quantities import HOURS_PER_YEAR


@dataclass(frozen=True)
class Coefficients:
    """Each field but the first two is in money paid for power, which has a coefficient of 1.

    The KPI is `scale` times the sum of all terms, and over the kg if it `is_per_kg`.
    """

    scale: float
    is_per_kg: bool
    fixed: float
    per_size: dict[str, float]
    per_rating: dict[str, float]
    per_made_kg: float
    """Water, less oxygen and heat."""
    per_worn_kg: float
    """The same for the energy of a kg in stacks so worn that they give only heat."""
    per_revenue: float
    per_level_cost: float
    """For transport and penalties, which follow no escalation."""
    per_subsidised_kg: float


def coefficients(
    plant: Listed, site: batch.PlantSite, v: Values, o: Operation, kpi: str, least_kg: float
) -> Coefficients:
    """The line for sizes within the program's ranges that make at least `least_kg`."""
    members = plant.roster.members
    # Each of these can only better the KPI. With the last, more use cannot spare a stack.
    lives = (
        (m.names["idle_life_years"], m.names["stack_life_hours"])
        for m in members
        if "idle_life_years" in m.names
    )
    longer = {idle: max(v[idle], v[busy] / HOURS_PER_YEAR) for idle, busy in lives}
    v = v.replace(tax_losses="refunded", **longer)
    nothing = Accounts(
        site.inputs.hours,
        hydrogen_kg=1.0,
        equipment={AGEING_LINE: Equipment(0.0)},
        revenue=0.0,
        subsidised_share=0.0,
        produced_kg=0.0,
    )
    # These accounts need a kg to divide by, and its transport must not count in every slope.
    terms = v.replace(transport_cost_per_kg=0.0, hydrogen_price_factor=1.0)
    scale = appraise(replace(nothing, electricity_cost=1.0), terms)[kpi].item()

    def slope(**entries: Any) -> float:
        return float(appraise(replace(nothing, **entries), terms)[kpi].item() / scale)

    lows = {name: size.low for name, size in o.sizes.items()}
    # Which of several electrolysers makes the kg is the program's to choose.
    least_kg *= len(plant.roster.listed("electrolysers")) == 1

    def owning(rating: str = "", **sizes: float) -> float:
        sized = v.replace(1, **{**lows, **sizes})
        owns = batch.running_designs(plant.roster, site, sized)
        run = totals(site, owns, batch.filled(owns))
        run |= {name: float(name == rating) for name in o.ratings}
        for member, (name, least) in o.least_totals.items():
            run[member.named(name)] = least(owns[member].v, least_kg)
        a = plant.accounts(run, sized)
        return slope(
            equipment=a.equipment, electricity_cost=a.electricity_cost, contracts=a.contracts
        )

    # Every cost is concave in each size, and no two sizes cost less together than apart.
    base, most_mwh = owning(), o.lp.most_mwh_per_kg
    per_size = {
        name: (owning("", **{name: high}) - base) / (high - low) if high > low else 0.0
        for name, (_, low, high) in o.sizes.items()
    }
    return Coefficients(
        scale=scale,
        is_per_kg=kpi.endswith("_per_kg"),
        fixed=base - sum(per_size[name] * low for name, low in lows.items()),
        per_size=per_size,
        per_rating={name: owning(name) - base for name in o.ratings},
        per_made_kg=slope(produced_kg=1.0, electrolysis_mwh=most_mwh),
        per_worn_kg=slope(electrolysis_mwh=most_mwh),
        per_revenue=slope(revenue=1.0),
        per_level_cost=slope(sales={"any": Sale(1.0, 0.0, 1.0)}),
        per_subsidised_kg=slope(subsidised_share=1.0),
    )
