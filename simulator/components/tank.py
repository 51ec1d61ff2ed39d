"""An isothermal store between production and demand."""

from h2opt.simulator.compiled import Real, clip, inlined


@inlined
def room_kg(stored_kg: Real, full_kg: Real, demand_kg: Real) -> Real:
    """The most that can be made in a step: free space, and what demand takes out meanwhile."""
    return full_kg - stored_kg + demand_kg


@inlined
def delivery_kg(available_kg: Real, empty_kg: Real, demand_kg: Real) -> Real:
    """The demand served without going below the gas that must stay in the store."""
    return clip(available_kg - empty_kg, 0.0, demand_kg)
