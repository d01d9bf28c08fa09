"""Tables whose cubes run down the page, under a row of headings."""

import re
from collections.abc import Iterator
from statistics import median

from cubes.importing import curing
from cubes.importing.certificates.columns import Column, Grid, columns_under, spans_of
from cubes.importing.certificates.page import Line, Page
from cubes.importing.certificates.rows import rows_of
from cubes.importing.certificates.tables import Table
from cubes.importing.certificates.vocabulary import (
    RESULTS,
    field_of,
    has_colon,
    has_digit,
    is_date,
    is_figure,
    is_label,
    is_summary,
    is_unit,
    looks_like_results,
)
from cubes.importing.fields import Field
from cubes.importing.headings import Rank

_HEADING_REACH = 2.6  # Between lines of headings, in type sizes.
_WRAP_REACH = 1.45
_HALF_LINE = 0.85
_TITLE = re.compile(r"report|certificate|results|concrete cubes|[報报]告|[證证][書书]|結果", re.I)
_NUMBERS_IN_HEADINGS = {"1", "2", "3", "4", "7", "28"}


def tables_down(page: Page, lines: list[Line], known: bool = True) -> Iterator[tuple[Table, list[Column]]]:
    """Under headings that name a strength or a load; or, unless `known`, under any, for a person to explain."""
    blocks = list(_heading_blocks(lines, known))
    for index, (first, end) in enumerate(blocks):
        body = lines[end : blocks[index + 1][0] if index + 1 < len(blocks) else None]
        records = _records(body, columns_under(lines[first:end], [], page))
        if known or any(map(looks_like_results, records[:2])):
            values = spans_of(phrase for line in records for phrase in line.phrases)
            columns = columns_under(lines[first:end], values, page)
            table = table_under(columns, body, page)
            if table.rows or (known and not any(map(looks_like_results, body))):
                table.lines += lines[first:end]
                yield table, columns


def table_under(columns: list[Column], body: list[Line], page: Page) -> Table:
    records = _records(body, columns)
    if not records:
        return Table([column.label for column in columns], [])
    # A cell of two lines that is centred on its row has nothing on the row's own line.
    near = [line for line in body if any(abs(line.below(record)) < _HALF_LINE for record in records)]
    return rows_of(Grid(columns, near), records, body, page)


def _heading_blocks(lines: list[Line], known: bool) -> Iterator[tuple[int, int]]:
    floor = 0
    for index, line in enumerate(lines):
        if index < floor or not _could_be_headings(line):
            continue
        if not (_names_results(line) if known else len(line.phrases) > 2):
            continue
        # By itself it is a title, unless it is one line of a heading whose fellows are set higher or lower.
        neighbours = [other for other in lines[max(floor, index - 1) : index + 2] if other is not line]
        if len(line.phrases) == 1 and not any(abs(line.below(other)) < _WRAP_REACH for other in neighbours):
            continue
        first, end = index, index + 1
        while first > floor and _belongs(lines[first - 1], lines[first]):
            first -= 1
        while end < len(lines) and _belongs(lines[end], lines[end - 1]):
            end += 1
        block = lines[first:end]
        fields = {field_of(phrase.text) for each in block for phrase in each.phrases} - {None}
        if (not known or len(fields) > 1) and any(len(each.phrases) > 1 for each in block):
            first += _is_title(lines[first])
            yield first, end
            floor = end


def _names_results(line: Line) -> bool:
    """One "28 days" may be a detail's value, but "Cube A" beside "Cube B" are headings."""
    named = [phrase.text for phrase in line.phrases if field_of(phrase.text) in RESULTS and not is_figure(phrase.text)]
    return len(named) > 1 or any(is_label(text) or (not has_digit(text) and len(text) > 1) for text in named)


def _is_title(line: Line) -> bool:
    text = line.phrases[0].text
    return len(line.phrases) == 1 and (
        len(text.split()) > 4 or _TITLE.search(text) is not None or bool(curing.mentioned(text))
    )


def _could_be_headings(line: Line) -> bool:
    return not any(
        has_colon(text) or is_date(text) or (is_figure(text) and text not in _NUMBERS_IN_HEADINGS) or _is_code(text)
        for text in (phrase.text for phrase in line.phrases)
    )


def _is_code(text: str) -> bool:
    return re.search(r"\d{4}|\d[/.-]\d|[A-Za-z]-\d|-\d[A-Z]\b", text) is not None


def _belongs(line: Line, beside: Line) -> bool:
    gap, texts = abs(line.below(beside)), [phrase.text for phrase in line.phrases]
    if gap > _HEADING_REACH or not _could_be_headings(line) or line.size > 1.25 * beside.size:
        return False
    if _is_title(line):
        return gap < _WRAP_REACH and len(texts[0].split()) < 3
    known = sum(is_unit(t) or len(t) == 1 or (field_of(t, Rank.POSSIBLE) is not None and _is_wordy(t)) for t in texts)
    if gap < _WRAP_REACH:
        return known > 0 or not any(map(has_digit, texts))
    # Details in boxes, with no colons, alternate between labels and values.
    return 3 * known > 2 * len(texts) and not (line.y < beside.y and all(map(is_unit, texts)))


def _is_wordy(text: str) -> bool:
    return is_label(text) or not has_digit(text) or re.search(r"(?i)cube|day|mm|試|天", text) is not None


def _records(body: list[Line], columns: list[Column]) -> list[Line]:
    """The lines that bear a row's figures. A wrapped cell's other lines do not."""
    keys = [column for column in columns if column.holds in (Field.STRENGTH, Field.LOAD)]
    keys = keys or [column for column in columns if column.holds is Field.RESULT]
    reaches = [_reach(column, columns) for column in keys]
    records: list[Line] = []
    for line in body:
        figures = [phrase for phrase in line.phrases if is_figure(phrase.text)]
        keyed = any(left < phrase.middle < right for phrase in figures for left, right in reaches)
        if (keyed and len(line.phrases) > 1) or len(figures) > 2 or (not keys and looks_like_results(line)):
            if not _is_aside(line, len(figures), columns):
                records.append(line)
        elif keyed and len(columns) < 4:
            records.append(line)
    usual = median(len(line.phrases) for line in records) if records else 0
    return [line for line in records if 2 * len(line.phrases) > usual or _is_cube(line, columns, keys)]


def _is_cube(line: Line, columns: list[Column], keys: list[Column]) -> bool:
    """A second cube's row may be bare, where its sample's details span both rows."""
    return bool(keys) and all(any(p.overlap(*_reach(key, columns)) > 0 for p in line.phrases) for key in keys[:2])


def _reach(column: Column, columns: list[Column]) -> tuple[float, float]:
    """As far as its neighbours' headings, since its figures may be set to either side."""
    index = columns.index(column)
    left = (columns[index - 1].right + column.left) / 2 if index else -1e9
    return left, columns[index + 1].left if index + 1 < len(columns) else 1e9


def _is_aside(line: Line, figures: int, columns: list[Column]) -> bool:
    """A mean, a detail or a note, though it has a figure where a row would."""
    first = line.phrases[0]
    wordy = [phrase.text for phrase in line.phrases if not is_figure(phrase.text)]
    if figures < 3 and len(wordy) < 3 and any(map(is_summary, wordy)):
        return True
    if figures > 2:
        return is_summary(first.text) and not has_digit(first.text)
    is_prose = len(first.words) > 3 and sum(first.overlap(c.left, c.right) > 0 for c in columns) > 1
    labelled = any(has_colon(phrase.text) for phrase in line.phrases[:2])
    return labelled or (is_prose and not has_digit(first.words[0].text)) or is_label(first.text)
