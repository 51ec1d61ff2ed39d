"""The report's figures of the designs and of the chosen one, for papers."""

from collections.abc import Callable
from typing import TYPE_CHECKING, Any, TypeVar

from matplotlib.axes import Axes
from matplotlib.dates import AutoDateLocator, ConciseDateFormatter
from matplotlib.figure import Figure

from h2opt.errors import H2optError
from h2opt.plots.style import COLOURS, new_figure, plain
from h2opt.report import operation as data
from h2opt.report.charts import Bars, Lines

if TYPE_CHECKING:
    from h2opt.result import Result

Chart = TypeVar("Chart")


def operation(result: "Result") -> Figure:
    """The best design's series, a panel for each kind."""
    series = _needed(data.operation(result.simulate()), "series to plot")
    timeline = series.overview or series.detail
    figure, panels = new_figure(
        result.study, "Operation of the design", len(timeline.panels), sharex=True
    )
    figure.set_figheight(1.4 + 1.45 * len(panels))
    for axes, panel in zip(panels, timeline.panels, strict=True):
        for band, colour in zip(panel.bands, COLOURS * len(panel.bands), strict=False):
            axes.plot(timeline.times, band.mean, lw=0.9, color=colour, label=plain(band.name))
            if band.low is not None and band.high is not None:
                axes.fill_between(timeline.times, band.low, band.high, lw=0, fc=colour, alpha=0.2)
        axes.set_title(plain(panel.title), loc="left", fontsize=10)
        axes.set_ylabel(plain(panel.unit))
        if len(panel.bands) > 1:
            place = {"loc": "lower right", "bbox_to_anchor": (1, 1), "borderaxespad": 0}
            axes.legend(frameon=False, ncols=4, fontsize=8, borderpad=0, **place)
    _show_dates(panels[-1])
    panels[-1].set_xlabel(plain(series.time_label))
    _caption(panels[-1], timeline.caption)
    return figure


def duration(result: "Result") -> Figure:
    """For how much of the time each load is reached."""
    return _lines(result, _needed(data.duration(result.simulate()), "series to plot"))


def cash(result: "Result") -> Figure:
    """Revenue and income as they add up."""
    return _lines(result, _needed(data.cash(result.simulate()), "income by step"))


def energy(result: "Result") -> Figure:
    """Where the energy came from and where it went."""
    return _bars(result, _needed(data.energy(result), "energy balance"))


def lcoh(result: "Result") -> Figure:
    """The parts of the levelised cost of hydrogen."""
    return _bars(result, _needed(data.lcoh(result), "finite LCOH to break down"))


def _needed(chart: Chart | None, what: str) -> Chart:
    if chart is None:
        raise H2optError(f"This result has no {what}. Choose another figure.")
    return chart


def _show_dates(axes: Axes) -> None:
    locator: Any = AutoDateLocator()  # type: ignore[no-untyped-call]
    axes.xaxis.set_major_locator(locator)
    axes.xaxis.set_major_formatter(ConciseDateFormatter(locator))  # type: ignore[no-untyped-call]
    axes.margins(x=0)


def _caption(axes: Axes, text: str) -> None:
    below = {"xycoords": ("axes fraction", axes.xaxis.label), "textcoords": "offset points"}
    axes.annotate(plain(text), (0, 0), (0, -6), va="top", fontsize=7, **below)  # type: ignore[arg-type]


def _lines(result: "Result", chart: Lines) -> Figure:
    figure, (axes,) = new_figure(result.study, chart.title)
    for line in chart.lines:
        axes.plot(line.x, line.y, label=plain(line.name))
    if chart.lines[0].x.dtype.kind == "M":
        _show_dates(axes)
    axes.set(xlabel=plain(chart.x_label), ylabel=plain(chart.y_label))
    axes.legend(frameon=False)
    return figure


def _bars(result: "Result", chart: Bars) -> Figure:
    figure, (axes,) = new_figure(result.study, chart.title)
    groups = dict.fromkeys(bar.group for bar in chart.bars)
    for group in groups:
        rows = {row: bar for row, bar in enumerate(chart.bars) if bar.group == group}
        drawn = axes.barh(list(rows), [bar.value for bar in rows.values()], 0.6, label=group)
        axes.bar_label(drawn, [bar.text for bar in rows.values()], padding=4, fontsize=9)
    axes.set_yticks(range(len(chart.bars)), [plain(bar.name) for bar in chart.bars])
    axes.set_xlabel(plain(chart.x_label))
    axes.invert_yaxis()
    axes.margins(x=0.3)
    axes.grid(visible=False, axis="y")
    if len(groups) > 1:
        axes.legend(frameon=False, loc="lower right")
    return figure


KINDS: dict[str, Callable[["Result"], Figure]] = {
    each.__name__: each for each in (operation, duration, energy, lcoh, cash)
}
