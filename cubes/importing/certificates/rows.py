"""Puts the lines of wrapped and merged cells with the rows that they belong to."""

import re
from bisect import bisect_left
from collections import Counter, defaultdict
from collections.abc import Callable, Sequence
from itertools import pairwise

from cubes.importing.certificates.columns import Column, Grid
from cubes.importing.certificates.page import Line, Page
from cubes.importing.certificates.tables import Row, Table
from cubes.importing.certificates.vocabulary import NAMES, has_colon, is_figure, is_summary, unwrapped
from cubes.importing.fields import Field

_WRAP_REACH = 1.6  # Between the lines of one cell, in type sizes.
_OWN = (Field.MARK, Field.STRENGTH, Field.LOAD, Field.MASS)  # No two cubes share these.

Cells = dict[Line, dict[Column, str]]
Owners = dict[Line, Line]  # The row's own line, for each further line of its cells.


def rows_of(grid: Grid, records: list[Line], body: list[Line], page: Page) -> Table:
    cells = {line: grid.cells(line) for line in body if line in records or _could_be_cells(line, grid)}
    anchors = [line for line in cells if line in records or _is_a_row(line, records, cells)]
    texts: dict[tuple[Line, Column], list[tuple[float, str]]] = defaultdict(list)
    placed: Counter[Line] = Counter()
    for column in grid.columns:
        filled = [line for line in cells if column in cells[line]]
        for line, owners in _owners(column, filled, anchors, page).items():
            placed[line] += 1
            for owner in owners:
                texts[owner, column].append((line.y, cells[line][column]))
    fields = {column: column.holds for column in grid.columns}
    rows = [
        Row(line.y, [unwrapped([text for _y, text in sorted(texts[line, c])], fields[c]) for c in grid.columns])
        for line in anchors
    ]
    # A line of which only a part found its row is left over, to be shown if it matters.
    used = [line for line in cells if placed[line] == len(cells[line])]
    results = [column for column in grid.columns if fields[column] in (Field.STRENGTH, Field.LOAD)]
    among = [line for line in cells if line not in used and line.below(anchors[-1]) < _WRAP_REACH]
    unplaced = [line for line in among if any(is_figure(cells[line].get(column, "")) for column in results)]
    return Table([column.label for column in grid.columns], rows, used, unplaced)


def _could_be_cells(line: Line, grid: Grid) -> bool:
    first = line.phrases[0].text
    is_mean = is_summary(first) and any(is_figure(phrase.text) for phrase in line.phrases)
    in_first_column = grid.columns[0] in grid.cells(line)
    return not (is_mean or grid.is_crossed_by(line) or (in_first_column and has_colon(line.text)))


def _is_a_row(line: Line, records: list[Line], cells: Cells) -> bool:
    """A cube with no figures, such as one that arrived broken, has a whole mark like the others'."""
    marks = [column for column in cells[line] if column.holds is Field.MARK]
    shapes = {(column, _shape(cells[record].get(column, ""))) for record in records for column in marks}
    alike = any((column, _shape(cells[line][column])) in shapes for column in marks)
    return alike and min(abs(line.below(record)) for record in records) > 0.9


def _shape(mark: str) -> str:
    return re.sub(r"[A-Za-z]+", "A", re.sub(r"\d+", "9", mark))


def _owners(column: Column, filled: list[Line], anchors: list[Line], page: Page) -> dict[Line, list[Line]]:
    """The row or rows of each line that has something in this column."""
    x, holds = (column.left + column.right) / 2, column.holds
    owners = {line: [line] for line in filled if line in anchors}
    loose = [line for line in filled if line not in owners]
    if len(owners) == len(anchors) and not loose:
        return owners
    rules = sorted(rule.at for rule in page.level if rule.start <= x <= rule.end)
    bands: dict[int, list[Line]] = defaultdict(list)
    for line in anchors:
        bands[bisect_left(rules, line.y)].append(line)
    if _is_ruled(anchors, page):
        for band, rows in bands.items():
            inside = [line for line in filled if bisect_left(rules, line.y) == band]
            if 0 < band < len(rules) and (len(rows) == 1 or _is_one_cell(inside, rows, holds)):
                owners |= dict.fromkeys(inside, rows)
        loose = [line for line in loose if line not in owners]
    for upper, lower in pairwise(anchors) if holds not in _OWN else ():
        between = [line for line in loose if upper.y < line.y < lower.y]
        centred = between and abs(between[0].y + between[-1].y - upper.y - lower.y) < upper.size / 2
        if centred and not {upper, lower} & {*filled} and not _wraps_round(between, upper, lower):
            owners |= {line: [upper, lower] for line in between}
    loose = [line for line in loose if line not in owners]
    if holds in (Field.STRENGTH, Field.LOAD):
        # A figure is never put together from two lines, though it may be set a little off its row's.
        bare = [row for row in anchors if row not in owners]
        return owners | {line: [row] for row in bare for line in loose if abs(line.below(row)) < 0.8}
    best = min((way(loose, anchors, filled) for way in _WAYS), key=lambda found: _cost(found, loose, page, x))
    return owners | {line: [owner] for line, owner in best.items()}


def _is_ruled(anchors: list[Line], page: Page) -> bool:
    """Between its rows, and not only round the whole."""
    return len(anchors) < 2 or any(anchors[0].y < rule.at < anchors[-1].y for rule in page.level)


def _is_one_cell(inside: list[Line], rows: list[Line], holds: Field | None) -> bool:
    """Merged down over several rows, as a sample's number or date may be."""
    if holds in _OWN and holds not in NAMES:
        return False
    on_rows = sum(line in rows for line in inside)
    is_remark = holds in (Field.REMARKS, None) and on_rows
    return on_rows < 2 and not is_remark and all(b.below(a) < _WRAP_REACH for a, b in pairwise(inside))


def _wraps_round(between: list[Line], upper: Line, lower: Line) -> bool:
    """Two lines centred on each row leave its own line empty too."""
    return len(between) > 1 and between[0].below(upper) < 0.8 and lower.below(between[-1]) < 0.8


def _chained(start: Line, lines: Sequence[Line]) -> list[Line]:
    """As many of the lines, from the nearest on, as follow each other like those of one cell."""
    chain = [start]
    for line in lines:
        if abs(line.below(chain[-1])) > _WRAP_REACH:
            break
        chain.append(line)
    return chain[1:]


def _between(loose: list[Line], anchors: list[Line], index: int) -> list[Line]:
    """Those after the row before this one."""
    top = anchors[index - 1].y if index else -1e9
    bottom = anchors[index].y if index < len(anchors) else 1e9
    return [line for line in loose if top < line.y < bottom]


def _set_at_top(loose: list[Line], anchors: list[Line], filled: list[Line]) -> Owners:
    rows = ((index, row) for index, row in enumerate(anchors) if row in filled)
    return {line: row for index, row in rows for line in _chained(row, _between(loose, anchors, index + 1))}


def _set_at_foot(loose: list[Line], anchors: list[Line], filled: list[Line]) -> Owners:
    rows = ((index, row) for index, row in enumerate(anchors) if row in filled)
    return {line: row for index, row in rows for line in _chained(row, _between(loose, anchors, index)[::-1])}


def _centred(loose: list[Line], anchors: list[Line], filled: list[Line]) -> Owners:
    found: Owners = {}
    for index, row in enumerate(anchors):
        above = _chained(row, [line for line in _between(loose, anchors, index)[::-1] if line not in found])
        below = _chained(row, _between(loose, anchors, index + 1))
        for upper, lower in zip(above, below, strict=False):
            if abs(upper.y + lower.y - 2 * row.y) < row.size / 2:
                found |= {upper: row, lower: row}
    return found


def _closest(loose: list[Line], anchors: list[Line], filled: list[Line]) -> Owners:
    """For a scan, or cells that are not all set alike: each gap between rows is parted where it is widest."""
    found: Owners = {}
    for index in range(len(anchors) + 1):
        lines = _between(loose, anchors, index)
        upper, lower = anchors[index - 1] if index else None, anchors[index] if index < len(anchors) else None
        cut = len(lines) if upper else 0
        if upper and lower:
            gaps = [b.y - a.y for a, b in pairwise([upper, *lines, lower])]
            cut = gaps.index(max(gaps))
        found |= dict.fromkeys(_chained(upper, lines[:cut]), upper) if upper else {}
        found |= dict.fromkeys(_chained(lower, lines[cut:][::-1]), lower) if lower else {}
    return found


_WAYS: tuple[Callable[[list[Line], list[Line], list[Line]], Owners], ...] = (
    _set_at_top,
    _centred,
    _set_at_foot,
    _closest,
)


def _cost(found: Owners, loose: list[Line], page: Page, x: float) -> tuple[int, int]:
    """Fewest lines left over, and then the widest gap inside a cell as narrow as can be."""
    cells: dict[Line, list[Line]] = defaultdict(list)
    for line, row in found.items():
        cells[row].append(line)
    pairs = [pair for row, lines in cells.items() for pair in pairwise(sorted([row, *lines], key=lambda one: one.y))]
    crossed = sum(page.ruled_between(upper.y, lower.y, x) for upper, lower in pairs)
    return len(loose) - len(found) + 2 * crossed, round(6 * max((b.below(a) for a, b in pairs), default=0))
