"""A file that has been understood: its facts, its stamps and its columns of numbers."""

import datetime as dt
import re
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from h2opt.errors import H2optError
from h2opt.simulator.quantities import Quantity
from h2opt.simulator.series.cells import quoted
from h2opt.simulator.series.clock import HOUR, Floats
from h2opt.simulator.series.formats.files import open_table, path_of
from h2opt.simulator.series.formats.layout import check_widths
from h2opt.simulator.series.formats.table import Table, listing, words
from h2opt.simulator.series.providers.facts import Export, Facts
from h2opt.simulator.series.providers.registry import facts_of, locate
from h2opt.simulator.series.source import Source
from h2opt.simulator.series.tables.columns import (
    Chooser,
    Column,
    columns_of,
    currency_of,
    with_units_lifted,
)
from h2opt.simulator.series.tables.rows import (
    chosen_rows,
    refuse_several_series,
    with_blank_rows,
    with_quality_doubt,
)
from h2opt.simulator.series.tables.shapes import unfolded
from h2opt.simulator.series.tables.stamping import undated_stamps, with_facts
from h2opt.simulator.series.tables.timeline import other_dates, read_timeline
from h2opt.simulator.series.time.intervals import to_steps
from h2opt.simulator.series.time.stamps import Stamps
from h2opt.simulator.series.values.decimals import read_numbers, shown_mark
from h2opt.simulator.series.values.pv import Weather
from h2opt.simulator.series.values.units import parse_unit
from h2opt.simulator.series.written import Written

_WEATHER: dict[str, tuple[Quantity, float, float]] = {
    "dni": ("irradiance", -50, 2_000),
    "dhi": ("irradiance", -50, 2_000),
    "air": ("temperature", -95, 70),
    "wind": ("wind_speed", 0, 115),
}
_NOT_HORIZONTAL = "dni|dhi|direct|diffuse|beam|poa|tilt|plane|gti"
_NOT_OF_THE_AIR = "(?i)mod|cell|panel|dew|water"


@dataclass(frozen=True)
class Dataset:
    table: Table
    facts: Facts
    stamps: Stamps
    plain_stamps: Stamps
    """As they read without the facts."""
    columns: list[Column]
    source: Source
    fallback: dt.tzinfo
    """The zone of stamps that state none."""

    @property
    def chooser(self) -> Chooser:
        return Chooser(self.table, self.facts, self.columns, self.source)

    def written(self, quantity: Quantity | None) -> Written:
        """The column that the settings and `quantity` point to, with what is known of it."""
        column, chosen = self.chooser.choose(quantity)
        self._refuse_other_dates(column)
        table, facts = self.table, self.facts
        values, notes = self.values(column)
        stamps, plain = self._stamps_of(column), self.plain_stamps
        if facts.is_padded:  # a half-hourly value is followed by an empty quarter hour
            kept = ~np.isnan(values) | (stamps.wall % (HOUR // 2) == 0)
            values, stamps, plain = values[kept], stamps.keep(kept), plain.keep(kept)
        file_name = str(self.source.file).replace("\\", "/").rpartition("/")[2]
        origin = (file_name, table.part, facts.provider, f"column {column.name!r}")
        is_pv = facts.is_pv or not {"pv", "solar"}.isdisjoint(words(column.name))
        return Written(
            origin=", ".join(filter(None, origin)),
            stamps=stamps,
            values=values,
            notes=[*table.notes, *facts.notes, *chosen, *notes, *self._notes_on_unit(column)],
            column=column.name,
            unit=column.unit,
            plain_stamps=plain if facts.may_be_corrected_by_hand else None,
            plain_unit=column.unit_in_header if facts.may_be_corrected_by_hand else None,
            currency=lambda: currency_of(table, column) or facts.currency,
            height_m=column.height_m or facts.height_m,
            capacity_mw=facts.capacity_mw,
            is_pv=is_pv,
            sky=self._sky(column),
            weather=lambda used: self._weather(used, values),
        )

    def values(self, column: Column) -> tuple[Floats, list[str]]:
        """The column in its own unit, and notes."""
        table, facts, name = self.table, self.facts, column.name.lower()
        own = [facts.missing[name]] if name in facts.missing else []
        parts = [
            read_numbers(
                table.cells(index),
                table.lines,
                stated=self.source.decimal or table.decimal,
                missing=(*self.source.missing, *facts.missing_everywhere, *own),
                elsewhere=self._decimal_mark,
                delimiter=table.delimiter,
                is_continental=self._has_dotted_dates,
            )
            for index in column.indexes
        ]
        values, notes = parts[0][0], [note for _, notes in parts for note in notes]
        with np.errstate(all="ignore"):
            if column.combine is not None:
                values = column.combine(*(each for each, _ in parts))
            if facts.mend is not None:
                values, mended = facts.mend(name, values, self.stamps.wall)
                notes += mended
        return values, notes

    def _stamps_of(self, column: Column) -> Stamps:
        is_ending = column.name.lower() in self.facts.ending and self.stamps.lengths is None
        return replace(self.stamps, marks="end") if is_ending else self.stamps

    def _notes_on_unit(self, column: Column) -> list[str]:
        if self.source.unit is not None or column.unit == column.unit_in_header:
            return []
        if column.indexes[0] in self.table.fractions:
            return ["The cells are formatted as percentages, so they hold fractions."]
        is_from_title = column.unit == self.facts.title_unit and not self.facts.provider
        return [f"Took the unit {column.unit} from the title. Else set unit."] * is_from_title

    def _sky(self, sunshine: Column) -> Weather:
        facts, name = self.facts, sunshine.name.lower()
        is_part = name in (facts.weather.get("dni"), facts.weather.get("dhi"))
        is_tilted = name in facts.tilted or is_part or bool(re.search(_NOT_HORIZONTAL, name))
        return Weather({}, facts.latitude_deg, facts.longitude_deg, facts.sun_minutes, is_tilted)

    def _weather(self, stamps: Stamps, sunshine: Floats) -> dict[str, Floats]:
        """What the file says beside a column of irradiance, on that column's intervals."""
        if len(sunshine) != len(self.table):
            return {}
        # Rows are placed by their numbers, so that every field gets the very same intervals.
        placed = to_steps(stamps, sunshine, self.source, self.fallback, as_rows=True)[0]
        rows, fields = np.nan_to_num(placed.values).astype(np.int64), {}
        for role, (_, low, high) in _WEATHER.items():
            if (column := self._weather_column(role)) and (unit := parse_unit(column.unit)):
                values = self.values(column)[0][rows].clip(-1e9, 1e9)
                values = unit.convert(values, np.diff(placed.edges))
                fields[role] = np.where((values < low) | (values > high), np.nan, values)
        if "air" in fields and np.isnan(fields["air"]).all():
            raise H2optError("no air temperature is a possible one. Check temperature_column.")
        return fields

    def _weather_column(self, role: str) -> Column | None:
        """That which is stated, else the provider's, else the only one in a fitting unit."""
        quantity = _WEATHER[role][0]
        if role == "air" and self.source.temperature_column is not None:
            column = self.chooser.stated(self.source.temperature_column, "temperature_column")
            if column.unit and column.quantity != quantity:
                raise H2optError(
                    f"{quoted(column.name)} is in {column.unit}. Check temperature_column."
                )
            return replace(column, unit=column.unit or "degC")
        found = [each for each in self.columns if each.name.lower() == self.facts.weather.get(role)]
        found = found or [
            each
            for each in self.columns
            if each.quantity == quantity
            and (role in words(each.name) or quantity != "irradiance")
            and not re.search(_NOT_OF_THE_AIR, each.name)
        ]
        return found[0] if len(found) == 1 else None

    def _decimal_mark(self) -> str | None:
        samples = [cell for each in self.columns for cell in self.table.sample(each.indexes[0])]
        return shown_mark(samples) or self.facts.decimal

    def _has_dotted_dates(self) -> bool:
        dates = [] if self.stamps.column is None else self.table.sample(self.stamps.column)
        return bool(dates and re.match(r"\d\d?\. ?\d\d?\. ?\d\d", dates[0]))

    def _refuse_other_dates(self, column: Column) -> None:
        own = self.stamps.column
        if own is None or self.source.time_column is not None:
            return
        if (other := other_dates(self.table, own, column.indexes[0])) is not None:
            raise H2optError(
                f"{quoted(column.name)} follows dates of its own, which differ from those in "
                f"column {own + 1}. Set time_column to {other + 1} or {own + 1}."
            )


def open_dataset(
    source: Source, folder: Path, fallback: dt.tzinfo, wanted: Quantity | None
) -> Dataset:
    """Understand the source's file."""
    path = path_of(source, folder)
    table = open_table(path, source, lambda grid: locate(grid, source.provider))
    if (long := unfolded(table, source.column)) is not table:
        check_widths(table)
    table = with_units_lifted(chosen_rows(long, source))
    facts = facts_of(Export(table, f"{path.name} {table.part}"), source.provider)
    if facts.names:
        table = replace(table, names=list(facts.names[: len(table.names)]), named_width=None)
    check_widths(table)
    table = with_quality_doubt(table if facts.rows is None else table.keep(facts.rows))

    dated = {"time_column": facts.time_column if source.time_column is None else source.time_column}
    if (
        timeline := read_timeline(table, source.model_copy(update=dated), facts.date_order)
    ) is None:
        table, used = with_blank_rows(table), set[int]()
        stamps = plain = undated_stamps(table, facts, source, fallback)
    else:
        plain, used = timeline
        stamps = with_facts(plain, facts, source, [table.names[index] for index in used])
        if facts.labelled_zone is not None:
            plain = replace(stamps, zone=facts.labelled_zone)
        refuse_several_series(table, stamps, used)
    if not (columns := columns_of(table, facts, used, wanted)):
        example = [table.fetch(n, table.rows[:1])[0].as_py() for n in range(len(table.names))]
        raise H2optError(
            f"no column holds numbers; line {table.lines[0]} has {listing(example)}. "
            "Values must be plain numbers, with their unit in the header or in unit. "
            "If that line is not a row of values, set header_row or skip_rows."
        )
    return Dataset(table, facts, stamps, plain, columns, source, fallback)
