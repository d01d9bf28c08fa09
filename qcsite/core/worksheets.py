"""A sheet and its cells, before they are written to a file."""

import re
from bisect import bisect_right
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from datetime import date, time
from enum import IntEnum, auto
from functools import lru_cache
from itertools import zip_longest
from typing import NamedTuple
from unicodedata import east_asian_width

from qcsite.core.figures import Number, places_beside

_LONGEST_TEXT = 32_767
_NOT_IN_XML = re.compile("[\x00-\x08\x0b-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff]")
_PADDING = 1  # Digits, in each cell.
_LINE = 12  # Points.
_TALLEST_ROW = 409
_MOST_LINES = 28  # In a row that can run on. It then fits a page, under the headings.


class Look(IntEnum):
    """Each can be told from the others in black and white."""

    PLAIN = auto()
    STRONG = auto()
    QUIET = auto()
    WARN = auto()
    BAD = auto()
    TITLE = auto()
    HEADING = auto()


_WIDER = {Look.PLAIN: 1.02, Look.QUIET: 1.02, Look.TITLE: 1.7}  # The rest are bold.


class Figure(NamedTuple):
    """Stored whole, and shown to so many places."""

    value: Number
    places: int


class Formula(NamedTuple):
    """The only way to a live formula. Never build one from a person's text."""

    text: str
    places: int | None = None


Plain = str | Number | date | time | Figure | Formula | None


class Styled(NamedTuple):
    value: Plain
    look: Look


Value = Plain | Styled


class Column(NamedTuple):
    heading: str
    width: float = 12  # About so many digits.
    places: int | None = None  # For figures. A Decimal that has more places shows them all.


class Line(NamedTuple):
    """One row. A line of prose has no ruling, and its last cell runs on to the sheet's edge."""

    cells: Sequence[Value]
    look: Look = Look.PLAIN
    prose: bool = False
    height: float | None = None


def beside(value: Number | None, *limits: Number | None, places: int = 1) -> Figure | None:
    """A figure shown with enough places to leave it on its own side of every limit."""
    if value is None:
        return None
    near = [limit for limit in limits if limit is not None and abs(float(value) - float(limit)) <= 10**-places]
    return Figure(value, places_beside(value, *near, places=places) if near else places)


def legible(text: str) -> str:
    """Without the control characters that a workbook cannot hold, and no longer than a cell."""
    return _NOT_IN_XML.sub(" ", text.replace("\r\n", "\n"))[:_LONGEST_TEXT]


@lru_cache(maxsize=4096)
def breadth(text: str) -> float:
    """About how many digits wide it is set in Arial."""
    return sum(map(_breadth_of, text))


@lru_cache(maxsize=4096)
def _breadth_of(character: str) -> float:
    if east_asian_width(character) in "WF" or character in "mwMW%@":
        return 1.85 if character > "z" else 1.55
    return 0.55 if character in " fijlrtI.,:;'/()-" else 1.27 if character.isupper() else 1


@lru_cache(maxsize=4096)
def _lines(text: str, room: float) -> int:
    """How many lines it wraps to."""
    count = 0
    for paragraph in text.split("\n"):
        count, used = count + 1, 0.0
        for word in paragraph.split(" "):
            width = breadth(word)
            if used and used + width > room:
                count, used = count + 1, 0
            overrun, used = divmod(used + width, room) if width > room else (0, used + width)
            count, used = count + int(overrun), used + _breadth_of(" ")
    return count


def _room(width: float, look: Look) -> float:
    return max(1, (width - _PADDING) / _WIDER.get(look, 1.08))


def _parts(text: str, room: float) -> list[str]:
    """Each as much as a row can show, ending with a whole word where it can."""
    parts = []
    while _lines(text[:_LONGEST_TEXT], room) > _MOST_LINES:
        ends = range(1, min(len(text), _LONGEST_TEXT))
        fits = bisect_right(ends, _MOST_LINES, key=lambda end: _lines(text[:end], room))
        gap = max(text.rfind(" ", 0, fits), text.rfind("\n", 0, fits))
        end = gap if gap > fits // 2 else fits
        parts.append(text[:end])
        text = text[end:].lstrip()
    return [*parts, text]


@dataclass
class Sheet:
    name: str
    columns: Sequence[Column]
    lines: list[Line] = field(default_factory=list)
    heading_row: int | None = None
    pictures: dict[int, bytes] = field(default_factory=dict)  # By the row that each stands on.
    page_breaks: list[int] = field(default_factory=list)
    sortable: bool = False

    @property
    def next_row(self) -> int:
        return len(self.lines) + 1

    @property
    def reference(self) -> str:
        """How a formula on another sheet names this one."""
        return "'{}'!".format(self.name.replace("'", "''"))

    def title(self, text: str) -> None:
        self.lines.append(Line([text], Look.TITLE, prose=True))

    def paragraph(self, text: str, look: Look = Look.PLAIN) -> None:
        self.lines += self._run_on(Line([text], look, prose=True))

    def fact(self, label: str, value: Value, indent: int = 1) -> None:
        """A label over the first `indent` columns, and its value over the rest."""
        self.lines += self._run_on(Line([Styled(label, Look.STRONG), *[None] * (indent - 1), value], prose=True))

    def gap(self, height: float = 6) -> None:
        self.lines.append(Line([], height=height))

    def headings(self) -> None:
        """The first on a sheet are frozen, and repeated on every page."""
        self.heading_row = self.heading_row or self.next_row
        self.lines.append(Line([column.heading for column in self.columns], Look.HEADING))

    def row(self, cells: Sequence[Value], look: Look = Look.PLAIN) -> None:
        self.lines.append(Line(cells, look))

    def long_row(self, cells: Sequence[Value], look: Look = Look.PLAIN) -> None:
        """Text that one row would cut off runs on in the rows below."""
        self.lines += self._run_on(Line(cells, look))

    def _run_on(self, line: Line) -> list[Line]:
        widths = [column.width for column in self.columns]
        for span in self.spans(line) if line.prose else ():
            widths[span[0]] = sum(widths[index] for index in span)
        pieces = []
        for given, width in zip(line.cells, widths, strict=False):
            text, look = given if isinstance(given, Styled) else (given, line.look)
            parts = _parts(text, _room(width, look)) if isinstance(text, str) else []
            pieces.append([Styled(part, look) for part in parts] if parts[1:] else [given])
        return [line._replace(cells=cells) for cells in zip_longest(*pieces)]

    def table(self, rows: Iterable[Sequence[Value]], empty: str = "") -> None:
        self.headings()
        before = len(self.lines)
        self.lines.extend(Line(cells) for cells in rows)
        if empty and len(self.lines) == before:
            self.paragraph(empty)

    def picture(self, png: bytes) -> None:
        """As wide as the sheet, unless it would then be taller than a row can be."""
        self.pictures[self.next_row] = png
        self.gap(min(_TALLEST_ROW, self.picture_size(png)[1] * 0.75 + 6))

    def picture_size(self, png: bytes) -> tuple[int, int]:
        """In pixels, which are three quarters of a point."""
        width, height = int.from_bytes(png[16:20]), int.from_bytes(png[20:24])
        room = 6.6 * sum(column.width for column in self.columns)
        scale = min(room / width, (_TALLEST_ROW - 6) / 0.75 / height)
        return int(width * scale), int(height * scale)

    def page_break(self) -> None:
        self.page_breaks.append(len(self.lines))

    def spans(self, line: Line) -> list[range]:
        """The columns that each cell of a line of prose takes, leaving out those that a label runs over."""
        last = len(line.cells) - 1
        return [span for span in (range(last), range(last, len(self.columns))) if span]

    def height(self, line: Line) -> float:
        """In points. Left to themselves, some viewers would cut wrapped text off at its first line."""
        if line.height:
            return line.height
        cells: Iterable[tuple[Value, float]] = zip(line.cells, (c.width for c in self.columns), strict=False)
        if line.prose:
            cells = ((line.cells[span[0]], sum(self.columns[i].width for i in span)) for span in self.spans(line))
        most = 1
        for given, width in cells:
            text, look = given if isinstance(given, Styled) else (given, line.look)
            if isinstance(text, str):
                most = max(most, _lines(text, _room(width, look)))
        return min(_TALLEST_ROW, 3 + most * _LINE * (1.6 if line.look is Look.TITLE else 1))
