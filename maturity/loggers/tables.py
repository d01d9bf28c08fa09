"""Finds the table of readings in a sheet, among its titles, settings and summaries."""

import re
from dataclasses import dataclass
from functools import lru_cache
from itertools import pairwise

from maturity.loggers import headings
from qcsite.core.reading.cells import Unreadable, fold, is_missing, quantity, text
from qcsite.core.reading.dates import days_by_order, split_moment
from qcsite.core.reading.sheets import Cell, Row, Sheet, at

EMPTY, MISSING, NUMBER, DATE, TIME, WORDS = " ", "-", "n", "d", "t", "w"

_ROWS_SEARCHED = 1000
_CELLS_SEARCHED = 40
_MOST_HEADING_ROWS = 8
_ROWS_SAMPLED = 200
_MOST_SETTINGS = 400


@dataclass(frozen=True)
class Table:
    sheet: Sheet
    preamble: list[Row]
    heading_rows: list[list[Cell]]
    sample: list[Row]
    # Rows above the table that look like readings of another.
    passed_over: list[int]

    @property
    def width(self) -> int:
        return max(map(len, [*self.heading_rows, *(cells for _number, cells in self.sample)]))

    def heading_parts(self, column: int) -> list[str]:
        cells = (at(row, column) for row in self.heading_rows)
        parts = (" ".join(cell.split()) if isinstance(cell, str) else text(cell) for cell in cells)
        return list(dict.fromkeys(part for part in parts if part.strip("-=_")))

    def listed_unit(self, column: int) -> str:
        """The column's entry in the row of units, if there is such a row."""
        for row in self.heading_rows[1:]:
            if any(headings.is_unit(words) and headings.degrees_in(words) for words in map(fold, row)):
                return fold(at(row, column)).strip("-")
        return ""

    def cells(self, column: int) -> list[Cell]:
        return [at(cells, column) for _number, cells in self.sample]

    def notes(self) -> list[str]:
        """The preamble's lines, folded."""
        return [" ".join(dict.fromkeys(filter(None, map(fold, cells)))) for _number, cells in self.preamble]


@lru_cache(maxsize=4096)
def kind_of(cell: Cell) -> str:
    """Serial and epoch dates are numbers here: only their column can tell them from a counter."""
    if isinstance(cell, float):
        return NUMBER
    if is_missing(cell):
        return MISSING if text(cell) else EMPTY
    try:
        quantity(cell, ".")
    except Unreadable:
        spelled, clock = split_moment(cell)
        if days_by_order(spelled):
            return DATE
        hours, colon, rest = text(cell).partition(":")
        return TIME if (clock and not spelled) or (colon and hours.isdigit() and rest[:2].isdigit()) else WORDS
    return NUMBER


def find_table(sheet: Sheet) -> Table | None:
    """The table is the longest run of rows that start alike and hold a time and a number, or two numbers."""
    rows = sheet.head(_ROWS_SEARCHED)
    shapes = ["".join(map(kind_of, cells[:_CELLS_SEARCHED])) for _number, cells in rows]
    runs: dict[tuple[int, str], list[int]] = {}
    section, heading = 0, None
    under_their_heading = set()
    for index, ((_number, cells), shape) in enumerate(zip(rows, shapes, strict=True)):
        if is_heading(cells):
            section, heading = section + (cells != heading), cells
        elif start := _start_of(shape):
            runs.setdefault((section, start), []).append(index)
            if heading and _times_line_up(heading, shape):
                under_their_heading.add((section, start))
    if not runs:
        return None
    # A recorder's list of settings, a row for each channel, may be longer than its log.
    logs = [run[0] for key, run in runs.items() if len(run) > 1 and (key in under_their_heading or _is_timed(key[1]))]
    tables = [
        key
        for key, run in runs.items()
        if key in under_their_heading or run[-1] > max(logs, default=-1) or not _are_settings(run, rows, shapes)
    ]
    best = max(tables, key=lambda key: (len(runs[key]), DATE in key[1], key[0]))
    first = runs[best][0]
    # A date may be given only on each day's first row, or a label only on the first of all.
    while first and _leads(shapes[first - 1], shapes[first]):
        first -= 1
    above = [index for index in range(first) if not shapes[index].lstrip(NUMBER + EMPTY).startswith((DATE, TIME))]
    sampled = range(first, min(first + _ROWS_SAMPLED, len(rows)))
    # Titles that come again further down have words where the time should be.
    titles = {i for i in sampled[1:] if best[1][-1] in (DATE, TIME) and {DATE, TIME}.isdisjoint(shapes[i])}
    titles = {i for i in titles if shapes[i][len(best[1]) - 1 : len(best[1])] == WORDS}
    sample = [rows[i] for i in sampled if i not in titles and not is_heading(rows[i][1])]
    chosen = _HeadingSearch([rows[index] for index in above[-2 * _MOST_HEADING_ROWS :]], sample).rows()
    numbers = {number for number, _cells in chosen}
    others = [run for key, run in runs.items() if key[0] < best[0] and key[1] == best[1] and len(run) > 2]
    return Table(
        sheet,
        preamble=[row for row in rows[:first] if row[0] not in numbers],
        heading_rows=_spread([cells for _number, cells in chosen]),
        sample=sample,
        passed_over=[rows[run[0]][0] for run in others],
    )


def is_heading(cells: list[Cell]) -> bool:
    """Beyond doubt: one cell says only "Time" or the like, and none is a time."""
    start = cells[:_CELLS_SEARCHED]
    kinds = [kind_of(cell) for cell in start]
    if DATE in kinds or TIME in kinds or len(kinds) - kinds.count(EMPTY) < 2:
        return False
    return any(kind == WORDS and headings.ONLY_TIME.fullmatch(fold(c)) for c, kind in zip(start, kinds, strict=True))


def _times_line_up(heading: list[Cell], shape: str) -> bool:
    kinds = zip(heading, shape, strict=False)
    return any(kind in (DATE, TIME, NUMBER) and headings.ONLY_TIME.fullmatch(fold(cell)) for cell, kind in kinds)


def _is_timed(start: str) -> bool:
    return start[-1] in (DATE, TIME) and WORDS not in start


def _are_settings(run: list[int], rows: list[Row], shapes: list[str]) -> bool:
    """Each row has words, and a name or number of its own, and none starts with a time."""
    names = {text(rows[index][1][0]) for index in run}
    worded = all(WORDS in shapes[index] and not _is_timed(_start_of(shapes[index])) for index in run)
    return worded and len(run) <= _MOST_SETTINGS and 3 * len(names) >= len(run)


def _start_of(shape: str) -> str:
    """A reading's cells up to its time, by kind; nothing if the row is no reading."""
    timed = [index for index, kind in enumerate(shape) if kind in (DATE, TIME)]
    if timed:
        return shape[: timed[0] + 1] if NUMBER in shape or MISSING in shape else ""
    return shape[: shape.index(NUMBER) + 1] if shape.count(NUMBER) > 1 else ""


def _leads(earlier: str, later: str) -> bool:
    """Whether a row is a reading like the next, from its time on."""
    start = len(_start_of(later)) - 1
    filled = [(a, b) for a, b in zip(earlier[start:], later[start:], strict=False) if b != EMPTY]
    return later[start] in (DATE, TIME) and len(filled) > 1 and all(a == b for a, b in filled) and NUMBER in earlier


class _HeadingSearch:
    """Tells which of the rows above the readings are their headings."""

    def __init__(self, above: list[Row], sample: list[Row]) -> None:
        self.above = above
        kinds = dict.fromkeys((i, kind_of(cell)) for _number, cells in sample[:20] for i, cell in enumerate(cells))
        numeric = sorted(column for column, kind in kinds if kind in (NUMBER, MISSING))
        self.timed = [column for column, kind in kinds if kind in (DATE, TIME)] or numeric[:1]
        self.values = [column for column in numeric if column not in self.timed] or numeric

    def rows(self) -> list[Row]:
        main = self._main_row()
        if main is None:
            return []
        top = main
        while top and self._continues_upwards(top):
            top -= 1
        return [*self._labelled_rows(top, main), self.above[top], *self._rows_under(top)]

    def _cells(self, index: int) -> list[Cell]:
        return self.above[index][1]

    def _main_row(self) -> int | None:
        """The nearest row that names the time. Failing that, a near row of words, or the names over its units."""
        near = range(len(self.above))[::-1][:_MOST_HEADING_ROWS]
        if (timed := next((i for i in near if self._names_time(self._cells(i))), None)) is not None:
            return timed
        row = next((i for i in near[:3] if self._is_wordy(self._cells(i)) or is_heading(self._cells(i))), None)
        while row and self._gives_units(self._cells(row)) and self._is_wordy(self._cells(row - 1)):
            row -= 1
        return row

    def _continues_upwards(self, top: int) -> bool:
        """Whether the row just above belongs to the same headings."""
        (upper_number, upper), (number, cells) = self.above[top - 1 : top + 1]
        if upper_number != number - 1 or not self._names_values(upper):
            return False
        repeats_time = any(fold(at(upper, column)) == fold(at(cells, column)) for column in self.timed)
        is_group = not any(text(cell) for cell in upper[: self.timed[0] + 1]) and DATE not in map(kind_of, upper)
        return repeats_time or is_group or (self._names_time(upper) and is_heading(upper))

    def _labelled_rows(self, top: int, main: int) -> list[Row]:
        """Settings that give each column a name or a unit, as "Channel, 1, 2" does."""
        if self._names_values(self._cells(main)) and len(self.values) < 2:
            return []
        return [
            (number, ["", *cells[1:]])
            for (number, cells), (_next, below) in pairwise(self.above[: top + 1])
            if len(cells) > self.values[-1] and headings.ROW_LABEL.fullmatch(fold(cells[0]))
            if not self._heads_settings(cells, below)
        ]

    def _heads_settings(self, cells: list[Cell], below: list[Cell]) -> bool:
        """As "CH, Input, Range" does, over a row for each channel."""
        over_times = [fold(at(cells, column)) for column in self.timed if column]
        names_another = any(re.search("[a-z]{5}", words) and not headings.TIME.search(words) for words in over_times)
        return names_another or bool(headings.NUMBERED_PROBE.fullmatch(fold(below[0])))

    def _rows_under(self, top: int) -> list[Row]:
        return [row for row in self.above[top + 1 :] if self._names_values(row[1]) and not self._is_summary(row[1])]

    def _names_time(self, cells: list[Cell]) -> bool:
        named = any(headings.TIME.search(fold(at(cells, column))) for column in self.timed)
        return named and len(set(cells)) > 1 and not any(kind_of(cell) in (DATE, TIME) for cell in cells)

    def _names_values(self, cells: list[Cell]) -> bool:
        is_title = len(cells) > 1 and len(set(cells)) == 1
        return not is_title and any(kind_of(at(cells, column)) in (WORDS, NUMBER) for column in self.values)

    def _gives_units(self, cells: list[Cell]) -> bool:
        return headings.is_unit(fold(at(cells, self.values[-1])))

    def _is_wordy(self, cells: list[Cell]) -> bool:
        is_setting = len(cells) < 2 or fold(cells[0]).endswith((":", "=")) or kind_of(cells[-1]) != WORDS
        return self._names_values(cells) and not is_setting

    def _is_summary(self, cells: list[Cell]) -> bool:
        has_figures = bool(text(cells[0])) and any(kind_of(cell) in (NUMBER, DATE) for cell in cells[1:])
        return has_figures and not self._names_time(cells)


def _spread(rows: list[list[Cell]]) -> list[list[Cell]]:
    """In text, a heading that was merged over several columns is left in the first of them."""
    if len(rows) < 2:
        return rows
    top, under = list(rows[0]), rows[1]
    top += [""] * (len(under) - len(top))
    for column in range(1, len(under)):
        over_words = text(under[column]) and text(under[column - 1])
        if over_words and not text(top[column]) and not headings.TIME.search(fold(top[column - 1])):
            top[column] = top[column - 1]
    return [top, *rows[1:]]
