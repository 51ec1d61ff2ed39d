"""What the page opens with: what to build, what it costs and earns, how sure, and what moves it."""

import math
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from itertools import groupby

import pandas as pd

from h2opt.analysis.drivers import MONEY_SWING, PHYSICAL_SWING, Driver, drivers
from h2opt.analysis.rounding import Order, order
from h2opt.errors import H2optError
from h2opt.evaluation.runnable_study import by_name
from h2opt.formatting import about, listed, number, rounded
from h2opt.presentation.report.charts import Box
from h2opt.presentation.report.explorer import affordable
from h2opt.presentation.report.prose import Prose
from h2opt.presentation.report.sentences import is_a_year, main_kpi, money, sureness, worst_years
from h2opt.presentation.verdict import refusal
from h2opt.searches.agreement import agreement_notes
from h2opt.searches.result_data import ResultData, bindings
from h2opt.simulator.parts import Amount, Part

_DRIVERS = 3


@dataclass(frozen=True)
class Mover:
    """An assumption, and for its low and its high end the value and the figure that it gives."""

    name: str
    ends: list[tuple[str, str]]


@dataclass(frozen=True)
class Opening:
    """The answer in words. `diagram` has the boxes at each place, in the order of the flow."""

    heading: str
    is_warning: bool
    lead: str
    money: str
    years: str
    sureness: str
    movers: list[Mover]
    moved: str
    movers_note: str
    diagram: list[list[Box]]
    diagram_note: str
    is_rounded: bool
    notes: list[str]


def opening(result: ResultData, prose: Prose, spread: pd.DataFrame | None) -> Opening:
    """`spread` is the table of the study's uncertainty, if it declares one."""
    model, most_designs = result.study.model, 0
    with suppress(H2optError):  # A saved result may be unable to simulate.
        most_designs = affordable(result)
    ordered = order(result, most_designs)
    kpis = by_name(result.best)
    parts = list(model.plant.parts(kpis, model.inputs, model.fixed.replace(1, **ordered.design)))

    what = _what(result, prose, parts, ordered)
    heading, lead = "Recommended design", f"Build {what}." if parts else f"Set {what}."
    found = refusal(result)
    if not result.feasible:
        heading = "No feasible design: this is the nearest, and is not recommended"
        lead = f"No design tried meets every condition. The nearest has {what}."
    elif found:
        is_empty = parts and not any(each.status == "new" for each in parts)
        heading, lead = found.heading, found.reason + f" That design has {what}." * (not is_empty)
    elif len(result.goals) > 1:
        heading = f"Best compromise of the {len(result.front):,} designs on the front"

    kpi, movers = main_kpi(result), []
    with suppress(H2optError):
        if kpi and most_designs:
            movers = [
                _mover(each, kpi, prose, result)
                for each in drivers(result, kpi, _DRIVERS, most_designs)
            ]
    places = groupby(parts, key=lambda each: each.place)
    return Opening(
        heading,
        bool(found) or not result.feasible,
        lead,
        " ".join(money(result, prose)),
        " ".join(worst_years(result, prose)),
        " ".join(sureness(result, prose, ordered, spread)),
        movers,
        f"{prose.words(kpi)} of {prose.amount(kpi, kpis[kpi])}" if kpi else "",
        _movers_note(result),
        [[_box(each) for each in alike] for _, alike in places],
        f"Totals are for {'a year' if is_a_year(result) else f'{number(model.hours / 24)} days'}"
        + (", as at the start of the life." if result.study.horizon == "life" else "."),
        ordered.design != result.design,
        [prose.plain(note) for note in result.notes if note not in _said_above(result)],
    )


def _said_above(result: ResultData) -> list[str]:
    """The notes on the starts' agreement and on what binds, which the opening words give."""
    found, said = result.agreement, [e.sentence(result.study.currency) for e in bindings(result)]
    return [next(agreement_notes(found, result.best, {})), *said] if found else said


def _size(amount: Amount) -> str:
    """A size keeps the digits that it was ordered with. One that follows from others gets two."""
    value, unit, words = amount
    if unit and not math.isclose(value, rounded(value, 4), rel_tol=1e-12):
        value = rounded(value, 2)
    shown = about(value, unit, "")
    if not math.isclose(value, rounded(value, 3), rel_tol=1e-12):
        shown = f"{number(value)}\xa0{unit.replace('m3', 'm³')}".rstrip()
    return f"{shown} {words}".rstrip()


def _box(part: Part) -> Box:
    totals = [f"{about(value, unit, '')} {words}" for value, unit, words in part.totals]
    name = part.name[:1].upper() + part.name[1:]
    return Box(name, part.picture, [_size(each) for each in part.sizes], totals, part.status)


def _what(result: ResultData, prose: Prose, parts: Sequence[Part], ordered: Order) -> str:
    def phrase(part: Part) -> str:
        article = "an" if part.name[0] in "aeiou" else "a"
        if part.status == "existing":
            return f"the existing {part.name}"
        plain = [each for each in part.sizes[:2] if each is part.sizes[0] or each.words]
        if len(plain) > 1 and not plain[1].unit:  # A count says more than what it comes to.
            return f"{article} {part.name} of {_size(plain[0])} ({_size(plain[1])})"
        size = listed([_size(each) for each in plain])
        return f"{article} {part.name}{f' of {size}' * bool(size)}"

    if not parts:
        return (
            listed(
                [
                    f"{prose.words(name)} at {_size(Amount(value, prose.labels[name].unit))}"
                    for name, value in ordered.design.items()
                ]
            )
            or "the study's own values"
        )
    new, there, bought = (
        listed([phrase(each) for each in parts if each.status == status])
        for status in ("new", "existing", "bought")
    )
    at = f", at {there}" * bool(there)
    return f"{new or 'nothing new'}{at}{f', with power bought from {bought}' * bool(bought)}"


def _mover(driver: Driver, kpi: str, prose: Prose, result: ResultData) -> Mover:
    is_factor = driver.is_series or (
        driver.name.endswith("_factor") and result.study.parameters[driver.name] == 1
    )

    def value(at: float) -> str:
        if is_factor:
            return f"{100 * abs(at - 1):.0f}\xa0% {'lower' if at < 1 else 'higher'}"
        return prose.amount(driver.name, at)

    pairs = zip(driver.values, driver.figures, strict=True)
    name, ends = prose.words(driver.name), [(value(a), prose.amount(kpi, b)) for a, b in pairs]
    return Mover(name[:1].upper() + name[1:], ends)


def _movers_note(result: ResultData) -> str:
    note = f"Each moves alone, with the design held: by {100 * MONEY_SWING:g} %"
    if len(result.study.model.inputs):
        note += f" for prices and costs, and by {100 * PHYSICAL_SWING:g} % for weather, demand and"
        note += " efficiency"
    if result.study.settings.uncertainty:
        note += ", or from P10 to P90 where the study gives a range"
    return f"{note}."
