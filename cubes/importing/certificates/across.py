"""Tables whose cubes run across the page, each in a column, with the headings down the left."""

from collections.abc import Iterator
from itertools import takewhile
from typing import NamedTuple

from cubes.importing.certificates.columns import Column, nearest
from cubes.importing.certificates.page import Line, Page, Phrase, joined
from cubes.importing.certificates.tables import Row, Table
from cubes.importing.certificates.vocabulary import (
    NAMES,
    field_of,
    has_colon,
    is_figure,
    is_label,
    is_summary,
    is_unit,
    unwrapped,
)
from cubes.importing.fields import Field
from cubes.importing.headings import Rank

_WRAP_REACH = 1.35
_ROW_REACH = 5
# One value of these may be printed for several cubes.
_SHARED = {
    *(Field.SAMPLE, Field.CAST, Field.TESTED, Field.TIME, Field.AGE, Field.GRADE, Field.MIX, Field.SIZE, Field.POUR),
    *(Field.LOCATION, Field.TICKET, Field.SLUMP, Field.PURPOSE, Field.CURING, Field.REPORT, Field.SIDE),
}


class _Band(NamedTuple):
    """The lines of one heading and its values."""

    lines: list[Line]
    label: str
    values: list[list[Phrase]]  # By line.

    @property
    def width(self) -> int:
        return max(map(len, self.values))


def tables_across(page: Page, lines: list[Line]) -> Iterator[Table]:
    free = list(lines)
    for line in lines:
        if line in free and (table := _table_round(line, free, page)):
            free = [other for other in free if other.y > max(used.y for used in table.lines)]
            yield table


def _table_round(key: Line, lines: list[Line], page: Page) -> Table | None:
    """If this line has the strengths or the loads of several cubes."""
    figures = [phrase for phrase in key.phrases if is_figure(phrase.text)]
    if not figures or len(key.phrases) < 2:
        return None
    near = [phrase for line in lines if abs(line.below(key)) < _WRAP_REACH for phrase in line.phrases]
    if not any(field_of(p.text, Rank.NAMED) in (Field.STRENGTH, Field.LOAD) for p in near if p.right < figures[0].left):
        return None
    first = min(near, key=lambda phrase: phrase.left)
    labels = [first, *takewhile(lambda p: not is_figure(p.text) and (is_label(p.text) or p is first), key.phrases)]
    bands = list(_bands(lines, max(phrase.right for phrase in labels), figures[0].left, page))
    at = next(index for index, band in enumerate(bands) if key in band.lines)
    if field_of(bands[at].label, Rank.NAMED) not in (Field.STRENGTH, Field.LOAD) or bands[at].width < 2:
        return None
    seen = {bands[at].label}
    above = list(_members(bands[at], bands[:at][::-1], seen))[::-1]
    block = [*above, bands[at], *_members(bands[at], bands[at + 1 :], seen)]
    return _transposed(block) if len(block) > 1 else None


def _bands(lines: list[Line], edge: float, first_figure: float, page: Page) -> Iterator[_Band]:
    def is_subheading(phrase: Phrase) -> bool:
        return phrase.right < first_figure and field_of(phrase.text) is Field.SIDE

    def parts(line: Line) -> tuple[list[Phrase], list[Phrase]]:
        label = list(takewhile(lambda p: p.left < edge or _is_unit_column(p) or is_subheading(p), line.phrases))
        return label, line.phrases[len(label) :]

    def band(run: list[Line]) -> _Band:
        phrases = [phrase for line in run for phrase in parts(line)[0]]
        label = joined(phrase.text for phrase in [*filter(is_subheading, phrases)] or phrases)
        return _Band(run, label.rstrip(":： "), [parts(line)[1] for line in run])

    run: list[Line] = []
    for line in lines:
        if run:
            label, values = parts(line)
            ruled = page.ruled_between(run[-1].y, line.y, line.phrases[-1].middle)
            # With no room between rows, a heading that says something by itself starts the next.
            is_next = label and values and any(all(parts(above)) for above in run) and _starts_row(label, values)
            if ruled or is_next or line.below(run[-1]) > _WRAP_REACH:
                yield band(run)
                run = []
        run.append(line)
    if run:
        yield band(run)


def _is_unit_column(phrase: Phrase) -> bool:
    return phrase.text == ":" or (is_unit(phrase.text) and phrase.text != "-")


def _starts_row(label: list[Phrase], values: list[Phrase]) -> bool:
    text = joined(phrase.text for phrase in label)
    continues = is_unit(text) or text[0].islower() or text[0] == "(" or all(v.text[0] in "-/" for v in values)
    return not continues


def _members(key: _Band, bands: list[_Band], seen: set[str]) -> Iterator[_Band]:
    """Outward from the strengths, up to a line of details, a note or the next table."""
    last, single = key, []
    for band in bands:
        gap = min(abs(one.below(other)) for one in band.lines for other in last.lines)
        values = [phrase.text for line in band.values for phrase in line]
        # "Date cast | 2 July | Date tested | 30 July" is two details, and no row.
        paired = len(set(values)) == len(values) > 2 and any(is_label(v) and not is_summary(v) for v in values[1:])
        is_detail = paired or any(map(has_colon, values))
        is_above = band.lines[0].y < key.lines[0].y
        if is_above and band.width != key.width and any(field_of(label) is Field.MARK for label in seen):
            return
        if gap > _ROW_REACH or band.label in seen or is_detail or has_colon(band.label):
            return
        if not values and (len(band.label) > 40 or field_of(band.label) is None):
            return
        last = band
        single.append(band)
        # A row with one value is the table's only if the table goes on beyond it. Otherwise it is a detail.
        if band.width > 1 or field_of(band.label) in (Field.REMARKS, Field.RESULT):
            seen.update(one.label for one in single)
            yield from single
            single = []


def _transposed(block: list[_Band]) -> Table:
    telling = [band for band in block if field_of(band.label) in (Field.MARK, Field.STRENGTH, Field.LOAD)]
    widest = max((line for band in telling for line in band.values), key=len)
    cubes = [Column(phrase.left, phrase.right) for phrase in widest]
    labels, columns = [], []
    for band in block:
        field = field_of(band.label, Rank.POSSIBLE)
        if field is not Field.RESULT and band.width:
            labels.append(band.label)
            columns.append(_cells(band, field, cubes))
    named = any(field_of(label, Rank.POSSIBLE) in NAMES for label in labels)
    if not named and field_of(labels[0]) in (None, Field.IGNORE) and len(set(columns[0])) == len(cubes):
        labels[0] = "Cube mark"
    y = block[0].lines[0].y
    rows = [Row(y, list(cells)) for cells in zip(*columns, strict=True)]
    rows = [row for row in rows if not any(is_summary(cell) and len(cell) < 20 for cell in row.cells[:2])]
    return Table(labels, rows, [line for band in block for line in band.lines])


def _cells(band: _Band, field: Field | None, cubes: list[Column]) -> list[str]:
    fullest: list[Phrase] = max(band.values, key=len)
    if field in _SHARED and band.width < len(cubes) and len(cubes) % band.width == 0:
        shared = [Column(phrase.left, phrase.right) for phrase in fullest]
        each = len(cubes) // band.width
        if all(cubes.index(nearest(p, cubes)) // each == i for i, p in enumerate(fullest)):
            return [cell for cell in _cells(band, field, shared) for _cube in range(each)]
    parts: dict[Column, list[str]] = {cube: [] for cube in cubes}
    for line in band.values:
        in_order = len(line) == len(cubes)
        found: dict[Column, list[str]] = {}
        for index, phrase in enumerate(line):
            found.setdefault(cubes[index] if in_order else nearest(phrase, cubes), []).append(phrase.text)
        for cube, texts in found.items():
            parts[cube].append(joined(texts))
    return [unwrapped(parts[cube], field) for cube in cubes]
