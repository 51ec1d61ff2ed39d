"""NSGA-II on pymoo, by ask and tell."""

from collections.abc import Callable
from typing import Any

import numpy as np
from pymoo.algorithms.moo.nsga2 import NSGA2
from pymoo.core.problem import Problem as Box
from pymoo.core.repair import Repair
from pymoo.core.termination import NoTermination

from h2opt.definition.variables import Floats, Space
from h2opt.evaluation.scoring import Batch, Problem
from h2opt.searches.adapter import Search

# pymoo needs finite numbers. A design without them gets a violation worse than any other.
_HOPELESS = 1e100
# Tries at filling a generation with new designs. Few whole or listed sizes soon run out of them.
_MATINGS = 20


class _Snap(Repair):  # type: ignore[misc]
    """Snaps offspring before pymoo looks for duplicates among them."""

    def __init__(self, space: Space) -> None:
        super().__init__()
        self._space = space

    def _do(self, problem: Any, points: Floats, **_: Any) -> Floats:
        return self._space.snap(points)


class Nsga2(Search):
    """An elitist genetic search for the front between several objectives (Deb et al., 2002)."""

    title = "NSGA-II"
    finds_fronts = True

    def __init__(self, problem: Problem, initial: Floats) -> None:
        super().__init__(problem, initial)
        space, settings = self.space, self.settings
        objectives = len(problem.objectives)
        box = Box(
            n_var=len(space), n_obj=objectives, n_ieq_constr=1, xl=space.lower, xu=space.upper
        )
        first = self.first_points(self.population)
        self._algorithm = NSGA2(pop_size=len(first), sampling=first, repair=_Snap(space))
        self._algorithm.mating.n_max_iterations = _MATINGS
        self._algorithm.setup(box, termination=NoTermination(), seed=settings.seed)
        self._offspring: Any = None

    def ask(self) -> Floats:
        self._offspring = self._algorithm.ask()
        if self._offspring is None:  # Mating found no design that is new.
            return np.empty((0, len(self.space)))
        return np.asarray(self._offspring.get("X"), dtype=float)

    def revise(self, evaluate: Callable[[Floats], Batch]) -> None:
        parents = self._algorithm.pop
        found = evaluate(np.asarray(parents.get("X"), dtype=float))
        _judge(parents, found.scores, found.violation)

    def tell(self, scores: Floats, violation: Floats) -> None:
        _judge(self._offspring, scores, violation)
        self._algorithm.tell(infills=self._offspring)


def _judge(designs: Any, scores: Floats, violation: Floats) -> None:
    finite = np.isfinite(scores).all(axis=1, keepdims=True)
    miss = np.where(finite, np.minimum(violation[:, None], _HOPELESS / 2), _HOPELESS)
    # pymoo keeps the total violation once it has worked it out.
    designs.set("F", np.where(finite, scores, 0), "G", miss, "H", miss[:, :0], "CV", miss)
