"""The sheets of assumptions and of the cash flow, in which a changed term moves the figures."""

import math
import re
from collections.abc import Mapping
from itertools import groupby, product
from typing import Any

import numpy as np

from h2opt.evaluation.runnable_study import RunnableStudy
from h2opt.evaluation.scenario_evaluator import ScenarioModel
from h2opt.formatting import number, unit_label
from h2opt.presentation.workbook import formulas
from h2opt.presentation.workbook.assumptions import Case, assumptions, shape_of
from h2opt.presentation.workbook.book import Book, printable
from h2opt.presentation.workbook.calculation import Calculation
from h2opt.simulator.finance.appraisal import KPIS, appraise
from h2opt.simulator.parameters import Parameter

_SPARE_YEARS, _LEAST_YEARS = 10, 45
# The cash flow's columns are the label, the unit, the total, an opening one, and then the years.
_TOTAL, _OPENING, _YEAR_ROW = 2, 3, 2
_NAME = re.compile(r'"[^"]*"|(?:([a-z_]+)\.)?([a-z][a-z0-9_]*)| ')
_MEANINGS = {each.name: (each.unit, each.meaning) for each in KPIS}
_MEANINGS["lcoe_per_mwh"] = ("money/MWh", "Levelised cost of the power supplied")
_IN_PER_CENT = re.compile(r"_(rate|share|escalation|year_\d|loss_per_year)$")

_TITLE = {"bold": True, "font_size": 14}
_HEADING = {"bold": True, "font_color": "white", "bg_color": "#1F3A5F"}
_INPUT = {"font_color": "#0000FF", "bg_color": "#FFF9E5"}
_QUIET = {"font_color": "#666666"}
_RIGHT = {"align": "right"}


def _digits(unit: str, *, dash: bool = False) -> dict[str, Any]:
    """The number format for a unit. With `dash`, a zero is one."""
    if unit == "share":
        shown = "0.00%"
    elif unit.partition("/year")[0] in ("money", "kg", "MWh", "flag"):
        shown = "#,##0"
    else:
        shown = "#,##0.00" if unit in ("years", "times") else "#,##0.0000"
    return {"num_format": f'{shown};-{shown};"-"' if dash else shown, **_RIGHT}


class FinanceSheets:
    """One design's cash flow in live formulas. With scenarios, a cell chooses the one shown."""

    def __init__(self, study: RunnableStudy, design: Mapping[str, float]) -> None:
        model = study.model
        models = model.models if isinstance(model, ScenarioModel) else {"": model}
        cases = [Case(*each.accounts(design)) for each in models.values()]
        self.study, self.shape = study, (shape := shape_of(cases))
        self.design = {name: design.get(name, model.fixed[name]) for name in study.variables}
        yearly = [each.name for each in shape.by_year]
        self.inputs = [each for each, _ in assumptions(cases[0], shape) if each.name not in yearly]
        self.results = formulas.results(shape)
        by_case = [self._figures(case) for case in cases]
        self.by_year = {
            name: [np.resize(e.pop(name), int(e["years_simulated"])).tolist() for e in by_case]
            for name in yearly
        }
        self.values = by_case[0]
        self.by_scenario: dict[str, list[Any]] = {}
        if isinstance(model, ScenarioModel):
            columns = {name: [each[name] for each in by_case] for name in self.values}
            differing = {name: each for name, each in columns.items() if len(set(each)) > 1}
            self.by_scenario = {"scenario": list(map(printable, models)), **differing}
        used = max(each["construction_years"] + each["lifetime_years"] for each in by_case)
        self.years_used, self.year_count = int(used), max(int(used) + _SPARE_YEARS, _LEAST_YEARS)

        self.blocks = formulas.blocks(shape)
        self.rows, at = {formulas.YEAR.name: _YEAR_ROW}, _YEAR_ROW
        for rows in self.blocks.values():
            self.rows.update({row.name: at + 3 + offset for offset, row in enumerate(rows)})
            at += 2 + len(rows)
        every_row = (formulas.YEAR, *(row for rows in self.blocks.values() for row in rows))
        rules = {row.name: row.formula for row in every_row}
        named = {**self.values, **self.by_year, "scenario": 1}
        self.calculation = Calculation(named, rules, self.year_count)
        self.calculation.open_with(formulas.YEAR.name, formulas.OPENING_YEAR)
        for name, (formula, *_) in formulas.derived(shape).items():
            self.calculation.named[name] = self.calculation.of(formula)

    def _figures(self, case: Case) -> dict[str, Any]:
        """A case's assumptions, and the results that h2opt finds from them."""
        kpis = appraise(*case)
        found = {name: kpis[name].item() for name in self.results}
        return {
            **{each.name: value for each, value in assumptions(case, self.shape)},
            **{name: value if math.isfinite(value) else "n/a" for name, value in found.items()},
        }

    def write(self, book: Book) -> None:
        """Add the sheets."""
        self._assumptions(book, _sheet(book, "assumptions"))
        self._cash_flow(book, _sheet(book, "cash_flow"))
        if self.by_year:
            self._by_year(book, _sheet(book, "by_year"))
        if self.by_scenario:
            self._scenarios(book, book.workbook.add_worksheet("scenarios"))

    def _formula(self, formula: str, column: int | None = None) -> str:
        """A formula with addresses for its rows, as it stands in a year or on another sheet."""

        def address(found: re.Match[str]) -> str:
            reach, name = found.groups()
            if reach == "simulated":
                return self._table(name)
            if name not in self.rows:
                return "1" if name == "scenario" and not self.by_scenario else found[0].strip()
            row, here = self.rows[name] + 1, _OPENING + (column or 0)
            first, last = _letters(_OPENING + 1), _letters(_OPENING + self.year_count)
            return ("cash_flow!" if column is None else "") + {
                None: f"{_letters(here)}{row}",
                "before": f"{_letters(here - 1)}{row}",
                "so_far": f"${_letters(_OPENING)}{row}:{_letters(here - 1)}{row}",
                "every": f"${first}${row}:${last}${row}",
                "total": f"${_letters(_TOTAL)}${row}",
            }[reach]

        return "=" + _NAME.sub(address, formula)

    def _table(self, name: str) -> str:
        """Where an assumption's years stand, in a row for each scenario."""
        rows = self.by_year[name]
        top = _YEAR_ROW + 2 + list(self.by_year).index(name) * len(rows)
        last = _letters(_OPENING + max(map(len, rows)) - 1)
        return f"by_year!${_letters(_OPENING)}${top}:${last}${top + len(rows) - 1}"

    def _width(self) -> int:
        """That of a column which shows the life's sums in full, in a currency of any size."""
        rows = ("investment", "margin", "hydrogen_cost")
        most = max(sum(map(abs, self.calculation.row(name))) for name in rows)
        return max(len(f"{-most:,.0f}") + 3, 14)

    def _assumptions(self, book: Book, sheet: Any) -> None:
        for column, width in enumerate((33, self._width() + 2, 11, self._width(), 66)):
            sheet.set_column(column, column, width)
        sheet.fit_to_pages(1, 0)
        sizes = ", ".join(f"{name} = {number(size)}" for name, size in self.design.items())
        book.write(sheet, 0, 0, f"{self.study.name}: assumptions and results", **_TITLE)
        lines = (
            "Change a blue cell, and the cash flow and the results follow. Prices are those of "
            "year 0, and the rates of return are real.",
            "The design and its operation stay as simulated. The study's notes qualify them."
            + (" What differs from year to year is on the sheet by_year." if self.by_year else ""),
            sizes,
        )
        for row, text in enumerate(lines, start=1):
            book.write(sheet, row, 0, text, **_QUIET)
        page = _Page(self, book, sheet, len(lines) + 1)

        page.heading("Results")
        page.line("check", "", "")
        check = self._formula(formulas.check(self.shape, self.year_count))
        page.formula(check, "OK", bold=True)
        red = {"type": "cell", "criteria": "!=", "value": '"OK"'}
        sheet.conditional_format(
            page.row, 1, page.row, 1, {**red, "format": book.format(font_color="red")}
        )
        page.name("check")
        for name, formula in self.results.items():
            unit, meaning = _MEANINGS[name]
            digits = _digits("times" if name == "min_dscr" else unit)
            page.line(name, unit, meaning)
            guarded = self._formula(f'IF(check = "OK", IFERROR({formula}, "n/a"), "n/a")')
            page.formula(guarded, self.values[name], bold=True, **digits)
            page.exported(name, 3, **_QUIET, **digits)
        if names := self.by_scenario.get("scenario"):
            page.heading("Scenario shown")
            page.input(Parameter("scenario", 1, "", "", 1, len(names), integer=True), 1)
            page.exported("scenario", 4)
        for title, inputs in groupby(self.inputs, lambda each: each.topic):
            page.heading(title)
            for each in inputs:
                page.input(each, self.values[each.name])
        page.heading("Worked out from the above")
        for name, (formula, unit, meaning) in formulas.derived(self.shape).items():
            page.line(name, unit, meaning)
            page.formula(self._formula(formula), self.calculation.named[name], **_digits(unit))
            page.name(name)

    def _cash_flow(self, book: Book, sheet: Any) -> None:
        last = _OPENING + self.year_count
        wide = self._width()
        for first, end, width in ((0, 0, 37), (1, 1, 6), (2, 2, wide), (3, 3, 1), (4, last, wide)):
            sheet.set_column(first, end, width)
        sheet.freeze_panes(_YEAR_ROW + 1, _OPENING + 1)
        sheet.set_landscape()
        sheet.fit_to_pages(0, 1)
        sheet.repeat_columns(0, 1)
        bottom = max(self.rows.values())
        sheet.print_area(0, 0, bottom, _OPENING + self.years_used)
        spare = f"={_letters(_OPENING + 1)}${_YEAR_ROW + 1}>lifetime_years"
        faded = {"type": "formula", "criteria": spare, "format": book.format(font_color="#BBBBBB")}
        sheet.conditional_format(_YEAR_ROW, _OPENING + 1, bottom, last, faded)
        book.write(sheet, 0, 0, "Cash flow", **_TITLE)
        first_year = self.study.settings.first_year
        dated = f". Year 1 is {first_year}" if first_year else ""
        book.write(sheet, 1, 0, f"At each year's end, in that year's money{dated}", **_QUIET)

        for column, text in enumerate(("Year", "Unit")):
            book.write(sheet, _YEAR_ROW, column, text, **_HEADING)
        book.write(sheet, _YEAR_ROW, _TOTAL, "Total", **_HEADING, **_RIGHT)
        opening, unseen = (
            self._formula(formulas.OPENING_YEAR),
            book.format(**_HEADING, num_format=";;"),
        )
        sheet.write_formula(_YEAR_ROW, _OPENING, opening, unseen, self.calculation.cell("year", 0))
        self._years(book, sheet, formulas.YEAR, **_HEADING)
        for title, rows in self.blocks.items():
            for column in range(last + 1):
                text = "" if column else title
                book.write(
                    sheet, self.rows[rows[0].name] - 1, column, text, bold=True, bg_color="#E3E9F2"
                )
            for row in rows:
                at, style = self.rows[row.name], {"bold": True, "top": 1} if row.bold else {}
                book.write(sheet, at, 0, row.label, **style)
                book.write(sheet, at, 1, self.unit(row.unit), **style, **_QUIET)
                style = {**style, **_digits(row.unit, dash=True)}
                if row.summed:
                    total = self._formula(f"SUM(every.{row.name})", 0)
                    value = sum(self.calculation.row(row.name))
                    sheet.write_formula(at, _TOTAL, total, book.format(**style), value)
                self._years(book, sheet, row, **style)

    def _years(self, book: Book, sheet: Any, row: formulas.Row, **style: Any) -> None:
        for column, value in enumerate(self.calculation.row(row.name), start=1):
            formula, look = self._formula(row.formula, column), book.format(**style)
            sheet.write_formula(self.rows[row.name], _OPENING + column, formula, look, value)

    def _by_year(self, book: Book, sheet: Any) -> None:
        names = self.by_scenario.get("scenario", [""])
        count = max(len(row) for rows in self.by_year.values() for row in rows)
        for first, end, width in ((0, 0, 37), (1, 2, 14), (3, _OPENING + count, self._width())):
            sheet.set_column(first, end, width)
        sheet.freeze_panes(_YEAR_ROW + 1, _OPENING)
        book.write(sheet, 0, 0, "Each year, as simulated", **_TITLE)
        book.write(sheet, 1, 0, "For 8,760 hours, at the prices of year 0", **_QUIET)
        first_year = self.study.aligned.timeline.first_year
        heads = ("Year", "Unit", "Scenario" if self.by_scenario else "")
        for column, text in enumerate((*heads, *range(first_year, first_year + count))):
            book.write(sheet, _YEAR_ROW, column, text, **_HEADING)
        lines = product(self.shape.by_year, enumerate(names))
        for row, (each, (at, name)) in enumerate(lines, start=_YEAR_ROW + 1):
            for column, text in enumerate((each.name, self.unit(each.unit), name)):
                book.write(sheet, row, column, text)
            for column, value in enumerate(self.by_year[each.name][at], start=_OPENING):
                book.write(sheet, row, column, value, **_INPUT, **_digits(each.unit))

    def _scenarios(self, book: Book, sheet: Any) -> None:
        sheet.set_column(0, len(self.by_scenario), 28)
        sheet.freeze_panes(1, 2)
        for column, name in enumerate(("number", *self.by_scenario)):
            book.write(sheet, 0, column, name, **_HEADING)
        for row, values in enumerate(zip(*self.by_scenario.values(), strict=True), start=1):
            for column, value in enumerate((row, *values)):
                book.write(sheet, row, column, value)

    def unit(self, unit: str) -> str:
        """A unit as it is shown. A share shows its own."""
        return "" if unit in ("share", "flag") else unit_label(unit, self.study.currency)


class _Page:
    """The sheet of assumptions, a line at a time: name, value, unit, as exported, and meaning."""

    def __init__(self, sheets: FinanceSheets, book: Book, sheet: Any, row: int) -> None:
        self.sheets, self.book, self.sheet, self.row = sheets, book, sheet, row - 1

    def heading(self, title: str) -> None:
        self.row += 2
        for column, text in enumerate((title, "Value", "Unit", "As exported", "Meaning")):
            side = _RIGHT if column % 2 else {"indent": int(column > 0)}
            self.book.write(self.sheet, self.row, column, text, **_HEADING, **side)

    def line(self, name: str, unit: str, meaning: str) -> None:
        self.row += 1
        self.book.write(self.sheet, self.row, 0, name)
        if unit:
            self.book.write(self.sheet, self.row, 2, self.sheets.unit(unit), indent=1)
        if meaning:
            self.book.write(self.sheet, self.row, 4, meaning, indent=1, **_QUIET)

    def formula(self, formula: str, value: Any, column: int = 1, **style: Any) -> None:
        self.sheet.write_formula(self.row, column, formula, self.book.format(**style), value)

    def name(self, name: str) -> None:
        self.book.workbook.define_name(name, f"=assumptions!$B${self.row + 1}")

    def exported(self, name: str, column: int, **style: Any) -> None:
        """The value that h2opt had, which is looked up if the scenarios differ in it."""
        table = self.sheets.by_scenario
        if name in table:
            letters = _letters(1 + list(table).index(name))
            cells = f"scenarios!${letters}$2:${letters}${len(table[name]) + 1}"
            self.formula(f"=INDEX({cells},scenario)", table[name][0], column, **style)
        else:
            self.book.write(self.sheet, self.row, column, self.sheets.values[name], **style)

    def input(self, each: Parameter, value: float | str) -> None:
        in_per_cent = _IN_PER_CENT.search(each.name)
        digits = _digits("share" if in_per_cent else "flag" if each.integer else each.unit)
        self.line(each.name, each.unit, each.meaning)
        self.name(each.name)
        if each.name == "scenario":
            self.book.write(self.sheet, self.row, 1, value, **_INPUT, **digits)
        else:
            self.exported(each.name, 1, **_INPUT, **digits)
            self.exported(each.name, 3, **_QUIET, **digits)
        rule: dict[str, Any] = {"validate": "list", "source": list(each.choices)}
        if not each.choices:
            kind = "integer" if each.integer else "decimal"
            ends = {"minimum": each.low, "maximum": each.high}
            rule = {"validate": kind, "criteria": "between", **ends}
        message = {"error_message": f"Valid values: {each.allowed}."}
        self.sheet.data_validation(self.row, 1, self.row, 1, {**rule, **message})


def _sheet(book: Book, name: str) -> Any:
    sheet = book.workbook.add_worksheet(name)
    sheet.hide_gridlines(2)
    sheet.set_paper(9)  # A4
    sheet.set_margins(0.5, 0.5, 0.5, 0.5)
    return sheet


def _letters(column: int) -> str:
    from xlsxwriter.utility import xl_col_to_name

    return str(xl_col_to_name(column))
