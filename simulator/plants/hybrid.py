"""The hybrid plant: one component of each kind, under the kinds' own names."""

from collections.abc import Mapping
from functools import lru_cache
from types import MappingProxyType
from typing import Any

from h2opt.simulator.components.component import cited
from h2opt.simulator.kinds.registry import KINDS
from h2opt.simulator.parameters import ASSUMED
from h2opt.simulator.plant import Plant
from h2opt.simulator.plants.custom.member import Member
from h2opt.simulator.plants.custom.plant import Bid, ListedPlant

_KINDS = ("wind", "pv", "existing", "electrolyser", "battery", "tank", "grid", "offtake")


class HybridPlant(ListedPlant):
    """See docs/hybrid.md."""

    name = "hybrid"
    summary = "Wind, PV, a battery, the grid and an existing station on one busbar"
    defaults = MappingProxyType(
        {**ListedPlant.defaults, **cited(ASSUMED, electrolyser_mw=10, hydrogen_price_per_kg=6)}
    )
    holds = MappingProxyType({"zero_demand": "everything"})

    def __init__(self, bid: Bid = None) -> None:
        super().__init__([Member(KINDS[name]) for name in _KINDS], bid=bid)

    def composed(self, kinds: Mapping[str, Any], first_year: int | None, bid: Bid) -> Plant[Any]:
        plant = super().composed(kinds, first_year, None)
        return plant if bid in (None, self.bid) else _with_bid(bid)


_with_bid = lru_cache(maxsize=32)(HybridPlant)
PLANT = HybridPlant()
