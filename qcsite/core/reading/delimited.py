"""Text split by commas, semicolons, tabs or bars, or a log's by spaces."""

import csv
import re
from collections import deque
from collections.abc import Iterator
from itertools import islice
from statistics import mode
from typing import cast

from qcsite.core.reading.limits import MOST_COLUMNS, too_wide
from qcsite.core.reading.sheets import Cell, Row, Sheet, place
from qcsite.core.refusal import Refusal
from qcsite.core.words import gettext as _

# In order of preference: a comma is the likeliest to be there for another reason.
_DELIMITERS = "\t;|,"
_CHUNK = 1 << 18
_LONGEST_LINE = 100_000
_MOST_LINES_IN_A_CELL = 30
_DECLARED = re.compile(r'"?sep=([\t;|,])"?[\t;|,]*\n', re.IGNORECASE)
_QUOTED = re.compile(r'"[^"]*"')
_VALUE = re.compile(r"[-+]?\d[^\t;|,]*(?:,\d[^\t;|,:]*)?")
_MOMENT = r"(?:\d{1,4}[-/.]\w{1,3}[-/.]\d{1,4}(?:T| +))?\d{1,2}:\d\d(?::\d\d)?(?:\.\d+|Z|[-+]\d\d:\d\d)*(?: [AP]M)?"
_SPACED_READING = re.compile(rf" *(?:\d+ +)?{_MOMENT} +[-+]?\d+(?:[.,]\d+)?(?:[ °%℃℉][^\t;|]*)?", re.I)
_SPACED_CELL = re.compile(rf"{_MOMENT}|date +time\b|日期 +[時时][間间]|\S+(?: (?:[(\[°%℃℉]\S*|[CFV](?!\S)))?", re.I)
_LINE_ENDS_ONLY = bytes(byte if byte == ord("\n") else ord("x") for byte in range(256))


class TextSheet(Sheet):
    def __init__(self, text: str, encoding: str) -> None:
        # Loggers pad their files with zeros, and DOS ended them with Ctrl-Z.
        text = text.lstrip("\ufeff").replace("\0", "").rstrip("\x1a")
        text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n") + "\n"
        declared = _DECLARED.match(text)
        self._text = text[declared.end() :] if declared else text
        self.delimiter = declared[1] if declared else _delimiter(text)
        self.encoding = encoding
        self._spaced_width = _spaced_width(text)
        if self._spaced_width:
            self.delimiter = " "
        self.row_count = self._text.encode().translate(_LINE_ENDS_ONLY, b' \t;|,"').count(b"x\n")

    def rows(self, fill_merged: bool = True) -> Iterator[Row]:
        delimiter = self.delimiter
        padding = delimiter + " "
        lines = _Lines(self._text)
        for number, line in enumerate(lines, 1):
            kept = line.rstrip(padding)
            if not kept:
                continue
            if len(kept) > _LONGEST_LINE:
                raise self._too_long(kept, number)
            if self._spaced_width:
                cells = _split_spaced(kept, self._spaced_width)
            elif '"' in kept:
                cells = _split_quoted(line[:_LONGEST_LINE], delimiter, lines)
            else:
                cells = kept.split(delimiter)
            while cells and not cells[-1].strip():
                cells.pop()
            if len(cells) > MOST_COLUMNS:
                raise too_wide(place("", number))
            if cells:
                yield number, cast(list[Cell], cells)

    def _too_long(self, line: str, number: int) -> Refusal:
        if line.count(self.delimiter) >= MOST_COLUMNS:
            return too_wide(place("", number))
        return Refusal(_("Row %(row)d is too long to be a row of a table. Export the file again.") % {"row": number})


class _Lines:
    """A text's lines, split a piece at a time, with a look at those to come."""

    def __init__(self, text: str) -> None:
        self._text = text
        self._done = 0
        self.waiting: deque[str] = deque()

    def __iter__(self) -> Iterator[str]:
        while self.waiting or self._split_more():
            yield self.waiting.popleft()

    def ahead(self, count: int) -> list[str]:
        if len(self.waiting) < count:
            self._split_more()
        return list(islice(self.waiting, count))

    def _split_more(self) -> bool:
        if self._done >= len(self._text):
            return False
        end = self._text.find("\n", min(self._done + _CHUNK, len(self._text) - 1))
        self.waiting.extend(self._text[self._done : end].split("\n"))
        self._done = end + 1
        return True


def _spaced_width(text: str) -> int:
    """The cells in a row, where most lines are a time and readings with only spaces between them."""
    lines = [line.rstrip() for line in text[:20_000].split("\n")[:300] if line.strip()]
    widths = [len(_SPACED_CELL.findall(line)) for line in lines if _SPACED_READING.fullmatch(line)]
    return mode(widths) if 2 * len(widths) > len(lines) else 0


def _split_spaced(line: str, width: int) -> list[str]:
    """A line with too few or too many cells stays whole, as nothing shows which column each belongs to."""
    cells: list[str] = _SPACED_CELL.findall(line)
    if len(cells) != width and _SPACED_READING.fullmatch(line):
        # Beside its time, so that it is reported as a reading that cannot be read.
        return [*cells[: 1 if ":" in cells[0] else 2], line]
    if len(cells) != width:
        cells = re.split(" {2,}", re.sub(r"(?i)(date) +(time)", r"\1 \2", line.strip()))
    return cells if len(cells) == width else [line]


def _split_quoted(line: str, delimiter: str, lines: _Lines) -> list[str]:
    """A quoted cell may run over several lines, but a quote that was never closed must not swallow the table."""
    cells, is_open = _parse(line, delimiter)
    if not is_open:
        return cells
    joined = line
    for used, following in enumerate(lines.ahead(_MOST_LINES_IN_A_CELL), 1):
        joined += "\n" + following
        if len(joined) > _LONGEST_LINE or _is_record(following.partition('"')[0], delimiter):
            break
        if '"' not in following:
            continue
        whole, is_open = _parse(joined, delimiter)
        if is_open:
            continue
        if _is_well_quoted(joined, delimiter):
            for _used in range(used):
                lines.waiting.popleft()
            return whole
        break
    return cells[:-1] + cells[-1].split(delimiter)


def _parse(line: str, delimiter: str) -> tuple[list[str], bool]:
    """The cells, and whether the last is a quoted one that has not ended."""
    reader = csv.reader((line, ""), delimiter=delimiter, skipinitialspace=True)
    return next(reader), reader.line_num > 1


def _is_well_quoted(line: str, delimiter: str) -> bool:
    try:
        next(csv.reader((line,), delimiter=delimiter, skipinitialspace=True, strict=True))
    except csv.Error:
        return False
    return True


def _is_record(line: str, delimiter: str) -> bool:
    return _count_values(line, delimiter) >= 2


def _count_values(line: str, delimiter: str) -> int:
    cells = line.split(delimiter, MOST_COLUMNS)
    return sum(1 for cell in cells if _VALUE.fullmatch(cell.strip())) if len(cells) > 1 else 0


def _delimiter(text: str) -> str:
    """The one that cuts out the most whole numbers and dates. Counting would be fooled by decimal commas."""
    middle = len(text) // 2
    sample = text[:20_000].split("\n")[:300] + text[middle : middle + 10_000].split("\n")[1:100]
    lines = [_QUOTED.sub(lambda cell: "0" if cell[0][1:2].isdigit() else "x", line) for line in sample]

    def merit(delimiter: str) -> tuple[int, int]:
        return sum(_count_values(line, delimiter) for line in lines), sum(delimiter in line for line in lines)

    best = max(_DELIMITERS, key=merit)
    return best if any(merit(best)) else ","
