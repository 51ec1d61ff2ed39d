"""What the page's scripts read, with as many digits as the page has room for."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from h2opt.presentation.report.charts import Chart
from h2opt.presentation.report.encoding import EXACT, SINGLE, Encoder
from h2opt.presentation.report.explorer import Explorer
from h2opt.presentation.report.grid_axes import tuned
from h2opt.presentation.report.months import Months
from h2opt.presentation.report.operation import Operation
from h2opt.searches.result_data import ResultData, statistics

# Significant bits: about 7 digits for what is drawn, and 11 for the grid, which is re-priced.
_CHART_BITS, _GRID_BITS = 21, 37
# Where room is short, the main KPIs keep 9 digits.
_FEWER_DIGITS, _MAIN_BITS = (6, 5, 4), 31


@dataclass(frozen=True, eq=False)
class ScriptData:
    """The explorer, the series and the charts of lines."""

    result: ResultData
    grid: Explorer | None
    months: Months | None
    series: Operation | None
    charts: Sequence[Chart]

    def packed(self, room: int) -> dict[str, str]:
        """The text of its elements. Lesser figures lose digits until that fits, down to four."""
        for digits in (None, *_FEWER_DIGITS):
            parts = self._packed(digits)
            if sum(map(len, parts.values())) <= room:
                break
        return parts

    def _packed(self, digits: int | None) -> dict[str, str]:
        encoder, most = Encoder(), math.ceil(digits * math.log2(10)) + 1 if digits else EXACT
        data = {
            "explorer": self.grid and self._explorer(self.grid, encoder, most, digits),
            "series": encoder.plain(self.series, min(_CHART_BITS, most)),
            "charts": encoder.plain(self.charts, _CHART_BITS),
        }
        return encoder.packed(data)

    def _explorer(
        self, grid: Explorer, encoder: Encoder, most: int, digits: int | None
    ) -> dict[str, Any]:
        result, study = self.result, self.result.study
        # Rounding must not move a design across a limit, or past another.
        judged: set[str | float] = {goal.column for goal in grid.goals}
        judged.update(name for each in grid.constraints for name in (each.column, each.limit))
        main = {each.name for each in study.model.kpis if each.headline}
        main.update(grid.cash_flow.kpis if grid.cash_flow else ())
        lesser = [name for name in grid.columns if digits and name not in {*judged, *main}]
        bits = dict.fromkeys(lesser, most) | {n: EXACT for n in grid.columns if n in judged}
        shown = [*grid.columns, *(each.name for each in (*grid.axes, *grid.sliders))]
        data = {
            "axes": grid.axes,
            "sliders": grid.sliders,
            "columns": {
                name: encoder.plain(column, bits.get(name, _MAIN_BITS if digits else _GRID_BITS))
                for name, column in grid.columns.items()
            },
            "months": encoder.plain(self.months, min(SINGLE, most)),
            "lesser": lesser,
            "digits": digits or _FEWER_DIGITS[0],
            "cash_flow": grid.cash_flow,
            "labels": {name: grid.labels[name] for name in shown},
            "goals": grid.goals,
            "constraints": [
                {"column": each.column, "sign": each.sign, "limit": each.limit}
                for each in grid.constraints
            ],
            "statistics": [each.name for each in statistics(result)],
            "kpis": study.model.kpis,
            "variables": list(study.variables),
            "tuned": tuned(study),
            "found": result.design if result.feasible else None,
        }
        return dict(encoder.plain(data))
