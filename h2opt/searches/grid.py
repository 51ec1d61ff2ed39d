"""The explorer: every design on the grid, once."""

from h2opt.definition.variables import Floats
from h2opt.evaluation.runnable_study import extremes
from h2opt.evaluation.scenario_evaluator import ScenarioModel
from h2opt.evaluation.scoring import Problem
from h2opt.evaluation.workers.parallel import design_seconds
from h2opt.searches.adapter import Search
from h2opt.simulator.compiled import LANES

_LARGEST_BATCH = 16_384
# About the most work that an interruption should cost.
_BATCH_SECONDS = 10


class Grid(Search):
    """Walks the grid in order."""

    title = "Grid"
    finds_fronts = True
    exhaustive = True

    def __init__(self, problem: Problem, initial: Floats) -> None:
        super().__init__(problem, initial)
        model = problem.model
        # Scenarios leave the batches as they are, since stored searches are replayed by them.
        own = model.study if isinstance(model, ScenarioModel) else model
        each = design_seconds(model.plant, model.fixed, own.steps(extremes(problem.study)))
        self._batch = min(LANES * (1 + int(_BATCH_SECONDS / each / LANES)), _LARGEST_BATCH)
        self._points, self._done = self.space.grid(), 0

    def ask(self) -> Floats:
        return self._points[self._done : self._done + self._batch]

    def tell(self, scores: Floats, violation: Floats) -> None:
        self._done += len(scores)
