"""Time series: read the files that providers export, and align them on a study's steps.

Each of these imports only from those above it:

    clock, cells, limits, source, record    times, text cells, an input's settings, what is read
    values/      cells to numbers in the product's unit, cleaned and checked against the world
    time/        written dates to intervals in UTC, and those to a study's steps
    formats/     bytes to a table of cells
    providers/   what a provider's layout, or a file's preamble, says beyond the cells
    written      one series before its zone and unit are applied
    tables/      a table to its stamps and columns: the guesses of the general reader
    from_pandas, reading, to_pandas, survey, yearly    the ways in
"""

from h2opt.simulator.quantities import Quantity
from h2opt.simulator.series.reading import load
from h2opt.simulator.series.record import Record
from h2opt.simulator.series.source import Source
from h2opt.simulator.series.time.alignment import Aligned, align
from h2opt.simulator.series.to_pandas import read_series

__all__ = ["Aligned", "Quantity", "Record", "Source", "align", "load", "read_series"]
