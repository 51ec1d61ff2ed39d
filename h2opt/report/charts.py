"""What a chart shows, apart from how it is drawn: the page and matplotlib both draw these."""

from dataclasses import dataclass, field
from typing import Any, Literal

from numpy.typing import NDArray

from h2opt.space import Floats


@dataclass(frozen=True, eq=False)
class Line:
    """A named run of points. `x` holds numbers or local times, and `hover` a text for each."""

    name: str
    x: NDArray[Any]
    y: Floats
    look: Literal["line", "steps", "cloud", "points", "star"] = "line"
    hover: list[str] = field(default_factory=list)


@dataclass(frozen=True, eq=False)
class Lines:
    """Lines on one pair of axes."""

    title: str
    x_label: str
    y_label: str
    lines: list[Line]
    caption: str = ""
    log_y: bool = False
    kind: str = "lines"


@dataclass(frozen=True)
class Bar:
    """One bar, with the text written beside it. A `group` shares a colour."""

    name: str
    value: float
    text: str
    group: str = ""


@dataclass(frozen=True, eq=False)
class Bars:
    """Horizontal bars, from the top down."""

    title: str
    x_label: str
    bars: list[Bar]
    caption: str = ""
    kind: str = "bars"
