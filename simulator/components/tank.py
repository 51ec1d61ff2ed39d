"""An isothermal store between production and demand."""

from collections.abc import Iterator, Mapping

from h2opt.simulator.compiled import Real, clip, inlined

NOTABLE_STOCK_CHANGE = 0.01
"""The share of the period's hydrogen beyond which a change of stock distorts the figures."""


@inlined
def room_kg(stored_kg: Real, full_kg: Real, demand_kg: Real) -> Real:
    """The most that can be made in a step: free space, and what demand takes out meanwhile."""
    return full_kg - stored_kg + demand_kg


@inlined
def delivery_kg(available_kg: Real, empty_kg: Real, demand_kg: Real) -> Real:
    """The demand served without going below the gas that must stay in the store."""
    return clip(available_kg - empty_kg, 0.0, demand_kg)


def stock_notes(kpis: Mapping[str, float]) -> Iterator[str]:
    """For plants that earn on hydrogen produced: a warning where the tank's content has moved."""
    produced_kg, delivered_kg = kpis["hydrogen_produced_kg"], kpis["hydrogen_delivered_kg"]
    gained_kg = produced_kg - delivered_kg
    if -gained_kg > NOTABLE_STOCK_CHANGE * delivered_kg:
        yield (
            f"{-gained_kg:,.0f} kg of the hydrogen delivered was in the tank at the start and is "
            "not replaced, which flatters demand_met. Lower initial_tank_share."
        )
    elif gained_kg > NOTABLE_STOCK_CHANGE * produced_kg:
        yield (
            f"{gained_kg:,.0f} kg of the hydrogen produced ({100 * gained_kg / produced_kg:.3g} %) "
            "stays in the tank but counts as sold, and LCOH and NPV repeat that gain in every "
            "period. This favours a large tank. Use a longer period, or the constraint "
            '"hydrogen_produced_kg <= hydrogen_delivered_kg".'
        )
