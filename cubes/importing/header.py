"""Finds a table's headings among titles and preambles, and joins those that run over several rows."""

import re
from collections.abc import Collection, Sequence
from typing import NamedTuple

from cubes.importing.fields import Field
from cubes.importing.grades import grade_named_by
from cubes.importing.headings import Meaning, is_heading, meaning, meaning_under, words
from cubes.importing.titles import is_date
from qcsite.core.reading.cells import fold, text
from qcsite.core.reading.sheets import Cell, Row, at

_MOST_ROWS_ABOVE = 2
_MOST_ROWS_BELOW = 3
_FIGURE = re.compile(r"[-+]?\d+([.,]\d+)?( ?(mpa|kn|n/mm2))?")
_NUMBERS_IN_HEADINGS = {"1", "2", "3", "4", "7", "14", "28", "56"}
_FIGURES = (Field.STRENGTH, Field.RESULT, Field.LOAD)


class Heading(NamedTuple):
    parts: tuple[str, ...]  # As written, from the top row down.
    meaning: Meaning | None

    @property
    def label(self) -> str:
        return " ".join(self.parts)


class Header(NamedTuple):
    """It takes up `rows[first:end]`."""

    first: int
    end: int
    headings: list[Heading]


def find_header(rows: Sequence[Row], named: Collection[str] = ()) -> Header | None:
    """The first header that names a strength, else whatever stands over the first dated row.

    `named` holds the folded headings that a person has mapped.
    """
    scores = [_score(cells, named) for _number, cells in rows]
    for index, score in enumerate(scores):
        if score < 2:
            continue
        run = range(index, next((i for i in range(index, len(rows)) if not scores[i]), len(rows)))
        header = _around(rows, max(run[: _MOST_ROWS_BELOW + 1], key=scores.__getitem__))
        fields = {heading.meaning.field for heading in header.headings if heading.meaning}
        if fields & {*_FIGURES} and fields & {Field.CAST, Field.MARK, Field.SAMPLE}:
            return header
    dated = next((i for i, (_number, cells) in enumerate(rows) if is_record(cells)), None)
    if dated is None:
        return None
    above = [i for i in range(max(0, dated - _MOST_ROWS_BELOW), dated) if _could_be_headings(rows[i][1])]
    widest = max(above, key=lambda i: (scores[i], len(_filled(rows[i][1])), i), default=None)
    if widest is None or len(_filled(rows[widest][1])) < 2:
        return Header(dated, dated, [])
    return _around(rows, widest)


def starts_table(cells: list[Cell]) -> bool:
    """Headings, met below the rows of another table."""
    fields = {known.field for cell in _filled(cells) if (known := meaning(words(cell)))}
    return len(fields) > 2 and bool(fields & {Field.CAST, Field.MARK, Field.SAMPLE}) and _score(cells, ()) > 2


def _filled(cells: list[Cell]) -> list[str]:
    return list(dict.fromkeys(filter(None, map(text, cells))))


def is_record(cells: list[Cell]) -> bool:
    filled = _filled(cells)
    labelled = any(cell.endswith(":") for cell in filled)
    return (
        len(filled) > 2 and not labelled and any(map(is_date, cells)) and any(map(_FIGURE.fullmatch, map(fold, cells)))
    )


def _could_be_headings(cells: list[Cell]) -> bool:
    filled = _filled(cells)
    if any(_FIGURE.fullmatch(fold(cell)) and cell not in _NUMBERS_IN_HEADINGS for cell in filled):
        return False
    labels = sum(":" in cell.replace("hh:mm", "") for cell in filled)
    return not any(map(is_date, cells)) and (2 * labels < len(filled) or all(cell.endswith(":") for cell in filled))


def _score(cells: list[Cell], named: Collection[str]) -> int:
    if not _could_be_headings(cells):
        return 0
    return sum(fold(cell) in named or is_heading(cell) for cell in _filled(cells))


def _around(rows: Sequence[Row], anchor: int) -> Header:
    first, end = anchor, anchor + 1
    left = next(i for i, cell in enumerate(rows[anchor][1]) if text(cell))
    while first > 0 and anchor - first < _MOST_ROWS_ABOVE and _belongs(rows[first - 1][1], left):
        first -= 1
    while end < len(rows) and end - anchor <= _MOST_ROWS_BELOW and _belongs(rows[end][1], left):
        end += 1
    headings = _join([cells for _number, cells in rows[first:end]])
    if end < len(rows) and _numbers_the_columns(rows[end][1]):
        end += 1
    return Header(first, end, headings)


def _belongs(cells: list[Cell], left: int) -> bool:
    """A further row of headings, as against a title, a line of the preamble or a sample with no figures yet."""
    filled = _filled(cells)
    if not filled or not _could_be_headings(cells) or (len(filled) == 1 and text(at(cells, left))):
        return False
    if any(grade_named_by(cell) and not is_heading(cell) for cell in filled):
        return False
    if text(at(cells, left)) and not all(map(is_heading, filled)):
        fields = {known.field for cell in filled if (known := meaning(words(cell)))}
        if len(filled) == 2 or not fields & {*_FIGURES, Field.MARK, Field.CAST, Field.SAMPLE}:
            return False
    return 2 * sum(map(is_heading, filled)) >= len(filled) or any(re.match(r"(7|28) (d|天)", words(c)) for c in filled)


def _numbers_the_columns(cells: list[Cell]) -> bool:
    numbers = [cell.strip("()[]") for cell in _filled(cells)]
    return len(numbers) > 3 and numbers == [str(n) for n in range(1, len(numbers) + 1)]


def _join(rows: list[list[Cell]]) -> list[Heading]:
    """Saved as text, a merged heading stands in its first column only, so it is carried right over those below it."""
    headings = []
    carried = [""] * len(rows)
    for index in range(max(map(len, rows))):
        cells = [text(at(row, index)) for row in rows]
        top = next((level for level, cell in enumerate(cells) if cell), None)
        if top is None:
            carried = [""] * len(rows)
            headings.append(Heading((), None))
            continue
        carried[top:] = cells[top:]
        group, own = (tuple(dict.fromkeys(filter(None, part))) for part in (carried[:top], cells))
        own_words = " ".join(map(words, own)).strip()
        alone = meaning(own_words) or next(filter(None, (meaning(words(part)) for part in own if len(part) > 3)), None)
        known = meaning_under(" ".join(map(words, group)), own_words) if group else alone
        lower = " ".join(map(words, own[1:]))
        if not group and lower not in ("", "mpa") and _is_group(rows, top, index):
            known = meaning_under(words(own[0]), lower)
        headings.append(Heading(own if known == alone else (*group, *own), known))
    return headings


def _is_group(rows: list[list[Cell]], level: int, index: int) -> bool:
    """The heading reaches over a neighbouring column too."""
    row = rows[level]
    return text(at(row, index + 1)) in ("", text(at(row, index))) or (
        index > 0 and at(row, index - 1) == at(row, index)
    )
