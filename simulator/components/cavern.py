"""A salt cavern at the rock's temperature, whose pressure may change only so fast."""

from h2opt.simulator.compiled import Real, inlined, polynomial
from h2opt.simulator.components.gas import PA_PER_BAR

GRAVITY_M_PER_S2 = 9.81


@inlined
def swing_kg_per_m3(
    density_kg_per_m3: Real, most_bar: Real, gas: tuple[Real, Real, Real, Real]
) -> Real:
    """How far density may move, up or down, for a change in pressure of at most `most_bar`."""
    # Pressure steepens with density, so the slope is taken beyond the farthest it could reach.
    beyond = density_kg_per_m3 + most_bar / gas[0]
    return most_bar / polynomial(beyond, (gas[0], 2 * gas[1], 3 * gas[2], 4 * gas[3]))


@inlined
def column_bar(density_kg_per_m3: Real, depth_m: Real) -> Real:
    """The weight of the gas that stands in a well."""
    return density_kg_per_m3 * depth_m * (GRAVITY_M_PER_S2 / PA_PER_BAR)
