"""Open a file by what it holds, not by its extension."""

import gzip
import io
import os
import re
import zipfile
from collections.abc import Callable
from dataclasses import dataclass, replace
from difflib import get_close_matches
from pathlib import Path, PurePosixPath

import numpy as np

from h2opt.errors import H2optError
from h2opt.simulator.series import limits
from h2opt.simulator.series.formats import netcdf
from h2opt.simulator.series.formats.common import damage_reported, named_part
from h2opt.simulator.series.formats.grid import Grid, split_text
from h2opt.simulator.series.formats.json_text import json_table
from h2opt.simulator.series.formats.layout import Place, find_table
from h2opt.simulator.series.formats.parquet import parquet_table
from h2opt.simulator.series.formats.table import NoTableError, Table, listing
from h2opt.simulator.series.formats.text import decode
from h2opt.simulator.series.formats.workbook import check_sheet_areas, web_page_grid, workbook_table
from h2opt.simulator.series.limits import check_limit
from h2opt.simulator.series.source import Source

_KINDS = "Give delimited text, a workbook, Parquet, JSON, NetCDF, or a zip of one of these."
_WORKBOOK_PARTS = {"xl/workbook.xml", "xl/workbook.bin", "content.xml"}
_NO_TABLE = re.compile(r"(?i)/$|(^|/)(\.|__MACOSX|read_?me|licen[cs]e)|\.(pdf|html?|md)$")
_METADATA = re.compile(r"(?i)(^|/)metadat")
_ROWS_OF_AN_EXPORT = 10
"""A web page with fewer rows of values is a failed download."""


def path_of(source: Source, folder: Path) -> Path:
    """The source's file. A path typed on Windows works everywhere."""
    return folder / os.path.expanduser(str(source.file).replace("\\", "/"))  # noqa: PTH111


def open_table(
    path: Path,
    source: Source,
    locate: Callable[[Grid], Place],
    find: Callable[[Grid, Place], Table] = find_table,
) -> Table:
    """The table of values in the file. `locate` knows where providers put theirs."""
    return _Opener(source, locate, find).table(_read(path))


def _read(path: Path) -> bytes:
    try:
        if path.is_dir():
            raise H2optError("this is a folder. Name a file in it.")
        if not path.is_file():
            beside = [each.name for each in path.parent.glob("*")]
            near = get_close_matches(path.name, beside, n=1)
            fix = f"Did you mean {near[0]!r}?" if near else "Check the path."
            raise H2optError(f"there is no such file in {path.absolute().parent}. {fix}")
        check_limit("bytes", path.stat().st_size, limits.MAX_BYTES)
        return path.read_bytes()
    except (OSError, ValueError) as error:
        reason = getattr(error, "strerror", None) or error
        raise H2optError(f"it cannot be opened ({reason}). Is it open elsewhere?") from None


@dataclass(frozen=True)
class _Opener:
    source: Source
    locate: Callable[[Grid], Place]
    find: Callable[[Grid, Place], Table]
    is_packed: bool = False

    def table(self, data: bytes) -> Table:
        if data.startswith(b"PK\x03\x04"):
            with damage_reported("archive"):
                archive = zipfile.ZipFile(io.BytesIO(data))
                size = sum(member.file_size for member in archive.infolist())
            check_limit("bytes when unpacked", size, limits.MAX_BYTES)
            if _WORKBOOK_PARTS.intersection(archive.namelist()):
                check_sheet_areas(archive)
                return workbook_table(data, self.source.sheet, self._in_grid)
            if not self.is_packed:
                return self._in_archive(archive)
        if data.startswith(b"\x1f\x8b") and not self.is_packed:
            with damage_reported("archive"), gzip.open(io.BytesIO(data)) as packed:
                data = packed.read(limits.MAX_BYTES + 1)
            check_limit("bytes when unpacked", len(data), limits.MAX_BYTES)
            return replace(self, is_packed=True).table(data)
        if data.startswith(b"\xd0\xcf\x11\xe0"):
            return workbook_table(data, self.source.sheet, self._in_grid)
        if data.startswith(b"PAR1"):
            self._refuse_sheet()
            return self._without_skipped(parquet_table(data))
        if data.startswith(netcdf.SIGNATURES):
            self._refuse_sheet()
            return self._without_skipped(netcdf.netcdf_table(data, self.source))
        return self._in_text(decode(data, self.source.encoding))

    def _in_text(self, text: str) -> Table:
        head = text[:4000].lstrip()
        if not head and not text.strip():
            raise H2optError("the file is empty.")
        if head.startswith("%PDF") or len(re.findall(r"[\0-\x08]", head)) > len(head) / 100:
            raise H2optError(f"this kind of file is not read. {_KINDS} For text, set encoding.")
        if re.match(r'\{\s*"|\[\s*[\[{]', head):
            return self._without_skipped(json_table(text, self.source.sheet))
        self._refuse_sheet()
        if not re.match(r"<[!?]|<html|<table|<meta", head, re.IGNORECASE):
            return self._in_grid(
                split_text(text, max(self._skipped_count, self.source.header_row or 0))
            )
        grid = web_page_grid(text)
        if len(grid) < _ROWS_OF_AN_EXPORT:
            raise H2optError(f"it holds a web page or XML, as a failed download does. {_KINDS}")
        return self._in_grid(grid)

    def _in_archive(self, archive: zipfile.ZipFile) -> Table:
        source = self.source
        names = [name for name in archive.namelist() if not _NO_TABLE.search(name)]
        if source.sheet is None:
            names = [name for name in names if not _METADATA.search(name)] or names
        if len(names) > 1 and source.sheet is None:
            raise H2optError(f"the archive holds {listing(names)}. Name one with sheet.")
        if not names:
            raise H2optError(f"the archive holds no table. {_KINDS}")
        name = names[0]
        is_of_parts = len(names) == 1 and re.search(r"(?i)\.(xls|ods|json)", name)
        if source.sheet and (not is_of_parts or name.endswith(source.sheet)):
            name = named_part("file", source.sheet, names)
            source = source.model_copy(update={"sheet": None})
        with damage_reported("archive"), archive.open(name) as member:
            data = member.read(limits.MAX_BYTES)
        table = replace(self, source=source, is_packed=True).table(data)
        return replace(table, part=PurePosixPath(name).name)

    def _in_grid(self, grid: Grid) -> Table:
        """The table where the settings put it, else where its provider does, else anywhere."""
        header, skipped = self.source.header_row, self.source.skip_rows
        if isinstance(skipped, tuple):
            grid = grid.keep(~np.isin(grid.lines, skipped))
        top = int(np.searchsorted(grid.lines, self._skipped_count, side="right"))
        if header is None:
            return self.find(grid, Place(top) if top else self.locate(grid))
        if header == 0:
            return self.find(grid, Place(top, has_header=False))
        if header not in grid.lines:
            raise NoTableError(f"header_row = {header}, but there is no such line.")
        row = int(np.searchsorted(grid.lines, header))
        return self.find(grid, Place(max(top, row + 1), row))

    def _without_skipped(self, table: Table) -> Table:
        """For formats with no lines, whose rows are numbered from 1."""
        if self.source.header_row is not None:
            raise H2optError("this format names its own columns. Leave out header_row.")
        if skipped := self.source.skip_rows:
            is_listed = np.isin(table.lines, skipped if isinstance(skipped, tuple) else ())
            table = table.keep(~is_listed & (table.lines > self._skipped_count))
        if not len(table):
            raise NoTableError
        return table

    @property
    def _skipped_count(self) -> int:
        return self.source.skip_rows if isinstance(self.source.skip_rows, int) else 0

    def _refuse_sheet(self) -> None:
        if self.source.sheet is not None:
            raise H2optError("it is neither a workbook nor an archive. Leave out sheet.")
