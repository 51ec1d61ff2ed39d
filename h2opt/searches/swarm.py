"""Particle swarm optimisation on pyswarms' backend, with its side effects contained."""

import os
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import numpy as np

from h2opt.definition.variables import Floats
from h2opt.evaluation.scoring import Batch, Problem
from h2opt.objectives import merit_order
from h2opt.searches.adapter import Search

_GLOBAL_STATE = threading.Lock()


@contextmanager
def _logging_left_alone() -> Iterator[None]:
    """Stop pyswarms from writing report.log and replacing the root logger's handlers."""
    before = os.environ.get("LOG_CFG")
    os.environ["LOG_CFG"] = str(Path(__file__).with_name("pyswarms_logging.yaml"))
    try:
        yield
    finally:
        if before is None:
            del os.environ["LOG_CFG"]
        else:
            os.environ["LOG_CFG"] = before


@contextmanager
def _drawing_from(random: np.random.Generator) -> Iterator[None]:
    """Lend our generator to NumPy's global functions, which are all that pyswarms knows."""
    with _GLOBAL_STATE:
        legacy: Any = np.random
        callers, state = legacy.get_bit_generator(), legacy.get_state(legacy=False)
        legacy.set_bit_generator(random.bit_generator)
        try:
            yield
        finally:
            legacy.set_bit_generator(callers)
            legacy.set_state(state)


with _logging_left_alone():
    from pyswarms import backend

    # The default boundary would throw a particle from the largest size to the smallest.
    _STOP_AT_BOUND = backend.handlers.BoundaryHandler(strategy="nearest")
    _FREE_VELOCITY = backend.handlers.VelocityHandler(strategy="unmodified")


class Swarm(Search):
    """A global-best swarm. Particles compare by rank, so constraints need no penalty weight."""

    title = "PSO"

    def __init__(self, problem: Problem, initial: Floats) -> None:
        super().__init__(problem, initial)
        space, settings = self.space, self.settings
        position = self.first_points(self.population)
        self._swarm = backend.Swarm(
            position=position,
            velocity=(space.sample(len(position), self.random) - position) / 2,
            options={"w": settings.inertia, "c1": settings.cognitive, "c2": settings.social},
        )
        self._own_scores = np.full((len(position), 1), np.nan)
        self._own_violation = np.full(len(position), np.inf)

    def ask(self) -> Floats:
        return np.asarray(self._swarm.position)

    def revise(self, evaluate: Callable[[Floats], Batch]) -> None:
        own = evaluate(self.space.snap(self._swarm.pbest_pos))
        self._own_scores, self._own_violation = own.scores, own.violation

    def tell(self, scores: Floats, violation: Floats) -> None:
        swarm = self._swarm
        order = merit_order(
            np.vstack([self._own_scores, scores]), np.append(self._own_violation, violation)
        )
        swarm.pbest_cost, swarm.current_cost = np.split(np.argsort(order), 2)
        better = swarm.current_cost < swarm.pbest_cost
        self._own_scores[better], self._own_violation[better] = scores[better], violation[better]
        swarm.pbest_pos, swarm.pbest_cost = backend.compute_pbest(swarm)
        swarm.best_pos = swarm.pbest_pos[np.argmin(swarm.pbest_cost)]

        with _drawing_from(self.random):
            swarm.velocity = backend.compute_velocity(swarm, None, _FREE_VELOCITY)
            bounds = self.space.lower, self.space.upper
            swarm.position = backend.compute_position(swarm, bounds, _STOP_AT_BOUND)
