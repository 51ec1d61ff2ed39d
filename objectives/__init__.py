"""From KPIs to what a search needs: values to minimise, constraints, and an order of merit."""

from h2opt.objectives.constraints import (
    Constraint,
    parse_constraint,
    statistics_of,
    total_violation,
)
from h2opt.objectives.goals import Objective, ObjectiveSpec, parse_objectives
from h2opt.objectives.ranking import compromise, is_feasible, merit_order, pareto_front
from h2opt.objectives.statistics import Statistic
from h2opt.objectives.vocabulary import Vocabulary

__all__ = [
    "Constraint",
    "Objective",
    "ObjectiveSpec",
    "Statistic",
    "Vocabulary",
    "compromise",
    "is_feasible",
    "merit_order",
    "pareto_front",
    "parse_constraint",
    "parse_objectives",
    "statistics_of",
    "total_violation",
]
