"""Settles what each column holds: by its heading, then by its cells, then by what a person says."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal
from functools import cached_property
from itertools import pairwise

from cubes.importing import curing
from cubes.importing.fields import Field
from cubes.importing.grades import grade_named_by
from cubes.importing.header import Heading
from cubes.importing.headings import Meaning, Rank, words
from cubes.importing.titles import is_date
from cubes.importing.values import foreign, read_purpose, read_size
from cubes.rules.limits import ASSUMED_COMPLIANCE_AGES, COMPLIANCE_AGE
from qcsite.core.reading import dates
from qcsite.core.reading.cells import Unreadable, is_missing, quantity, text
from qcsite.core.reading.sheets import Cell, Row, at, column_letter

CHOSEN = Rank.CHOSEN
ROUNDING = Decimal("0.5")  # Laboratories report to the nearest 0.5 MPa.
EARLY_AGE = 7
_SPECIMEN_MM = 40, 320
_VERDICT = re.compile(r"pass|fail|ok|compl|satis|accept|^[pfyn]$|yes|合格|通過|[✓✔✗✘√]")
_TEST_AGE = re.compile(r"(3|7|14|28|56|90)( (d|days?|天))?")


@dataclass
class Column:
    index: int
    label: str
    cells: list[Cell]  # Of the first rows, blanks included.
    field: Field = Field.IGNORE  # Every cube's column is STRENGTH, told apart by `age` and `position`.
    rank: int = Rank.POSSIBLE
    age: int | None = None
    position: int | None = None
    known: bool = False
    by_cells: bool = False  # Only its cells show what it holds.
    other_curing: bool = False  # It is left out, as its heading names a curing that never counts.

    @property
    def letter(self) -> str:
        return column_letter(self.index)

    @cached_property
    def filled(self) -> list[Cell]:
        return [cell for cell in self.cells if not is_missing(cell)]

    @property
    def examples(self) -> list[str]:
        return list(dict.fromkeys(map(text, self.filled)))[:3]

    @property
    def may_comply(self) -> bool:
        return self.age is None or self.age in ASSUMED_COMPLIANCE_AGES

    @property
    def other_age(self) -> bool:
        """Its heading has an age that `choice` does not show."""
        return bool(self.age) and self.choice not in (Field.SEVEN_DAY, Field.IGNORE)

    @property
    def choice(self) -> Field:
        """The field as a person would pick it."""
        if self.field is Field.STRENGTH and self.age == EARLY_AGE:
            return Field.SEVEN_DAY
        if self.field is Field.STRENGTH and self.may_comply and self.position:
            return {1: Field.CUBE_A, Rank.NAMED: Field.CUBE_B}.get(self.position, Field.STRENGTH)
        return self.field

    def numbers(self) -> list[Decimal | None]:
        return [number_in(cell) for cell in self.cells]

    def holds_numbers(self) -> bool:
        return 2 * sum(number is not None for number in self.numbers()) > len(self.filled)

    def holds_dates(self) -> bool:
        return 2 * sum(map(is_date, self.filled)) > len(self.filled)

    def choose(self, field: Field) -> None:
        self.rank, self.known, self.other_curing = CHOSEN, True, False
        if field in (Field.CUBE_A, Field.CUBE_B, Field.RESULT, Field.STRENGTH):
            self.position = {Field.CUBE_A: 1, Field.CUBE_B: 2}.get(field)
            self.age = self.age if self.may_comply else COMPLIANCE_AGE
        elif field is Field.SEVEN_DAY:
            self.age = EARLY_AGE
        self.field = Field.STRENGTH if field in (Field.CUBE_A, Field.CUBE_B, Field.SEVEN_DAY) else field


def settle(headings: Sequence[Heading], rows: Sequence[Row], chosen: Mapping[int, Field]) -> list[Column]:
    width = max([len(headings), *(len(cells) for _number, cells in rows)])
    columns = []
    for index in range(width):
        heading = headings[index] if index < len(headings) else Heading((), None)
        known = heading.meaning or Meaning(Field.IGNORE, Rank.POSSIBLE)
        cells = [at(cells, index) for _number, cells in rows]
        columns.append(Column(index, heading.label, cells, *known, known=heading.meaning is not None))
    _unmerge(columns)
    for column in columns:
        _check_against_cells(column, columns)
    _tell_cubes_apart(columns)
    for index, field in chosen.items():
        if index < width and field != columns[index].choice:
            columns[index].choose(field)
        elif index < width:
            columns[index].rank = CHOSEN
    _give_way(columns)
    return [column for column in columns if column.label or column.filled]


def having(columns: Sequence[Column], *fields: Field) -> list[Column]:
    return [column for column in columns if column.field in fields]


def number_in(cell: Cell) -> Decimal | None:
    try:
        return None if is_missing(cell) else quantity(cell)[0]
    except Unreadable:
        return None


def _unmerge(columns: list[Column]) -> None:
    for left, column in pairwise(columns):
        unplaced = left.field in (Field.STRENGTH, Field.LOAD) and not left.position
        if column.label and (column.label, column.cells) == (left.label, left.cells) and not unplaced:
            column.field = Field.IGNORE  # One column, merged across two.
        elif not column.label and unplaced and column.holds_numbers():
            # "Strength" was merged over both cubes, and the file saved as text.
            column.label, column.field, column.rank, column.age = left.label, left.field, left.rank, left.age
            column.known = True


def _check_against_cells(column: Column, columns: list[Column]) -> None:
    """The cells may overrule the heading."""
    if _lists_cylinders(column):
        column.field, column.rank, column.known = Field.PURPOSE, Rank.CERTAIN, True
    elif curing.mentioned(column.label) and column.filled and all(map(curing.is_flag, column.filled)):
        column.field, column.known = Field.CURING, True
    elif curing.mentioned(column.label) and column.holds_numbers():
        column.field, column.rank, column.known, column.other_curing = Field.IGNORE, Rank.NAMED, True, True
    elif _is_a_lettered_side(column, columns):
        column.field, column.rank, column.known, column.position = Field.SIDE, Rank.LIKELY, True, None
    elif shown := _shown_by_cells(column, columns):
        column.field, column.rank, column.known = shown, Rank.POSSIBLE, True
    elif column.field in (Field.STRENGTH, Field.RESULT) and _holds_only_words(column):
        _reread_words_under_a_strength(column, columns)
    elif column.field is Field.STRENGTH and _holds_the_grade(column, columns):
        column.field = Field.GRADE
    elif column.field is Field.DUE and 2 * sum(map(dates.is_date, column.filled)) <= len(column.filled):
        column.field, column.rank = Field.AGE if _holds_test_ages(column) else Field.IGNORE, Rank.POSSIBLE
    elif column.field is Field.TIME and _holds_the_casting_date(column, columns):
        column.field = Field.CAST
    elif _is_unconfirmed(column, columns):
        column.field = Field.IGNORE


def _lists_cylinders(column: Column) -> bool:
    may_name_specimens = not column.known or (column.field in (Field.MARK, Field.SAMPLE) and len(column.examples) < 3)
    return may_name_specimens and any(re.search(r"\bcylinders?\b|圓柱", words(cell)) for cell in column.filled)


def _is_a_lettered_side(column: Column, columns: list[Column]) -> bool:
    """B is the breadth beside L, and the second cube beside A."""
    found = re.fullmatch(r"([abcdlwh])( mm)?", words(column.label))
    letters = {words(other.label) for other in columns} if found else set()
    is_length = found and (found[2] or ("a" not in letters and letters & {"l", "w", "h"}))
    return bool(is_length) and 2 * sum(map(_is_a_side, column.filled)) > len(column.filled)


def _holds_only_words(column: Column) -> bool:
    return bool(column.filled) and all(number is None for number in column.numbers())


def _reread_words_under_a_strength(column: Column, columns: list[Column]) -> None:
    """The heading "28 days" may stand over dates, "Result" verdicts, "Strength" grades, and "Cube A" marks."""
    if column.holds_dates():
        column.field = Field.TESTED
    elif all(_VERDICT.search(text(cell).lower()) for cell in column.filled):
        column.field = Field.IGNORE
    elif all(grade_named_by(text(cell)) and text(cell)[0].isalpha() for cell in column.filled):
        column.field, column.rank = Field.GRADE, Rank.POSSIBLE
    elif column.rank == Rank.LIKELY and any(_is_beside(column, other) for other in columns):
        column.field, column.rank = Field.MARK, Rank.NAMED


def _holds_the_grade(column: Column, columns: list[Column]) -> bool:
    """A column "fcu" is the grade in one register and the cube's strength in the next."""
    if having(columns, Field.GRADE) or not (column.rank == Rank.POSSIBLE or _is_specified(column)):
        return False
    others = [other for other in having(columns, Field.STRENGTH, Field.RESULT, Field.LOAD) if other is not column]
    return bool(others) and all(grade_named_by(text(cell)) for cell in column.filled)


def _holds_test_ages(column: Column) -> bool:
    return bool(column.filled) and all(_TEST_AGE.fullmatch(words(cell)) for cell in column.filled)


def _holds_the_casting_date(column: Column, columns: list[Column]) -> bool:
    return column.holds_dates() and all(other.rank == Rank.POSSIBLE for other in having(columns, Field.CAST))


def _is_unconfirmed(column: Column, columns: list[Column]) -> bool:
    """A vague heading, which the cells or the other columns do not bear out."""
    if (column.field, column.rank) == (Field.VOLUME, Rank.LIKELY):
        return bool(having(columns, Field.TICKET))  # It may be the truck's.
    if (column.field, column.rank) == (Field.TESTED, Rank.POSSIBLE):
        return not column.holds_dates()
    if column.field is Field.SIDE:
        # It may be the wall's. With nothing else to give the size, a specimen that is no cube is refused.
        is_length = re.search(r"length|width|\b[lw]\b", words(column.label)) and not having(columns, Field.SIZE)
        is_specimens = is_length and any(_SPECIMEN_MM[0] <= (n or 0) <= _SPECIMEN_MM[1] for n in column.numbers())
        return not is_specimens and 2 * sum(map(_is_a_side, column.filled)) <= len(column.filled)
    if (column.field, column.rank) == (Field.PURPOSE, Rank.POSSIBLE):
        return not any(map(_names_a_specimen, column.filled))
    return False


def _is_a_side(cell: Cell) -> bool:
    try:
        return read_size(cell) is not None
    except Unreadable:
        return False


def _shown_by_cells(column: Column, columns: list[Column]) -> Field | None:
    """Ages or cube sizes under a heading such as "Test type" or "Specimen"."""
    of_cubes = column.field in (Field.PURPOSE, Field.CURING) or (
        column.field is Field.MARK and column.rank == Rank.LIKELY
    )
    if not column.filled or (column.known and not of_cubes):
        return None
    # A bare 150 mm under an unknown heading may be a slump.
    sizes = r"1[05]0 (mm )?(x 1[05]0.*|cubes?)" + ("|1[05]0 mm" if of_cubes else "")
    for field, pattern in ((Field.AGE, r"\d{1,3} (days?|天)"), (Field.SIZE, sizes)):
        if not having(columns, field) and all(re.fullmatch(pattern, words(cell)) for cell in column.filled):
            return field
    return None


def _is_specified(column: Column) -> bool:
    """Tests do not give the same few figures again and again."""
    return not column.position and len(column.filled) > 3 * len(set(column.filled))


def _is_beside(marks: Column, other: Column) -> bool:
    same_cube = other.position in (marks.position, None) and other.age in (marks.age, None)
    return other is not marks and other.field in (Field.STRENGTH, Field.LOAD) and same_cube and other.holds_numbers()


def _names_a_specimen(cell: Cell) -> bool:
    try:
        return read_purpose(cell) is True or words(cell) == "cube" or bool(curing.mentioned(cell))
    except Unreadable:
        return words(cell) != "core"


def _tell_cubes_apart(columns: list[Column]) -> None:
    figures = having(columns, Field.STRENGTH, Field.RESULT, Field.LOAD)
    if any(not foreign(words(column.label)) for column in figures if "mpa" in words(column.label)):
        for column in figures:
            if foreign(words(column.label)):
                column.field = Field.IGNORE  # The same cubes again, in another unit.
    if not figures:
        for column in having(columns, Field.MARK):
            if column.position and column.holds_numbers():
                column.field = Field.STRENGTH  # "Cube no. 1" and "Cube no. 2".
    for age in {column.age for column in having(columns, Field.STRENGTH)}:
        cubes = [column for column in having(columns, Field.STRENGTH) if column.age == age]
        worded = {column.position for column in cubes if column.rank == Rank.NAMED and column.position}
        bare = [column for column in cubes if column.rank == Rank.NAMED and not column.position]
        if len(bare) > 1 and len({column.label for column in bare}) == 1 and len(cubes) == 2 * len(bare):
            # "Cube 1", "Strength", "Cube 2", "Strength".
            for position, column in enumerate(bare, 1):
                column.position = position
                worded.add(position)
        placed = any(column.position for column in cubes)
        results = list(filter(_is_called_result, cubes))
        for column in cubes:
            if column.rank < Rank.NAMED and column.position in worded:
                column.field, column.rank = Field.MARK, Rank.NAMED  # "Cube A" beside "Strength A".
            elif not column.position and (placed or (column in results and len(results) == 1 < len(cubes))):
                column.field, column.rank = Field.RESULT, Rank.POSSIBLE
        cubes = [column for column in cubes if column.field is Field.STRENGTH]
        if len(cubes) == 3 and not cubes[2].position and _is_their_mean(*cubes):
            cubes.pop().field = Field.RESULT
        if len(cubes) > 1 and len({column.label for column in cubes}) == 1:
            for position, column in enumerate(cubes, 1):
                column.position = position


def _is_their_mean(*columns: Column) -> bool:
    rows = zip(*(column.numbers() for column in columns), strict=True)
    agree = [abs((a + b) / 2 - mean) <= ROUNDING / 2 for a, b, mean in rows if a and b and mean]
    return bool(agree) and all(agree)


def _give_way(columns: list[Column]) -> None:
    """Where a field can have one column only, the likeliest keeps it."""
    chosen = [column for column in having(columns, Field.STRENGTH) if column.rank == CHOSEN and column.may_comply]
    for column in having(columns, Field.STRENGTH):
        taken = any(not (other.position and column.position) or other.position == column.position for other in chosen)
        pair_is_chosen = len(chosen) > 1
        if column.rank < CHOSEN and column.may_comply and (taken or pair_is_chosen):
            column.field = Field.IGNORE
    for field in (Field.SAMPLE, Field.CAST, Field.TIME, Field.GRADE, Field.MIX, Field.SIZE, Field.POUR, Field.LOCATION):
        _keep_best(having(columns, field), all_of_rank=field in (Field.LOCATION, Field.SIZE, Field.CAST))
    for field in (Field.TICKET, Field.SLUMP, Field.REMARKS, Field.LABORATORY, Field.VOLUME):
        _keep_best(having(columns, field))
    for field in (Field.MARK, Field.AGE, Field.TESTED, Field.LOAD, Field.REPORT):
        _keep_best(having(columns, field), all_of_rank=True)
    # Beside a "Result", or a fuller column, an "Average" is that of several results.
    means = [column for column in having(columns, Field.RESULT) if column.may_comply]
    fullest = max((len(column.filled) for column in means), default=0)
    best = max(means, key=lambda c: (c.rank == CHOSEN, len(c.filled) == fullest, _is_called_result(c)), default=None)
    for column in means:
        if column is not best:
            column.field = Field.IGNORE


def _is_called_result(column: Column) -> bool:
    return re.search("result|結果", words(column.label)) is not None


def _keep_best(rivals: list[Column], all_of_rank: bool = False) -> None:
    def merit(column: Column) -> tuple[bool, int]:
        return column.rank == CHOSEN or bool(column.filled), column.rank

    best = max(rivals, key=merit, default=None)
    for column in rivals:
        if best and column is not best and not (all_of_rank and column.rank == best.rank):
            column.field = Field.IGNORE
