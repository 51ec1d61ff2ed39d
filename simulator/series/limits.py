"""The most that is read. Fifty years at five minutes fit."""

from h2opt.errors import H2optError

MAX_BYTES = 500_000_000
"""For a file, and for what an archive or a workbook unpacks to."""
MAX_ROWS = 6_000_000
MAX_COLUMNS = 2_000
MAX_CELLS = 60_000_000
MAX_WORKBOOK_CELLS = 30_000_000
MAX_JSON_BYTES = 100_000_000


def check_limit(what: str, count: int, limit: int) -> None:
    if count > limit:
        raise H2optError(
            f"it has more than {limit:,} {what}, which is the limit. "
            "Export only the period and the columns that the study needs."
        )


def check_size(rows: int, columns: int, cells: int) -> None:
    check_limit("rows", rows, MAX_ROWS)
    check_limit("columns", columns, MAX_COLUMNS)
    check_limit("cells", cells, MAX_CELLS)
