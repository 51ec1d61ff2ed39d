"""One comparison of a result with a value from elsewhere."""

from dataclasses import dataclass
from typing import Literal


@dataclass(frozen=True)
class Check:
    """`ours` should lie within `absolute` plus `relative` x `expected` of `expected`.

    An "exact" check follows from a source's own numbers. A "calibration" runs on synthetic series
    that stand in for the source's. A "cross-check" is against an independent tool or real data.
    """

    kind: Literal["exact", "calibration", "cross-check"]
    name: str
    unit: str
    expected: float
    ours: float
    source: str
    relative: float = 0.0
    absolute: float = 0.0

    @property
    def passes(self) -> bool:
        """Whether the two agree. NaN never does."""
        return abs(self.ours - self.expected) <= self.absolute + self.relative * abs(self.expected)
