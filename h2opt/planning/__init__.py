"""What perfect foresight would achieve: optimal plans, and bounds on any controller."""

from h2opt.planning.bounds import bound
from h2opt.planning.plans import Plans, co2_front, compare_plans, plot_co2_front

__all__ = ["Plans", "bound", "co2_front", "compare_plans", "plot_co2_front"]
