"""From KPIs to what a search needs: values to minimise, constraints, and an order of merit."""

from h2opt.objectives.constraints import Constraint, parse_constraint, total_violation
from h2opt.objectives.goals import Objective, ObjectiveSpec, Vocabulary, parse_objectives
from h2opt.objectives.ranking import compromise, is_feasible, merit_order, pareto_front

__all__ = [
    "Constraint",
    "Objective",
    "ObjectiveSpec",
    "Vocabulary",
    "compromise",
    "is_feasible",
    "merit_order",
    "pareto_front",
    "parse_constraint",
    "parse_objectives",
    "total_violation",
]
