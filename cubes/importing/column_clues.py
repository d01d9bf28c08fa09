"""Columns whose cells show what they hold, under a heading that does not."""

import re
from collections.abc import Callable

from cubes.importing import curing
from cubes.importing.columns import Column, having
from cubes.importing.fields import Field
from cubes.importing.grades import grade_named_by
from cubes.importing.headings import Rank, words
from cubes.importing.marks import cast_in, lettered_stem
from cubes.importing.values import USUAL_AGES, read_purpose
from cubes.rules.limits import COMPLIANCE_AGE, CUBE_SIZES
from cubes.rules.self_check import NOMINAL_FACE_SHARE
from cubes.rules.strength import from_load
from qcsite.core.reading.cells import Unreadable, fold, text
from qcsite.core.reading.dates import DATE_ORDERS, DateOrder, days_by_order, split_moment
from qcsite.core.reading.sheets import Cell

_FIGURES = (Field.STRENGTH, Field.RESULT, Field.LOAD)
_ANOTHER_DAY = re.compile(r"test|crush|break|report|rec[ei]|issu|sent|due|expir|stri[kp]|試驗|壓|報告|收|拆")
_SPECIFIED = re.compile(r"(concrete )?(spec\w*|design|requir\w+|f c|f ck)( strength| mpa)*|(設計|要求)(強度)?( mpa)?")
_PART = re.compile(r"prefix|suffix|letter|[前後后][綴缀]|字[首尾頭头母]")


def read_the_cells(columns: list[Column]) -> None:
    """A person's choice is left alone."""
    _find_mark_parts(columns)
    _find_figures(columns)
    _prefer_the_sites_marks(columns)
    if not having(columns, Field.MARK, Field.MARK_PART):
        _take_only([column for column in _unknown(columns) if _holds_marks(column)], Field.MARK)
    _find_grade(columns)
    if not having(columns, Field.CAST):
        _take_only(list(filter(_could_be_casting_dates, columns)), Field.CAST)
    _find_ages(columns)
    for column in _unknown(columns):
        if {True, False} <= set(map(_purpose_in, column.filled)):
            _take(column, Field.PURPOSE)
            continue
        kinds = {curing.stated(cell) for cell in column.filled if len(text(cell)) < 30}
        if {"standard", "other"} <= kinds and len(set(column.filled)) <= 4:
            _take(column, Field.CURING)


def _unknown(columns: list[Column]) -> list[Column]:
    return [c for c in columns if c.field is Field.IGNORE and c.rank == Rank.POSSIBLE and c.filled]


def _take(column: Column, field: Field) -> None:
    column.field, column.rank, column.known, column.by_cells = field, Rank.POSSIBLE, True, True


def _take_only(candidates: list[Column], field: Field) -> None:
    if len(candidates) == 1:
        _take(candidates[0], field)


def _all(column: Column, pattern: str) -> bool:
    return bool(column.filled) and all(re.fullmatch(pattern, fold(cell)) for cell in column.filled)


def _find_grade(columns: list[Column]) -> None:
    def holds_grades(column: Column) -> bool:
        named = column.rank < Rank.CHOSEN and column.field is Field.IGNORE and _SPECIFIED.fullmatch(words(column.label))
        # A bare 40 or 75 may as well be a slump, or a temperature.
        spelt_out = column in _unknown(columns) and _all(
            column, r"(c|g|gr\.?|grade) ?\d.*|\d+ ?(d|mpa|n/mm2|/[124]0).*"
        )
        return bool((named and column.filled) or spelt_out) and all(grade_named_by(text(c)) for c in column.filled)

    if not having(columns, Field.GRADE):
        _take_only(list(filter(holds_grades, columns)), Field.GRADE)


def _purpose_in(cell: Cell) -> bool | None:
    try:
        return read_purpose(cell) if len(text(cell)) < 30 else None
    except Unreadable:
        return None


def _find_ages(columns: list[Column]) -> None:
    """With nothing to give the age every cube counts, so 7, 28, 56, or dates that far from casting, are heeded."""
    if having(columns, Field.AGE, Field.TESTED, Field.DUE) or any(c.age for c in having(columns, *_FIGURES)):
        return
    cast = next(iter(having(columns, Field.CAST)), None)
    for column in _unknown(columns):
        ages = {number for number in column.numbers() if number is not None}
        if COMPLIANCE_AGE in ages and len(ages) > 1 and ages <= set(USUAL_AGES):
            return _take(column, Field.AGE)
        if cast and column.holds_dates() and any(_are_test_days(cast, column, order) for order in DATE_ORDERS):
            return _take(column, Field.DUE)


def _are_test_days(cast: Column, later: Column, order: DateOrder) -> bool:
    days = [[days_by_order(split_moment(cell)[0]).get(order) for cell in column.cells] for column in (cast, later)]
    ages = [(second - first).days for first, second in zip(*days, strict=True) if first and second]
    usual = [age for age in ages if age in USUAL_AGES]
    return COMPLIANCE_AGE in usual and 3 * len(usual) >= 2 * len(ages)


def _find_figures(columns: list[Column]) -> None:
    if not having(columns, *_FIGURES):
        for field, unit in ((Field.STRENGTH, "mpa|n/mm2"), (Field.LOAD, "kn")):
            found = [column for column in _unknown(columns) if _all(column, rf"[\d.,]+ ?({unit})")]
            for position, column in enumerate(found, 1):
                _take(column, field)
                column.position = position if len(found) > 1 else None
    loads, results = having(columns, Field.LOAD), having(columns, Field.RESULT)
    lone = len(loads) == len(results) == 1 and not having(columns, Field.STRENGTH)
    if lone and results[0].rank == Rank.LIKELY and _is_each_cubes(results[0], loads[0]):
        results[0].field = Field.STRENGTH


def _is_each_cubes(results: Column, loads: Column) -> bool:
    """A "Result" beside a load is that cube's strength, unless it is given once or twice for each pair."""
    rows = [(result, load) for result, load in zip(results.numbers(), loads.numbers(), strict=True) if result and load]
    fits = sum(
        any(abs(from_load(load, size) - result) <= NOMINAL_FACE_SHARE * result for size in CUBE_SIZES)
        for result, load in rows
    )
    in_twos = [result for result, _load in rows[::2]] == [result for result, _load in rows[1::2]]
    return len(rows) == len(loads.filled) and 2 * fits >= len(rows) and not in_twos


def _prefer_the_sites_marks(columns: list[Column]) -> None:
    """A laboratory's own number gives way to marks that stand under "Sample"."""
    marks, samples = having(columns, Field.MARK), having(columns, Field.SAMPLE)
    only_the_laboratorys = len(marks) == 1 and marks[0].rank == Rank.POSSIBLE
    if only_the_laboratorys and samples and samples[0].rank < Rank.CHOSEN and _holds_marks(samples[0]):
        marks[0].field, samples[0].field = Field.IGNORE, Field.MARK
        marks[0].rank = Rank.NAMED


def _holds_marks(column: Column) -> bool:
    marks = {text(cell) for cell in column.filled}
    in_pairs = len(marks) == len(column.filled) and 3 * len(set(map(lettered_stem, marks))) <= 2 * len(marks)
    return (bool(marks) and all(map(cast_in, marks))) or (in_pairs and _all(column, r"\S*\d\S*[a-f]"))


def _could_be_casting_dates(column: Column) -> bool:
    is_free = (
        column.field in (Field.IGNORE, Field.POUR, Field.MIX, Field.AGE, Field.TICKET) and column.rank < Rank.CHOSEN
    )
    return is_free and column.holds_dates() and not _ANOTHER_DAY.search(words(column.label))


def _find_mark_parts(columns: list[Column]) -> None:
    """A prefix, a number and a letter, side by side, of which any two may be there."""
    steps: list[Callable[[Column], bool]] = [
        lambda column: not _all(column, r"\d{1,4}|[a-z]") and not column.holds_dates(),
        lambda column: _all(column, r"\d{1,5}[a-z]?"),
        lambda column: _all(column, "[a-z]") or (_is_called_part(column) and _all(column, r"\w{1,2}")),
    ]
    for start in range(len(columns)) if not having(columns, Field.MARK_PART) else ():
        parts: list[Column] = []
        for fits in steps:
            column = columns[min(start + len(parts), len(columns) - 1)]
            if column not in parts and _could_be_part(column) and fits(column):
                parts.append(column)
        if len(parts) > 1 and _make_a_mark(parts):
            for column in parts:
                column.field, column.known = Field.MARK_PART, True
            return


def _is_called_part(column: Column) -> bool:
    return _PART.search(words(column.label)) is not None


def _could_be_part(column: Column) -> bool:
    is_free = column.field in (Field.MARK, Field.SAMPLE) or not column.known or _is_called_part(column)
    return is_free and column.rank < Rank.CHOSEN and bool(column.filled)


def _make_a_mark(parts: list[Column]) -> bool:
    first = parts[0]
    if not _is_called_part(first) and _is_called_part(parts[1]) and not _all(parts[1], r"\w{1,2}"):
        return False  # The mark starts at the next column.
    is_unfinished = _all(first, r".+[-/_]|(19|20)\d{6}-.*[^a-z]|(19|20)\d{6}-[^-]+")
    return is_unfinished or any(map(_is_called_part, parts)) or (len(parts) == 3 and first.field is Field.MARK)
