"""Several searches side by side: what sets them apart, and how each stood as it went."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from h2opt.definition.variables import Floats
from h2opt.errors import H2optError
from h2opt.objectives import pareto_front
from h2opt.searches import fronts
from h2opt.searches.result_data import Goal, ResultData, objective_columns, snapshot_search


class Curve(NamedTuple):
    """A run's standing after so many evaluations and seconds. NaN until a design is feasible."""

    evaluations: Floats
    seconds: Floats
    values: Floats


@dataclass(frozen=True, eq=False, repr=False)
class ComparisonData:
    """Results that pursued the same objective. Those that differ only in seed form a group."""

    results: tuple[ResultData, ...]

    @cached_property
    def measure(self) -> Goal:
        """What is compared: the objective, or for fronts the share of their joint hypervolume."""
        goals = self.results[0].goals
        return goals[0] if len(goals) == 1 else Goal("hypervolume", "share", -1.0)

    @cached_property
    def labels(self) -> tuple[str, ...]:
        """Each result's group: its method, and whatever else sets it apart from that method's."""
        traits = [_traits(result) for result in self.results]
        labels = []
        for result, own in zip(self.results, traits, strict=True):
            peers = [each for each in traits if each["method"] == result.method]
            apart = [k for k, v in own.items() if any(peer.get(k) != v for peer in peers)]
            labels.append(", ".join([result.method, *(f"{k} = {own[k]}" for k in apart)]))
        return tuple(labels)

    @cached_property
    def curves(self) -> tuple[Curve, ...]:
        """Each result's `measure` so far, in its own sign."""
        is_front = len(self.results[0].goals) > 1
        return tuple(_front_curves(self.results) if is_front else map(_best_curve, self.results))

    @property
    def table(self) -> pd.DataFrame:
        """A row per result: its method, cost and answer. "objective" is the minimised value."""
        return pd.DataFrame(
            {
                "method": label,
                "seed": result.settings.seed,
                "evaluations": len(result.evaluations),
                "seconds": result.seconds[-1],
                "feasible": result.feasible,
                "objective": result.best["objective"],
                **({"hypervolume": curve.values[-1]} if len(result.goals) > 1 else {}),
                **result.design,
            }
            for result, label, curve in zip(self.results, self.labels, self.curves, strict=True)
        )

    @property
    def summary(self) -> pd.DataFrame:
        """A row per method: its `measure` over the seeds, and its median cost.

        A run that found nothing feasible counts as the worst of all, and shows as NaN.
        """
        rows = {}
        for label, curves in self.groups.items():
            finals = np.array([[curve.values[-1]] for curve in curves])
            best, median, worst = (each[0] for each in band(finals, self.measure.sign))
            rows[label] = {
                "runs": len(curves),
                "median": median,
                "best": best,
                "worst": worst,
                "evaluations": np.median([curve.evaluations[-1] for curve in curves]),
                "seconds": np.median([curve.seconds[-1] for curve in curves]),
            }
        return pd.DataFrame.from_dict(rows, orient="index").rename_axis("method")

    @property
    def groups(self) -> dict[str, list[Curve]]:
        """The curves of each label."""
        groups: dict[str, list[Curve]] = {}
        for label, curve in zip(self.labels, self.curves, strict=True):
            groups.setdefault(label, []).append(curve)
        return groups


def band(values: Floats, sign: float) -> tuple[Floats, Floats, Floats]:
    """The best, median and worst of each column, in which NaN is worse than any number."""
    merit = np.where(np.isnan(values), np.inf, sign * values)
    found = np.array([merit.min(axis=0), np.median(merit, axis=0), merit.max(axis=0)])
    best, median, worst = np.where(np.isinf(found), np.nan, sign * found)
    return best, median, worst


def best_so_far(result: ResultData) -> Floats:
    """The first objective's best feasible value after each evaluation, in its own sign."""
    table = result.evaluations
    values = np.where(table["feasible"], table["objective"], np.nan)
    return np.asarray(result.goals[0].sign * np.fmin.accumulate(values))


def gains(best: Floats) -> NDArray[np.intp]:
    """The rows at which the best so far changes, and the last."""
    changed = np.isfinite(best) & (best != np.append(np.nan, best[:-1]))
    changed[-1] = True
    return np.flatnonzero(changed)


def _best_curve(result: ResultData) -> Curve:
    """A design counts in time once its whole batch is done."""
    rows = gains(best := best_so_far(result))
    seconds = result.seconds[result.evaluations["iteration"].to_numpy()[rows] - 1]
    return Curve((rows + 1).astype(float), seconds, best[rows])


def _front_curves(results: tuple[ResultData, ...]) -> Iterator[Curve]:
    """Hypervolumes from one reference point, as shares of that of all the fronts together."""
    columns = objective_columns(len(results[0].goals))
    found = [each.front[columns].to_numpy() for each in results if each.feasible]
    if found:
        joint = np.vstack(found)
        joint = joint[pareto_front(joint)]
        corner = fronts.reference_point(joint)
        whole = fronts.hypervolumes(joint, np.ones(len(joint)), [len(joint)], corner)[0]
    for result in results:
        ends, table = result.history["evaluations"].tolist(), result.evaluations
        values = np.full(len(ends), np.nan)
        if result.feasible:
            scores, feasible = table[columns].to_numpy(), table["feasible"].to_numpy()
            values = fronts.hypervolumes(scores, feasible, ends, corner) / whole
        yield Curve(np.array(ends, float), result.seconds, values)


def _traits(result: ResultData) -> dict[str, str]:
    """All that could make two runs of a method incomparable, as text."""
    study, search = result.as_saved.study, snapshot_search(result.settings)
    del search["seed"], search["n_jobs"]
    search["initial"] = "given" if isinstance(search["initial"], list | dict) else search["initial"]
    inputs = study.model.inputs.frame
    traits = {
        **search,
        "study": study.name,
        **study.parameters,
        **{name: each.as_table() for name, each in study.variables.items()},
        **{f"mean {name}": f"{column.mean():.6g}" for name, column in inputs.items()},
        "steps": len(inputs),
        "horizon": study.horizon,
        "first_year": study.settings.first_year,
        **{f"by_year.{name}": dict(each.by_year) for name, each in study.settings.by_year.items()},
        "scenarios": study.settings.scenarios.get("statistic", bool(study.settings.scenarios)),
        "method": result.method,
    }
    return {k: f"{v:.12g}" if isinstance(v, float) else str(v) for k, v in traits.items()}


def refuse_unlike(found: Sequence[ResultData]) -> None:
    """Raise unless these are results of the same problem."""
    if not found or not all(isinstance(each, ResultData) for each in found):
        raise H2optError("compare takes a study, or results: compare([swarm, grid]).")
    models = {e.earlier.facts.get("model") if e.earlier and e.is_outdated else 0 for e in found}
    if len(models) > 1:
        raise H2optError(
            "The model was corrected between these results, so their figures cannot be compared. "
            "Run the older search again."
        )
    if len({each.goals for each in found}) > 1:
        labels = sorted({" and ".join(goal.label for goal in each.goals) for each in found})
        raise H2optError(
            f"These results pursued different objectives ({', '.join(labels)}), so their "
            "values cannot be compared. Search again with one."
        )
    if len({frozenset(each.settings.constraints) for each in found}) > 1:
        raise H2optError(
            "These results had different constraints, so they did not solve the same problem. "
            "Search again with the same ones."
        )
