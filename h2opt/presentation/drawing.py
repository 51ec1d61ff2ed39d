"""Draws the charts of report/charts.py with matplotlib. It imports neither pandas nor numba."""

import io
import textwrap
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.dates import AutoDateLocator, ConciseDateFormatter
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from h2opt.plots.style import COLOURS, GREY, new_figure, plain, plain_log_ticks
from h2opt.presentation.report.charts import Bars, Chart, Columns, Lines, Sankey

_LOOKS: dict[str, dict[str, Any]] = {
    "steps": {"drawstyle": "steps-post", "marker": "o", "markevery": [-1]},
    "level": {"linestyle": ":", "linewidth": 1, "color": GREY},
    "star": {"linestyle": "", "marker": "*", "markersize": 13, "color": COLOURS[1]},
}


def draw(chart: Chart, byline: str) -> Figure:
    """A chart as a figure of its own."""
    figure, (axes,) = new_figure(byline, chart.title)
    match chart:
        case Lines():
            draw_lines(axes, chart)
        case Bars():
            _bars(axes, chart)
        case Columns():
            _columns(axes, chart)
        case Sankey():
            _sankey(axes, chart)
    if chart.caption:
        add_note(axes, chart.caption)
    return figure


def png(chart: Chart, byline: str) -> bytes:
    """A chart as the contents of a file."""
    image = io.BytesIO()
    # Not savefig, which draws a figure twice to lay it out.
    canvas: Any = FigureCanvasAgg(draw(chart, byline))
    canvas.print_png(image, pil_kwargs={"compress_level": 2})
    return image.getvalue()


def show_dates(axes: Axes) -> None:
    """Make the horizontal axis one of time."""
    locator: Any = AutoDateLocator()  # type: ignore[no-untyped-call]
    axes.xaxis.set_major_locator(locator)
    axes.xaxis.set_major_formatter(ConciseDateFormatter(locator))  # type: ignore[no-untyped-call]
    axes.margins(x=0)


def add_note(axes: Axes, text: str) -> None:
    """Small print under the axes."""
    below = {"xycoords": ("axes fraction", axes.xaxis.label), "textcoords": "offset points"}
    text = plain(textwrap.fill(text, 100))
    axes.annotate(text, (0, 0), (0, -6), va="top", fontsize=7, **below)  # type: ignore[arg-type]


def draw_lines(axes: Axes, chart: Lines) -> None:
    """Lines with their labels and legend."""
    axes.set_xlabel(plain(chart.x_label))
    axes.set_ylabel(plain(textwrap.fill(chart.y_label, 46)))
    lines = [each for each in chart.lines if np.isfinite(each.y).any()]
    if not lines:
        return
    for line in lines:
        look = _LOOKS.get(line.look, {"marker": "."} if chart.log_y else {})
        axes.plot(line.x, line.y, label=plain(line.name), **look)
    if lines[0].x.dtype.kind == "M":
        show_dates(axes)
    elif not (lines[0].x % 1).any():
        axes.xaxis.set_major_locator(MaxNLocator(7, integer=True, steps=[1, 2, 5, 10]))
    if chart.log_y:
        axes.set_yscale("log")
        plain_log_ticks(axes.yaxis)
    axes.legend(frameon=False, fontsize=9)


def _bars(axes: Axes, chart: Bars) -> None:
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


def _columns(axes: Axes, chart: Columns) -> None:
    for name, left, width, feet, heights in chart.rectangles():
        look: dict[str, Any] = {"align": "edge", "color": chart.colours[name], "label": plain(name)}
        axes.bar(left, heights, width, feet, **look)
    for (name, values), style in zip(chart.lines.items(), ("-", "--", ":"), strict=False):
        axes.plot(values, style, color="black", linewidth=1.3, label=plain(name))
    axes.axhline(0, color=GREY, linewidth=0.8)
    axes.set_xticks(chart.ticks, [chart.names[at] for at in chart.ticks])
    axes.set(xlabel=plain(chart.x_label), ylabel=plain(f"{chart.quantity} ({chart.unit})"))
    axes.grid(visible=False, axis="x")
    axes.use_sticky_edges = not chart.is_stacked
    axes.legend(frameon=False, fontsize=8, ncols=3, loc="lower left", bbox_to_anchor=(0, 1))


def _sankey(axes: Axes, chart: Sankey) -> None:
    last = max(node.column for node in chart.nodes)
    half, along = 0.012 * last, np.linspace(0, 1, 40)
    eased = along**2 * (3 - 2 * along)
    for each in chart.ribbons:
        top = each.start + (each.end - each.start) * eased
        x = each.source.column + along
        axes.fill_between(x, top, top + each.height, color=each.colour, alpha=0.35, lw=0.3)
    for node in (each for each in chart.nodes if each.label):
        axes.bar(node.column, max(node.height, 1), 2 * half, node.top, color=node.colour)
        middle = node.top + node.height / 2
        x_y, across, up = {
            "left": ((node.column - 2 * half, middle), "right", "center"),
            "right": ((node.column + 2 * half, middle), "left", "center"),
            "above": ((node.column, node.top - 2), "center", "bottom"),
        }[node.label]
        axes.text(*x_y, plain(f"{node.name}\n{node.text}"), ha=across, va=up, fontsize=7.5)
    axes.set(xlim=(-0.25 * last, 1.3 * last), ylim=(chart.height, 0), xticks=[], yticks=[])
    axes.set_frame_on(False)
