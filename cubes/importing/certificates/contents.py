"""Accounts for every line of a page: a table's, a detail, a title, or results that were not understood."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import groupby

from cubes.importing.certificates.across import tables_across
from cubes.importing.certificates.columns import Column
from cubes.importing.certificates.details import Detail, details_in, unboxed
from cubes.importing.certificates.down import table_under, tables_down
from cubes.importing.certificates.page import Line, Page, Word, lines_of
from cubes.importing.certificates.statements import Statements, statements_in
from cubes.importing.certificates.tables import Row, Table
from cubes.importing.certificates.vocabulary import NAMES, field_of, is_figure, looks_like_results
from cubes.importing.fields import Field
from cubes.importing.headings import Rank

# On a form for one cube, these are that cube's own.
_MEASURES = (Field.STRENGTH, Field.LOAD, Field.MASS, Field.DENSITY, Field.AREA, Field.SIDE)
_OF_A_CUBE = (*_MEASURES, Field.MARK, Field.SIZE, Field.FRACTURE, Field.REMARKS)
_NOTE = re.compile(r"(?:\bnote|[註注]) ?\(?(\d)\)? ?[:：.] ?(.+?)(?= *(?:\bnote|[註注]) ?\(?\d|$)", re.I)


@dataclass
class Block:
    """The lines before, between or after a page's rows."""

    details: list[Detail]
    lines: list[Line]


@dataclass
class Contents:
    statements: Statements
    rows: list[tuple[Table, Row]] = field(default_factory=list)
    blocks: list[Block] = field(default_factory=list)  # One before each row, and one after the last.
    strays: list[str] = field(default_factory=list)  # Lines that look like results, and were not understood.
    notes: dict[str, str] = field(default_factory=dict)  # Footnotes, by number.
    columns: list[Column] = field(default_factory=list)  # Of its last table, which the next page may go on with.
    has_empty_table: bool = False


def contents_of(page: Page, earlier: list[Column]) -> Contents:
    free = lines_of([*page.words, *_turned_headings(page)], page.upright)
    statements = statements_in(free, page.stamps)
    contents, tables = Contents(statements), []

    def take(table: Table) -> None:
        tables.append(table)
        used = set(table.lines)
        free[:] = [line for line in free if line not in used]

    for table in list(tables_across(page, free)):
        take(table)
    for table, contents.columns in list(tables_down(page, free)):
        take(table)
    top = min((line.y for table in tables for line in table.lines), default=1e9)
    above = [line for line in free if line.y < top]
    if earlier and statements.page != 1 and any(map(looks_like_results, above)):
        take(table_under(earlier, above, page))
        contents.columns = contents.columns or earlier
    if not any(table.rows for table in tables):
        boxes = unboxed(free, page)
        for table in _forms(details_in(boxes)):
            free[:] = boxes = [line for line in boxes if line not in table.lines]
            tables.append(table)
    if not any(table.rows for table in tables):
        for table, contents.columns in list(tables_down(page, free, known=False)):
            take(table)

    free = unboxed(free, page)
    contents.rows = sorted(((table, row) for table in tables for row in table.rows), key=lambda pair: pair[1].y)
    contents.has_empty_table = bool(tables) and not contents.rows
    contents.blocks = [Block([], []) for _ in range(len(contents.rows) + 1)]
    for index, run in groupby(free, lambda line: sum(row.y < line.y for _table, row in contents.rows)):
        lines = list(run)
        contents.blocks[index] = Block(details_in(lines), lines)
    strays = [line for block in contents.blocks for line in _strays(block)]
    strays += [line for table in tables for line in table.unplaced]
    contents.strays = [line.text for line in dict.fromkeys(strays)]
    contents.notes = {number: note.strip() for line in free for number, note in _NOTE.findall(line.text)}
    return contents


def _turned_headings(page: Page) -> Iterator[Word]:
    """Each is put on the line of the level headings beside it, or else of the lowest of its fellows."""
    turned = [(word, top) for word, top in page.sideways if field_of(word.text)]
    for word, _top in turned:
        fellows = [(other.y, top) for other, top in turned if abs(other.y - word.y) < 10 * word.size]
        foot, top = max(y for y, _top in fellows), min(top for _y, top in fellows)
        yield word._replace(
            y=max((other.y for other in page.words if top < other.y < foot), default=foot - word.size / 2)
        )


def _strays(block: Block) -> list[Line]:
    results = {line for detail in block.details if _is_result(detail) for line in detail.lines}
    labelled = {line for detail in block.details for line in detail.lines}
    figures = {detail.value for detail in block.details}

    def is_explained(line: Line) -> bool:
        return line in labelled and all(p.text in figures for p in line.phrases if is_figure(p.text))

    return [line for line in block.lines if line in results or (looks_like_results(line) and not is_explained(line))]


def _is_result(detail: Detail) -> bool:
    is_figured = is_figure(detail.value) and re.search(r"\d[.,]\d", detail.value) is not None
    return field_of(detail.label, Rank.NAMED) in (Field.STRENGTH, Field.LOAD) and is_figured


def _forms(details: list[Detail]) -> list[Table]:
    """Cubes that are each given as labels and values. A label that comes again starts the next cube."""
    forms: list[dict[str, Detail]] = [{}]
    for detail in details:
        if field_of(detail.label) in _OF_A_CUBE and (field_of(detail.label) is not Field.SIZE or forms[-1]):
            if detail.label in forms[-1]:
                forms.append({})
            forms[-1][detail.label] = detail
    tables = []
    for form in forms:
        named = any(field_of(detail.label) in NAMES for detail in (*form.values(), *details))
        if named and any(field_of(label, Rank.NAMED) in (Field.STRENGTH, Field.LOAD) for label in form):
            lines = [line for detail in form.values() for line in detail.lines]
            # Other details on its lines are its own too, and would otherwise go unread.
            beside = {d.label: d for d in details if d.field and set(d.lines) & set(lines)} | form
            row = Row(max(line.y for line in lines), [detail.value for detail in beside.values()])
            tables.append(Table(list(beside), [row], lines))
    return tables
