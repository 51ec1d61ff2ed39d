"""A sizing over three different weather years, beside PyPSA's for the same linear problem.

PyPSA minimises cost and not cost per kg. So it is given our LCOH as the worth of a kg, which makes
one solve enough: the LCOH of its answer is then the least, to the second order of their difference.
"""

from collections.abc import Iterator
from functools import partial

import numpy as np
import pandas as pd

from benchmarks import hybrid_seeds
from benchmarks.hybrid import ROUNDS, question, timed
from benchmarks.peers import ask_peer
from benchmarks.timing import Measure, main

TIMES_FASTER = 200
# Each year's wind is the one year's, so many hours later and so much weaker.
WINDS = ((0, 1.0), (1000, 0.85), (2000, 0.95))


def measures() -> Iterator[Measure]:
    """The time of PyPSA over ours, on and off the grid."""
    year, inputs, costs = next(hybrid_seeds.cases())
    hours = pd.date_range("2021", "2024", freq="h", tz="UTC", inclusive="left")
    for words, (grid_mw, _) in hybrid_seeds.GRIDS.items():
        asked = question(hybrid_seeds.study(inputs, costs, grid_mw))
        wind, sun, price = asked["series"]
        winds = np.concatenate([share * np.roll(wind, later) for later, share in WINDS])
        asked["series"] = [winds, np.tile(sun, len(WINDS)), np.tile(price, len(WINDS))]
        named = zip(("wind_yield", "pv_yield", "electricity_price"), asked["series"], strict=True)
        study = hybrid_seeds.study({k: pd.Series(v, hours) for k, v in named}, costs, grid_mw)
        study = study.set(horizon="life")

        discounts = study.simulate().cash_flow["discount_factor"].loc[1:].to_numpy()
        weights = [discounts[at :: len(WINDS)].sum() / discounts.sum() for at in range(len(WINDS))]
        searches = (partial(study.optimise, seed=seed) for seed in range(ROUNDS))
        seconds, cpu_seconds, lcoh = sorted(map(timed, searches))[ROUNDS // 2]
        asked |= {"weights": weights, "unmet_per_kg": lcoh}
        theirs = ask_peer("pypsa", "peer_pypsa_hybrid.py", asked)
        assert lcoh > theirs["lcoh_per_kg"] * (1 - 1e-4), "A rule has beaten perfect foresight."
        yield Measure(
            f"{year} in three weathers, {words}: default sizing over PyPSA {theirs['version']}'s",
            theirs["seconds"] / seconds,
            "x",
            f"{seconds:.1f} against {theirs['seconds']:.0f} s (CPU {cpu_seconds:.1f} against "
            f"{theirs['cpu_seconds']:.0f}); LCOH {lcoh:.4f} against {theirs['lcoh_per_kg']:.4f}",
            at_least=TIMES_FASTER,
        )


if __name__ == "__main__":
    main(measures())
