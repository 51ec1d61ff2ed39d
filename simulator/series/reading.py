"""Read one input."""

import io
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from h2opt.errors import H2optError
from h2opt.simulator.series.clock import find_zone, instants, to_seconds
from h2opt.simulator.series.record import Record, Steps
from h2opt.simulator.series.source import Quantity, Source
from h2opt.simulator.series.text import decode


def load(source: Source, quantity: Quantity, *, name: str, folder: Path, timezone: str) -> Record:
    """Read `source` as `quantity`."""
    series = source.series
    if series is None:
        path = folder / str(source.file).replace("\\", "/")
        if not path.is_file():
            raise H2optError(f"inputs.{name}: there is no file {path}.")
        table = pd.read_csv(io.StringIO(decode(path.read_bytes())), index_col=0, parse_dates=True)
        series = table[source.column or table.columns[0]]
    index, zone = pd.DatetimeIndex(series.index), find_zone(source.timezone or timezone)
    starts = to_seconds(index) if index.tz else instants(to_seconds(index), zone)[0]
    values = series.to_numpy(dtype=np.float64) * source.scale
    steps = Steps(np.append(starts, 2 * starts[-1] - starts[-2]), values)
    return Record(source.file or "a pandas Series", (), steps, zone, source.repeat_year or False)


def read_series(
    path: str | Path,
    column: str | None = None,
    unit: str | None = None,
    timezone: str | None = None,
    **settings: Any,
) -> pd.Series:
    """One column of a file."""
    source = Source(file=str(path), column=column, unit=unit, timezone=timezone, **settings)
    return load(source, "flow", name="series", folder=Path(), timezone="UTC").series
