"""The most that is read. Fifty years at five minutes fit."""

MAX_FILE_BYTES = 500_000_000
"""For a file, and for what an archive or a workbook unpacks to."""
MAX_ROWS = 6_000_000
MAX_COLUMNS = 2_000
MAX_CELLS = 60_000_000
MAX_TITLE_ROWS = 1_000
"""The rows above the first row of values."""
