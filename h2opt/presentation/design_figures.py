"""The report's figures of the designs and of the chosen one, for papers."""

import textwrap
from collections.abc import Callable
from functools import partial
from typing import TypeVar

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from h2opt.definition.variables import Floats
from h2opt.errors import H2optError, unknown
from h2opt.evaluation.runnable_study import SimulationData
from h2opt.plots import search
from h2opt.plots.byline import byline
from h2opt.plots.style import (
    COLOURS,
    LEGEND_ABOVE,
    NUMBERS,
    extend_caption,
    new_figure,
    plain,
    set_height,
)
from h2opt.presentation import breakdowns
from h2opt.presentation.drawing import add_note, draw, draw_lines, show_dates
from h2opt.presentation.report import money
from h2opt.presentation.report import operation as data
from h2opt.presentation.report.charts import Chart
from h2opt.presentation.report.energy_flow import energy_flow as sankey
from h2opt.presentation.report.explorer import explorer as explorer_grid
from h2opt.presentation.report.grid_axes import grid_designs
from h2opt.presentation.report.labels import Label
from h2opt.presentation.report.life import life as life_view
from h2opt.presentation.report.months import months as monthly_grid
from h2opt.presentation.report.search import convergence, ranges
from h2opt.searches.result_data import ResultData
from h2opt.simulator.finance.accounts import KeepsAccounts

Found = TypeVar("Found")

_MOST_TICKS = 12


def explorer(result: ResultData) -> Figure:
    """The objective over the first two variables, in the slice that holds the grid's best."""
    grid = explorer_grid(result, live=False)
    aim = grid.goals[0]
    label, values = grid.labels[aim.column], grid.columns[aim.column].values
    best, shape = grid.best(aim, values), [len(axis.stops) for axis in grid.axes]
    starts = [axis.start for axis in grid.axes]
    place = starts if best is None else [int(at) for at in np.unravel_index(best, shape)]
    free = [at for at, size in enumerate(shape) if size > 1][:2]
    cut = tuple(slice(None) if at in free else position for at, position in enumerate(place))
    shown = label.scale * np.where(np.isfinite(values), values, np.nan).reshape(shape)[cut]
    misses = np.nonzero(~grid.feasible.reshape(shape)[cut])
    sides = [(grid.labels[grid.axes[at].name], grid.axes[at].stops) for at in free]

    figure, (axes,) = new_figure(result.study, f"{label.words} across the grid")
    if len(sides) == 1:
        ((across, stops),) = sides
        axes.plot(across.scale * stops, shown, marker=".")
        axes.set(xlabel=plain(across.title), ylabel=plain(label.title))
        crosses = [across.scale * stops[misses], shown[misses]]
        star = [across.scale * stops[place[free[0]]], shown[place[free[0]]]]
    else:
        _cells(axes, shown, sides, label, "viridis_r" if aim.sign > 0 else "viridis")
        crosses, star = [each.astype(float) for each in misses], [place[at] for at in free]
    if len(misses[0]):
        axes.plot(*crosses, "X", color="black", mec="white", mew=0.6, label="Infeasible")
    if best is not None:
        axes.plot(*star, "*", color=COLOURS[1], mec="white", ms=16, label="Best on the grid")
    axes.legend(**LEGEND_ABOVE)
    held = [
        f"{grid.labels[axis.name].words} {grid.labels[axis.name].text(axis.stops[place[at]])}"
        for at, axis in enumerate(grid.axes)
        if at not in free
    ]
    add_note(axes, " ".join([f"At {', '.join(held)}."] * bool(held) + grid.notes))
    return figure


def months(result: ResultData) -> Figure:
    """The design on the grid that each month would choose, beside the whole period's."""
    grid = explorer_grid(result, live=False)
    found, designs = monthly_grid(result, grid), grid_designs(grid.axes)
    aim = grid.goals[0]
    tables = [columns[found.aim.column].values for columns in found.columns.values()]
    overall = grid.best(aim, grid.columns[aim.column].values)
    choices = {
        "The month's best design": [grid.best(found.aim, table) for table in tables],
        "The period's best design": [overall] * len(tables),
    }
    figure, panels = new_figure(result.study, "Month by month", 1 + len(designs), sharex=True)
    set_height(figure, 1.6 + 1.35 * len(panels))
    sizes = {name: [column] * len(tables) for name, column in designs.items()}
    for axes, (name, columns) in zip(
        panels, [(found.aim.column, tables), *sizes.items()], strict=True
    ):
        label = grid.labels[name]
        for shift, (choice, rows) in zip((-0.2, 0.2), choices.items(), strict=True):
            pairs = zip(columns, rows, strict=True)
            values = np.array([np.nan if row is None else column[row] for column, row in pairs])
            heights = label.scale * np.where(np.isfinite(values), values, np.nan)
            axes.bar(np.arange(len(rows)) + shift, heights, 0.4, label=choice)
        axes.set_ylabel(plain(textwrap.fill(label.title, 16)))
        axes.grid(visible=False, axis="x")
    panels[0].legend(**LEGEND_ABOVE)
    panels[-1].set_xticks(range(len(tables)), [name[:3] for name in found.columns])
    panels[-1].set_xlabel("Month")
    add_note(panels[-1], " ".join([found.caption, *grid.notes]))
    return figure


def life(result: ResultData) -> Figure:
    """The best design in each year, with the years that bind its constraints."""
    found = life_view(result)
    figure, panels = new_figure(result.study, "The life", len(found.charts), sharex=True)
    set_height(figure, 1.6 + 1.6 * len(panels))
    for axes, chart in zip(panels, found.charts, strict=True):
        draw_lines(axes, chart)
        axes.set(xlabel="", ylabel=plain(textwrap.fill(chart.y_label, 16)))
        axes.legend(**LEGEND_ABOVE).set_visible(len(chart.lines) > 1)
    panels[-1].xaxis.set_major_formatter("{x:.0f}")
    panels[-1].set_xlabel("Year")
    add_note(panels[-1], " ".join(found.sentences))
    return figure


def operation(run: SimulationData) -> Figure:
    """A design's series, a panel for each kind."""
    series = _needed(data.operation(run), "series to plot")
    timeline = series.overview or series.detail
    figure, panels = new_figure(
        run.study, "Operation of the design", len(timeline.panels), sharex=True
    )
    set_height(figure, 1.4 + 1.45 * len(panels))
    for axes, panel in zip(panels, timeline.panels, strict=True):
        for band, colour in zip(panel.bands, COLOURS * len(panel.bands), strict=False):
            axes.plot(timeline.times, band.mean, lw=0.9, color=colour, label=plain(band.name))
            if band.low is not None and band.high is not None:
                axes.fill_between(timeline.times, band.low, band.high, lw=0, fc=colour, alpha=0.2)
        axes.set_title(plain(panel.title), loc="left", fontsize=10)
        axes.set_ylabel(plain(panel.unit))
        if len(panel.bands) > 1:
            axes.legend(**LEGEND_ABOVE)
    show_dates(panels[-1])
    panels[-1].set_xlabel(plain(series.time_label))
    add_note(panels[-1], timeline.caption)
    return figure


def duration(run: SimulationData) -> Figure:
    """For how much of the time each load is reached."""
    return _drawn(run, _needed(data.duration(run), "series to plot"))


def cash(run: SimulationData) -> Figure:
    """Revenue and income as they add up."""
    return _drawn(run, _needed(data.cash(run), "income by step"))


def energy(result: ResultData) -> Figure:
    """Where the energy came from and where it went."""
    return _drawn(result, _needed(data.energy(result), "energy balance"))


def lcoh(result: ResultData) -> Figure:
    """The parts of the levelised cost of hydrogen."""
    return _drawn(result, _needed(data.lcoh(result), "finite LCOH to break down"))


def energy_flow(result: ResultData) -> Figure:
    """The period's energy from its sources to its uses, as a Sankey diagram."""
    return _drawn(result, _needed(sankey(result, data.one_run_kpis(result)), "energy balance"))


def lcoh_by_equipment(result: ResultData) -> Figure:
    """What each piece of equipment adds to the levelised cost of hydrogen."""
    chart = money.lcoh_by_equipment(data.one_run_kpis(result), result.study.currency)
    return _drawn(result, _needed(chart, "finite LCOH to break down"))


def cash_flow(result: ResultData) -> Figure:
    """The cash in each year of the plant's life."""
    if not (result.study.model.plant.panels or isinstance(result.study.plant, KeepsAccounts)):
        _needed(None, "cash flow")
    return _drawn(result, money.cash_flow(result.simulate().cash_flow, result.study.currency))


def monthly_shares(run: SimulationData) -> Figure:
    """The share that the plant follows by month, which for the hybrid plant is the renewable."""
    return _drawn(run, _needed(next(data.monthly_shares(run), None), "share by month"))


def _drawn(of: ResultData | SimulationData, chart: Chart) -> Figure:
    return draw(chart, byline(of.study))


def _needed(chart: Found | None, what: str) -> Found:
    if chart is None:
        raise H2optError(f"This result has no {what}. Choose another figure.")
    return chart


def _cells(
    axes: Axes, values: Floats, sides: list[tuple[Label, Floats]], label: Label, colours: str
) -> None:
    """A heat map with cells of one size, because a thinned grid has uneven steps."""
    image = axes.imshow(values.T, colours, origin="lower", aspect="auto", interpolation="nearest")
    axes.figure.colorbar(image, ax=axes, label=plain(label.title), format=NUMBERS)
    axes.grid(visible=False)
    for axis, (side, stops) in zip((axes.xaxis, axes.yaxis), sides, strict=True):
        ticks = range(0, len(stops), -(-len(stops) // _MOST_TICKS))
        axis.set_ticks(ticks, [side.show(stops[at])[0] for at in ticks])
        axis.set_label_text(plain(side.title))


# These take only the design from a result, so they hold no saved figure.
_SIMULATED = (explorer, months, cash_flow)
_SAVED = (energy, energy_flow, lcoh, lcoh_by_equipment, life)
_OF_STEPS = (operation, duration, cash, monthly_shares)
KINDS = {each.__name__: each for each in (*_SIMULATED, *_SAVED, *_OF_STEPS)}


def plot_result(result: ResultData, kind: str, year: int | None = None) -> Figure:
    """One of a result's figures, by name. Those of its steps can be of one `year` of its life."""
    of_steps: dict[str, Callable[[SimulationData], Figure]] = {
        **{each.__name__: each for each in _OF_STEPS},
        **{k: partial(breakdowns.as_figure, name=k) for k in result.study.model.plant.breakdowns},
    }

    def from_steps(each: ResultData) -> Figure:
        return of_steps[kind](each.simulate() if year is None else each.simulate().year(year))

    kinds: dict[str, Callable[[ResultData], Figure]] = {
        "convergence": lambda each: _drawn(each, convergence([each])),
        "ranges": lambda each: _drawn(each, ranges(each)),
        "front": search.front,
        "hypervolume": search.hypervolume,
        **{each.__name__: each for each in (*_SIMULATED, *_SAVED)},
        **dict.fromkeys(of_steps, from_steps),
    }
    if kind not in kinds:
        raise unknown("figure", kind, kinds)
    if year is not None and kind not in of_steps:
        raise H2optError(f"year: only {', '.join(of_steps)} can be drawn for one year.")
    try:
        figure, mark = kinds[kind](result.as_saved), "as saved, before the model was corrected"
    except H2optError:
        if not (result.earlier and kinds[kind] in (*_SIMULATED, from_steps)):
            raise
        figure, mark = kinds[kind](result), "simulated again with the corrected model"
    if result.is_outdated:
        extend_caption(figure, after=f", {mark}")
    return figure
