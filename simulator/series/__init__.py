"""Time series: read the files that providers export, and align them on a study's steps.

A file passes through these modules in order:

    files, text, table   bytes to a table of cells
    providers            what a known layout leaves unsaid: units, zone, stamps
    stamps, intervals    cells to intervals in UTC
    columns, units       the column, and its values in the product's unit
    cleaning, pv         impossible values, the user's filters, a tilted plane
    alignment, gaps      repeated years, gaps and the study's step
"""

from h2opt.simulator.series.alignment import Aligned, align
from h2opt.simulator.series.reading import load, read_series
from h2opt.simulator.series.record import Record
from h2opt.simulator.series.source import Quantity, Source

__all__ = ["Aligned", "Quantity", "Record", "Source", "align", "load", "read_series"]
