"""Excel workbooks, old and new."""

import pickle
import subprocess
import sys
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from functools import cache
from heapq import merge
from io import BytesIO
from itertools import groupby
from operator import itemgetter
from pathlib import Path
from shutil import copyfileobj
from typing import Any
from zipfile import ZIP_DEFLATED, ZipFile

from qcsite.core.reading.limits import MEGABYTE, MOST_COLUMNS, MOST_UNPACKED, too_wide
from qcsite.core.reading.sheets import Cell, Row, Sheet, Unsaved, at, place
from qcsite.core.reading.survey import Survey, survey
from qcsite.core.refusal import Refusal
from qcsite.core.words import gettext as _

_BASE_MEMORY = 200 * MEGABYTE
_MOST_SECONDS = 120
_UNSAVED = Unsaved()

_Unpacked = dict[str, dict[str, Any]]
_Range = tuple[tuple[int, int], tuple[int, int]]


class WorkbookSheet(Sheet):
    def __init__(self, about: Survey, unpacked: Callable[[], _Unpacked], start: "WorkbookSheet | None" = None) -> None:
        self.name, self.hidden, self.row_count = about.name, about.hidden, about.row_count
        self._errors, self.struck, self.unsaved = about.errors, about.struck, about.unsaved
        self._unpacked = unpacked
        self._start = start

    def head(self, count: int) -> list[Row]:
        rows = self._start.head(count) if self._start and not self.unsaved else []
        return rows if len(rows) == count else super().head(count)

    def rows(self, fill_merged: bool = True) -> Iterator[Row]:
        sheet = self._unpacked().get(self.name, {"batches": [], "merged": []})
        rows = self._own_rows(sheet["batches"])
        rows = self._with_unsaved(rows) if self.unsaved else rows
        return _filled(rows, sheet["merged"]) if fill_merged and sheet["merged"] else rows

    def _with_unsaved(self, rows: Iterator[Row]) -> Iterator[Row]:
        """A row of nothing but such formulas is not among those loaded."""
        empty: Iterator[Row] = ((number, []) for number in sorted(self.unsaved))
        for number, alike in groupby(merge(rows, empty, key=itemgetter(0)), key=itemgetter(0)):
            cells = next(alike)[1]
            for column in self.unsaved.get(number, ()):
                _put(cells, column, column, _UNSAVED)
            yield number, cells

    def _own_rows(self, batches: list[bytes]) -> Iterator[Row]:
        for batch in batches:
            for number, cells in pickle.loads(batch):
                if len(cells) > MOST_COLUMNS:
                    raise too_wide(place(self.name, number))
                if number in self._errors:
                    for column, error in self._errors[number].items():
                        _put(cells, column, column, error)
                yield number, cells


def read_xlsx(data: bytes) -> list[Sheet]:
    with _reporting_damage(), ZipFile(BytesIO(data)) as archive:
        size = sum(part.file_size for part in archive.infolist())
        _check_archive(archive, size)
        surveys = survey(archive)
    unpacked = cache(lambda: _unpack(data, _BASE_MEMORY + 4 * size))
    for about in surveys:
        # Cells need not say where they are, and then only loading counts them.
        about.row_count = about.row_count or unpacked().get(about.name, {}).get("row_count", 0)
    starts = cache(lambda: _unpack(_shortened(data, surveys), _BASE_MEMORY + 4 * size))
    return [WorkbookSheet(one, unpacked, WorkbookSheet(one, starts) if one.shortened else None) for one in surveys]


def _shortened(data: bytes, surveys: list[Survey]) -> bytes:
    short = {about.part: about.shortened for about in surveys if about.shortened}
    copy = BytesIO()
    with _reporting_damage(), ZipFile(BytesIO(data)) as old, ZipFile(copy, "w", ZIP_DEFLATED, compresslevel=1) as new:
        for name in dict.fromkeys(old.namelist()):
            if name in short:
                new.writestr(name, short[name])
            elif name.endswith((".xml", ".rels")) and "calcChain" not in name:
                with old.open(name) as source, new.open(name, "w") as target:
                    copyfileobj(source, target)
    return copy.getvalue()


@contextmanager
def _reporting_damage() -> Iterator[None]:
    try:
        yield
    except Refusal:
        raise
    except Exception as error:  # zipfile, zlib and the XML parser each have their own ways to report it.
        raise _damaged() from error


def read_xls(data: bytes) -> list[Sheet]:
    if "EncryptedPackage".encode("utf-16-le") in data:
        raise _locked()
    if not any(stream.encode("utf-16-le") in data for stream in ("Workbook", "WORKBOOK", "Book", "BOOK")):
        raise Refusal(
            _("This is a Word, Outlook or damaged Office file, not a workbook. Copy the table into Excel and save it.")
        )
    sheets = _unpack(data, _BASE_MEMORY + 8 * len(data))
    return [
        WorkbookSheet(Survey(name, sheet["hidden"], sheet["row_count"]), lambda: sheets)
        for name, sheet in sheets.items()
    ]


def _check_archive(archive: ZipFile, size: int) -> None:
    if size > MOST_UNPACKED:
        raise Refusal(
            _("The file unpacks to more than %(limit)d MB, the most that can be read. Split it into shorter periods.")
            % {"limit": MOST_UNPACKED // MEGABYTE}
        )
    names = {name.lower() for name in archive.namelist()}
    if "xl/workbook.xml" in names:
        return
    if "word/document.xml" in names:
        raise Refusal(_("This is a Word document. Copy its table into Excel and save it as .xlsx."))
    if names & {"xl/workbook.bin", "content.xml", "index/document.iwa"}:
        raise Refusal(_("This is an .xlsb, OpenDocument or Numbers file. Open it and save it as .xlsx or CSV."))
    raise Refusal(_("This is a zip archive, not a workbook. Unpack it and choose the file inside."))


def _unpack(data: bytes, memory: int) -> _Unpacked:
    command = [sys.executable, "-P", str(Path(__file__).with_name("unpack.py")), str(memory)]
    try:
        done = subprocess.run(command, input=data, capture_output=True, timeout=_MOST_SECONDS, check=True)
    except subprocess.SubprocessError as error:
        raise _damaged() from error
    sheets = pickle.loads(done.stdout)
    if sheets is None:
        raise _locked()
    return {sheet["name"]: sheet for sheet in sheets}


def _filled(rows: Iterable[Row], merged: list[_Range]) -> Iterator[Row]:
    """Gives each cell of a merged range the value that the range shows."""
    starting: dict[int, list[tuple[int, int, int]]] = {}
    for (top, left), (bottom, right) in merged:
        starting.setdefault(top + 1, []).append((bottom + 1, left, min(right, MOST_COLUMNS - 1)))
    running: dict[int, tuple[int, int, Cell]] = {}
    for number, cells in rows:
        for bottom, left, right in starting.get(number, ()):
            if (value := at(cells, left)) != "":
                running[left] = bottom, right, value
        running = {left: rest for left, rest in running.items() if rest[0] >= number}
        for left, (_bottom, right, value) in running.items():
            _put(cells, left, right, value)
        yield number, cells


def _put(cells: list[Cell], left: int, right: int, value: Cell) -> None:
    cells.extend([""] * (right + 1 - len(cells)))
    cells[left : right + 1] = [value] * (right + 1 - left)


def _locked() -> Refusal:
    return Refusal(_("This workbook is locked with a password. Open it in Excel and save a copy without the password."))


def _damaged() -> Refusal:
    return Refusal(
        _(
            "This workbook is damaged, or has a stray cell far beyond its table. "
            "Open it in Excel, copy the table into a new workbook and save that as .xlsx."
        )
    )
