"""The default search: independent starts side by side, then rounds that try to beat the best.

A round scans each variable over its whole range from the best design. It then climbs from the
other peaks of those scans, from the next whole or listed values, from sizes that were dropped, and
from new starts.
"""

from collections.abc import Callable, Generator, Iterator
from itertools import cycle, islice
from operator import itemgetter
from typing import Any, NamedTuple, TypeAlias, TypeVar

import numpy as np
import pandas as pd

from h2opt.definition.settings import SearchSettings
from h2opt.definition.variables import Floats
from h2opt.evaluation.scoring import Batch, Problem
from h2opt.objectives import merit_order
from h2opt.searches.adapter import Search
from h2opt.searches.agreement import CLOSE, Ends, objective_scale
from h2opt.searches.climbs import Climbs, Strategy, deviations
from h2opt.searches.unit_box import UnitBox

Returned = TypeVar("Returned")
Plan: TypeAlias = Generator[Floats, tuple[Floats, Floats], Returned]
"""Yields batches of designs, and is sent their scores and violations."""

# Designs in one generation of one climb: a block of a kernel's lanes, if the population allows.
_GENERATION, _SMALL_GENERATION, _SMALLEST_GENERATION = 16, 8, 4
# From this many variables on, a generation is two blocks: a climb is then trapped less often.
_MANY_VARIABLES = 10
_FEWEST_STARTS, _MOST_STARTS = 4, 32
# There, a round that gains less than this share of the objective is the last.
_CREEP = 5e-4
# The share of the remaining budget that a round may spend.
_ROUND_SHARE = 0.6
# First standard deviations, as shares of each range: for a start, and from a known design.
_WIDE, _NARROW = 0.15, 0.03
# A whole number's least standard deviation, in steps.
_LEAST_STEPS = 0.2
# Where a variable has more values than this, a climb moves through them as if it were continuous.
_FEW_VALUES = 64
_SCAN_POINTS, _TOWARDS_BEST = 32, 0.25
# A climb that does not lead ends once its designs differ by this share of the objective,
_SETTLED = 2e-4
# or it trails by this many times their difference, or they are this close in every variable.
_HOPELESS, _ONE_DESIGN = 10, 1e-9
# A rule's setting is tried this far from its best value, where that costs at most this share.
_FAR, _AFFORDABLE, _RULE_TRIES = 0.2, 0.025, 3
# It then starts with this share of the others' standard deviation, so that they adapt to it first.
_SLOW = 0.02
# A size that ended at its least is tried again from this place in its range.
_PUT_BACK = 0.3
_NO_CLIMB = _DROPPED = -1


class _Seed(NamedTuple):
    """Where a climb begins, any variable that it holds or moves only later, and its spread."""

    unit: Floats
    held: int | None = None
    slow: int | None = None
    sigma: float = _NARROW


def _finite(scores: Floats, violation: Floats) -> tuple[Floats, Floats]:
    """The one objective and the violation, both infinite where either is not finite."""
    failed = ~(np.isfinite(scores[:, 0]) & np.isfinite(violation))
    return np.where(failed, np.inf, scores[:, 0]), np.where(failed, np.inf, violation)


class Multistart(Search):
    """Keeps several basins alive with one CMA-ES each, and polishes the best of them."""

    title = "Multistart"

    def __init__(self, problem: Problem, initial: Floats) -> None:
        super().__init__(problem, initial)
        size = len(self.space)
        # Evaluations, measured on the bundled plants.
        self._start_cost = min(
            60 * size + 24 * size**2, int(_ROUND_SHARE * self.default_budget(size) / _FEWEST_STARTS)
        )
        self._width = int(np.clip(_ROUND_SHARE * self.budget // self._start_cost, 1, _MOST_STARTS))
        usual = _GENERATION * (2 if size >= _MANY_VARIABLES else 1)
        self.population = self.settings.population or self._width * usual
        self._width = max(min(self._width, self.population // _SMALL_GENERATION), 1)
        generation = max(self.population // self._width, _SMALLEST_GENERATION)

        self._box = UnitBox(self.space)
        self._strategy = Strategy(generation, _LEAST_STEPS * self._box.steps, self.random)
        self._runs = Climbs.around(0, np.empty((0, size)), np.empty(0), np.empty((0, size)))
        self._count = self._spent = 0
        self._owners: list[Any] = []
        self._starts: list[int] = []
        self._unfinished: set[int] = set()  # A late start says nothing until it ends or leads.
        self._peaks: dict[int, tuple[Floats, float]] = {}
        self._tried: set[tuple[int, int]] = set()
        # The best design so far: its violation and score, its place, and the climb that found it.
        self._best, self._best_unit, self._leader = (np.inf, np.inf), np.full(size, 0.5), _NO_CLIMB
        self._survey, self._round_began = np.empty(0), self._best
        self._plan = self._rounds()
        self._points = next(self._plan)

    @classmethod
    def default_budget(cls, variables: int) -> int:
        return max(3000, min(300 * variables**2, max(16_000, 1200 * variables)))

    def scattered(self, count: int) -> Floats:
        """A rule's settings begin halfway to their defaults.

        Under a senseless rule a store earns nothing, so a climb drops it. From then on the rule has
        no effect, and the climb cannot learn a better one.
        """
        points, space = super().scattered(count), self.space
        unit = (points - space.lower) / (space.upper - space.lower)
        points = np.where(self._box.steps == 0, self._box.from_unit(unit), points)
        for at, each in enumerate(space.variables.values()):
            if each.on_grid is not None:
                points[:, at] = (points[:, at] + np.clip(each.on_grid, each.min, each.max)) / 2
        return points

    def ask(self) -> Floats:
        return self._points

    def tell(self, scores: Floats, violation: Floats) -> None:
        self._points = self._plan.send(_finite(scores, violation))

    def revise(self, evaluate: Callable[[Floats], Batch]) -> None:
        unit = np.array([self._best_unit, *(place for place, _ in self._peaks.values())])
        found = evaluate(self.space.snap(self._box.from_unit(unit)))
        scores, violation = _finite(found.scores, found.violation)
        self._best, self._round_began = (violation[0], scores[0]), (np.inf, np.inf)
        self._peaks = dict(zip(self._peaks, zip(unit[1:], scores[1:], strict=True), strict=True))
        self.has_stalled = False

    def ends(self, evaluations: pd.DataFrame) -> Ends:
        scores, violation = evaluations[["objective"]], evaluations["violation"]
        order = merit_order(scores.to_numpy(), violation.to_numpy())
        climbs, firsts = np.unique(np.concatenate(self._owners)[order], return_index=True)
        best = dict(zip(climbs.tolist(), order[firsts].tolist(), strict=True))
        starts = [best[n] for n in self._starts if n in best and n not in self._unfinished]
        return Ends(starts, [best[n] for n in self._peaks])

    def _rounds(self) -> Plan[None]:
        # The best may stand still while other climbs are on their way. So unless the user has set
        # a limit, a stall counts only between rounds.
        self.may_stall = strict = (
            self.settings.stall_iterations != SearchSettings().stall_iterations
        )
        yield from self._start(self._width, self.first_points)
        yield from self._climb()
        peaks = yield from self._scan()
        while True:
            seeds = list(islice(self._worth_trying(peaks), self._width - len(self._runs)))
            self._add(seeds)
            self._round_began = self._best
            if more := min(self._width - len(self._runs), self._affordable_starts()):
                yield from self._start(more, self.scattered)
            if not len(self._runs):
                self._add([_Seed(self._best_unit)])
            yield from self._climb()
            self.may_stall = True
            peaks = yield from self._scan()
            self.may_stall, self.has_stalled = strict, not strict and self._only_creeps()

    def _affordable_starts(self) -> int:
        return int(_ROUND_SHARE * (self.budget - self._spent) // self._start_cost)

    def _only_creeps(self) -> bool:
        """With many variables the best never stands still, so a round that gains little ends it."""
        before = self._round_began
        if len(self.space) < _MANY_VARIABLES or before[0] > 0 or self._affordable_starts():
            return False
        return before[1] - self._best[1] < _CREEP * objective_scale(before[1], self._survey)

    def _start(self, count: int, spread: Callable[[int], Floats]) -> Plan[None]:
        """Begin independent climbs, each from the best of its own few designs."""
        numbers = self._count + np.arange(count)
        self._starts += numbers.tolist()
        if self._spent:
            self._unfinished.update(numbers.tolist())
        points = spread(count * self._strategy.generation)
        unit = self._box.to_unit(points)
        owners = np.repeat(numbers, self._strategy.generation)
        scores, violation = yield from self._evaluate(unit, owners, points)
        if not len(self._survey):
            self._survey = scores[np.isfinite(scores)]
        firsts = np.lexsort((scores.reshape(count, -1), violation.reshape(count, -1)))[:, 0]
        rows = np.arange(count) * self._strategy.generation + firsts
        self._add([_Seed(each, sigma=_WIDE) for each in unit[rows]])

    def _add(self, seeds: list[_Seed]) -> None:
        if seeds:
            mean = np.array([each.unit for each in seeds])
            places = np.arange(len(self.space))
            free = np.array([places != each.held for each in seeds])
            sigma = np.array([each.sigma for each in seeds])
            runs = Climbs.around(self._count, mean, sigma, 1.0 * free)
            runs.scales = np.where([places == each.slow for each in seeds], _SLOW, 1.0)
            self._runs += runs
            self._count += len(seeds)

    def _climb(self) -> Plan[None]:
        """Advance the climbs until only the leader is left, or the round has spent its share."""
        limit = self._spent + _ROUND_SHARE * (self.budget - self._spent)
        calm = np.zeros(len(self._runs))
        while len(runs := self._runs):
            drawn = self._strategy.draw(runs)
            owners = np.repeat(runs.number, self._strategy.generation)
            told = yield from self._evaluate(drawn.reshape(len(owners), -1), owners)
            scores, violation = (each.reshape(len(runs), -1) for each in told)
            scale = objective_scale(self._best[1], self._survey)
            self._strategy.learn(runs, scores / scale, violation)

            leads = runs.number == self._leader
            calm = np.where(
                runs.spread <= np.where(leads, self.settings.tolerance, _SETTLED), calm + 1, 0
            )
            settled = (calm >= 3) | (deviations(runs).max(axis=1) < _ONE_DESIGN)
            with np.errstate(invalid="ignore"):
                behind = (scores.min(axis=1) - self._best[1]) / scale
                ended = settled | (~leads & (behind > CLOSE + _HOPELESS * runs.spread))
            for row in np.flatnonzero(settled):
                at = np.lexsort((scores[row], violation[row]))[0]
                self._peaks[int(runs.number[row])] = drawn[row, at].clip(0, 1), scores[row, at]
            self._unfinished.difference_update(runs.number[ended | leads].tolist())
            if self._spent >= limit:
                ended |= ~leads
            if ended.any():
                self._runs, calm = runs[~ended], calm[~ended]
            if (ended | (leads & (runs.spread <= _SETTLED))).all() or self._spent >= limit:
                return

    def _scan(self) -> Plan[list[_Seed]]:
        """The other feasible peaks along each variable through the best design, best first."""
        centre, lines = self._best_unit, []
        for at, step in enumerate(self._box.steps):
            count = min(round(1 / step), _SCAN_POINTS) if step else _SCAN_POINTS
            lines.append(np.tile(centre, (count, 1)))
            lines[-1][:, at] = (np.arange(count) + self.random.uniform()) / count
            if not step:  # A size that does not pay should end at 0 exactly.
                lines[-1][[0, -1], at] = 0, 1
        # A climb can stop short on a gentle slope. It is on no peak if a step to the best gains.
        steps = [place + _TOWARDS_BEST * (centre - place) for place, _ in self._peaks.values()]
        unit = np.vstack([*lines, *steps])
        scores, violation = yield from self._evaluate(unit, np.full(len(unit), _NO_CLIMB))
        merits = np.where(violation == 0, scores, np.inf)
        *along, stepped = np.split(merits, np.cumsum([len(line) for line in lines]))
        checked = zip(self._peaks.items(), stepped, strict=True)
        self._peaks = {number: peak for (number, peak), merit in checked if merit >= peak[1]}

        found: list[tuple[float, Floats]] = []
        for line, merit in zip(lines, along, strict=True):
            beside = np.pad(merit, 1, constant_values=np.inf)
            is_far = np.abs(line - centre).max(axis=1) > 2 * _NARROW
            rows = np.flatnonzero((merit < beside[:-2]) & (merit <= beside[2:]) & is_far)
            found += zip(merit[rows], line[rows], strict=True)
        peaks = [_Seed(place) for _, place in sorted(found, key=itemgetter(0))]
        # A rule's thresholds make the ground rough, so a single climb often stops short.
        return [*islice(cycle(self._other_rules(lines, along)), _RULE_TRIES), *peaks]

    def _other_rules(self, lines: list[Floats], merits: list[Floats]) -> list[_Seed]:
        """The far ends of the plateaus in a rule's settings, the farthest first.

        Two settings may do one job. While one does it the other is idle, and no climb finds out
        that it could do it better.
        """
        found, scale = [], objective_scale(self._best[1], self._survey)
        for at, each in enumerate(self.space.variables.values()):
            if each.on_grid is not None and self._best[0] == 0:
                loss = (merits[at] - self._best[1]) / scale
                matters = (loss > _SETTLED) & (loss <= _AFFORDABLE)
                distance = np.abs(lines[at][:, at] - self._best_unit[at]) * matters
                if distance.max() > _FAR:
                    found.append((distance.max(), _Seed(lines[at][distance.argmax()], slow=at)))
        return [seed for _, seed in sorted(found, key=itemgetter(0), reverse=True)]

    def _worth_trying(self, peaks: list[_Seed]) -> Iterator[_Seed]:
        """Where to climb from next, in order of promise."""
        if self._leader == _NO_CLIMB:
            yield _Seed(self._best_unit)
        yield from peaks[:2]
        yield from self._put_back()
        for at, step in enumerate(self._box.steps):
            if step < 1 / _FEW_VALUES:
                continue
            level = int(np.clip(self._best_unit[at] // step, 0, round(1 / step) - 1))
            for other in (level - 1, level + 1):
                if 0 < (other + 0.5) * step < 1 and (at, other) not in self._tried:
                    self._tried.add((at, other))
                    unit = self._best_unit.copy()
                    unit[at] = (other + 0.5) * step
                    yield _Seed(unit, at)
        yield from peaks[2:]

    def _put_back(self) -> Iterator[_Seed]:
        """The best design with each size that it dropped.

        A store pays only once the rest is sized to use it, so every climb may drop it early.
        """
        for at, each in enumerate(self.space.variables.values()):
            is_size = each.on_grid is None and not self._box.steps[at]
            if is_size and self._best_unit[at] < _NARROW and (at, _DROPPED) not in self._tried:
                self._tried.add((at, _DROPPED))
                unit = self._best_unit.copy()
                unit[at] = _PUT_BACK
                yield _Seed(unit, slow=at, sigma=_WIDE)

    def _evaluate(
        self, unit: Floats, owners: Any, points: Floats | None = None
    ) -> Plan[tuple[Floats, Floats]]:
        """Scores and violations, asked for in batches of no more than the population."""
        points = self._box.from_unit(unit) if points is None else points
        self._owners.append(owners)
        size, told = max(self.population, _SMALLEST_GENERATION), []
        for first in range(0, len(points), size):
            told.append((yield points[first : first + size]))
        scores, violation = np.concatenate(told, axis=1)
        self._spent += len(points)
        row = np.lexsort((scores, violation))[0]
        if (violation[row], scores[row]) < self._best:
            self._best, self._leader = (violation[row], scores[row]), owners[row]
            self._best_unit = np.clip(unit[row], 0, 1)
        return scores, violation
