"""How one table is laid out: which columns belong to the sample, and which to each of its cubes."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from datetime import date
from functools import cached_property
from hashlib import sha256
from typing import NamedTuple

from cubes.importing.column_clues import read_the_cells
from cubes.importing.columns import CHOSEN, Column, having, settle
from cubes.importing.fields import Choices, Field
from cubes.importing.header import Heading
from cubes.importing.headings import Rank, size_in, words
from cubes.importing.marks import LONGEST_COUNTER, cast_in, joined
from cubes.importing.problems import Problem
from cubes.importing.titles import Titles
from cubes.importing.values import foreign, halves, three_specimens
from qcsite.core.reading.cells import fold, text
from qcsite.core.reading.dates import days_by_order, split_moment
from qcsite.core.reading.sheets import Row, column_letter
from qcsite.core.words import gettext as _


class Slot(NamedTuple):
    """The columns of one cube in a row."""

    figure: int
    is_load: bool
    stated_age: int | None  # From the heading.
    load: int | None
    mark: int | None
    age: int | None
    tested: int | None
    report: int | None
    due: int | None
    mass: int | None
    half: int | None = None  # Which of the two figures in its cell.
    sides: tuple[int, ...] = ()
    area: int | None = None
    density: int | None = None
    fracture: int | None = None

    @property
    def stands_alone(self) -> bool:
        others = {self.load, self.mark, self.age, self.tested, self.report, self.due, self.mass, self.half}
        return not (self.is_load or self.sides) and others | {self.area, self.density, self.fracture} == {None}


@dataclass
class Layout:
    sheet: str
    row: int  # Of the headings.
    signature: str  # Alike for any file with these headings.
    columns: list[Column]
    slots: list[Slot] = field(default_factory=list)
    result: Column | None = None
    result_slot: Slot | None = None  # Where the result stands with no cubes beside it.
    paired: bool = False  # A row is a whole sample.
    mapped: set[str] = field(default_factory=set)  # Which of the person's headings it has.
    dated_by_marks: bool = False  # Its marks are the project's, or hold their casting dates.

    @cached_property
    def sparse(self) -> set[int]:
        """A column that is blank more often than not is filled in only where its value changes."""
        return {column.index for column in self.columns if 2 * len(column.filled) <= len(column.cells)}

    @property
    def mark_index(self) -> int | None:
        """The column that names a row: its first cube's mark, or else its sample's number."""
        marks = [slot.mark for slot in (*self.slots, self.result_slot) if slot and slot.mark is not None]
        return marks[0] if marks else self.index(Field.SAMPLE)

    def marks(self) -> list[str]:
        """Of the first rows."""
        parts = having(self.columns, Field.MARK_PART) or [c for c in self.columns if c.index == self.mark_index]
        return list(filter(None, (joined(map(text, row)) for row in zip(*(c.cells for c in parts), strict=True))))

    def column(self, wanted: Field) -> Column | None:
        return next(iter(having(self.columns, wanted)), None)

    def index(self, wanted: Field) -> int | None:
        return column.index if (column := self.column(wanted)) else None

    @property
    def size(self) -> int | None:
        return size_in(" ".join(words(column.label) for column in having(self.columns, Field.STRENGTH, Field.RESULT)))

    @property
    def has_figures(self) -> bool:
        return bool(self.slots or self.result)

    def problem(self, titles: Titles) -> Problem | None:
        """Why no row of the table can be read, if so."""
        figures = having(self.columns, Field.STRENGTH, Field.RESULT, Field.LOAD)
        for column in figures or self.columns:
            if why := foreign(words(column.label)):
                return self._at(column, why)
            if column.field is Field.RESULT and re.search(r"\bof (3|three)\b|三[個件塊]", words(column.label)):
                return self._at(column, three_specimens())
        for column in self.columns:
            names_specimens = column.rank < CHOSEN and (column.field is Field.MARK or not column.known)
            if names_specimens and "cyl" in words(column.label) and (why := foreign(words(column.label))):
                return self._at(column, why)
            is_round = re.fullmatch(r"((specimen|mean|average) )?(diameter|dia|直徑)( mm)?", words(column.label))
            if is_round and column.rank < CHOSEN and any(50 <= (n or 0) <= 160 for n in column.numbers()):
                return self._at(column, foreign("cylinder") or "")
        in_mpa = any("mpa" in words(column.label) for column in figures)
        if titles.foreign and not (in_mpa and titles.foreign != foreign("cylinder")):
            return Problem(titles.foreign, self.sheet, self.row)
        if not self.has_figures:
            return Problem(_("No column of strengths was recognised. Say which it is."), self.sheet, self.row)
        dates = having(self.columns, Field.CAST)
        if not dates and titles.cast == "" and not self.dated_by_marks:
            return Problem(_("No column of casting dates was recognised. Say which it is."), self.sheet, self.row)
        if len(dates) > 1 and dates[0].cells != dates[1].cells:
            message = _("Two columns could be the casting date. Say which it is, or give each table its own sheet.")
            return self._at(dates[1], message)
        return self._doubtful_figures()

    def _doubtful_figures(self) -> Problem | None:
        cubes = [column for column in having(self.columns, Field.STRENGTH) if column.may_comply]
        rivals = [column for column in cubes if not column.position]
        if len(rivals) > 1 and len({(c.label, c.rank == CHOSEN) for c in rivals}) > 1 and rivals[1].rank < CHOSEN:
            message = _("This column and “%(other)s” could both be the strength. Say which it is.")
            return self._at(rivals[1], message % {"other": rivals[0].label})
        if len(cubes) == 1 and cubes[0].position and not self.paired:
            return self._at(cubes[0], _("Only one cube of the pair was recognised. Say which column has the other."))
        return None

    def _at(self, column: Column, message: str) -> Problem:
        return Problem(message, self.sheet, self.row, column.index, column.label)


def lay_out(sheet: str, row: int, headings: Sequence[Heading], rows: Sequence[Row], choices: Choices) -> Layout:
    labels = "|".join(words(heading.label) for heading in headings).rstrip("|")
    signature = sha256((labels or str(max((len(cells) for _n, cells in rows), default=0))).encode()).hexdigest()[:16]
    chosen, mapped = dict(choices.columns.get(signature, {})), set()
    for wanted, name in choices.headings:
        if (index := _named(name, headings, chosen, rows)) is not None:
            chosen[index] = wanted
            mapped.add(name)
    columns = settle(headings, rows, chosen)
    read_the_cells(columns)
    layout = Layout(sheet, row, signature, columns, mapped=mapped)

    strengths, loads = having(columns, Field.STRENGTH), having(columns, Field.LOAD)
    means = having(columns, Field.RESULT)
    layout.result = next((column for column in means if column.may_comply), None)
    if len(loads) > len(strengths) and not any(column.position for column in strengths):
        # Two loads and one strength: that strength is their mean.
        for column in strengths:
            column.field = Field.RESULT
        layout.result = layout.result or next((column for column in strengths if column.may_comply), None)
        strengths = []
    figures = strengths or loads
    # An early mean given without its cubes still serves as a warning, as one cube.
    figures += [c for c in means if not c.may_comply and all(c.age != other.age for other in figures)]
    counting = sum(column.may_comply for column in figures)
    if layout.result and not counting:
        if layout.result.rank == Rank.LIKELY:  # "Result" may be each cube's, or the pair's: the rows will tell.
            figures, layout.result = [*figures, layout.result], None
        else:
            layout.result_slot = _slot(layout.result, [*figures, layout.result], columns)
    layout.paired = counting > 1 or layout.result_slot is not None
    layout.slots = [_slot(column, figures, columns) for column in sorted(figures, key=lambda column: column.index)]
    if counting <= 1 and not layout.result_slot:
        doubled = {column.index for column in figures if _holds_pairs(column, layout)}
        layout.paired = any(column.may_comply for column in figures if column.index in doubled)
        if layout.paired:
            layout.slots = [
                slot._replace(half=half, mass=None, sides=(), area=None, density=None)
                for slot in layout.slots
                for half in ((0, 1) if slot.figure in doubled else (None,))
            ]
    _date_by_marks(layout, choices)
    return layout


def _date_by_marks(layout: Layout, choices: Choices) -> None:
    """In a listing of marks, a bare "Date" that is later than each mark's own is the day of the test."""

    def cast(mark: str) -> date | None:
        known = choices.marks.get(mark.upper()) if len(mark) > LONGEST_COUNTER or not column else None
        return known.cast if known else cast_in(mark)

    column, marks = layout.column(Field.CAST), layout.marks()
    layout.dated_by_marks = any(map(cast, marks))
    if not column or column.rank != Rank.POSSIBLE or layout.column(Field.TESTED) or len(marks) != len(column.cells):
        return
    days = [days_by_order(split_moment(cell)[0]).values() for cell in column.cells]
    rows = [(day, written) for mark, written in zip(marks, days, strict=True) if (day := cast(mark))]
    if 2 * len(rows) > len(marks) and all(
        written and day not in written and max(written) > day for day, written in rows
    ):
        column.field, column.by_cells = Field.TESTED, True
        layout.slots = [slot._replace(tested=column.index) for slot in layout.slots]
        layout.result_slot = layout.result_slot and layout.result_slot._replace(tested=column.index)


def _holds_pairs(column: Column, layout: Layout) -> bool:
    """55.5 / 56.5, as against a grade such as 45/20."""
    pairs = [cell for cell in column.filled if halves(cell)[1] != ""]
    could_be_grades = not layout.column(Field.GRADE) and not any("." in fold(cell) for cell in pairs)
    return 2 * len(pairs) > len(column.filled) and not could_be_grades and not layout.column(Field.LOAD)


def _named(name: str, headings: Sequence[Heading], taken: dict[int, Field], rows: Sequence[Row]) -> int | None:
    """A column by its whole heading, one row of its heading, or its letter."""
    wanted = fold(name)
    free = [(index, heading) for index, heading in enumerate(headings) if index not in taken]
    width = max([len(headings), *(len(cells) for _number, cells in rows)])
    found = (
        [index for index, heading in free if fold(heading.label) == wanted]
        or [index for index, heading in free if wanted in map(fold, heading.parts)]
        or [index for index, heading in free if words(heading.label) == words(name) != ""]
        or [index for index in range(width) if column_letter(index) == name]
    )
    return found[0] if found else None


def _slot(figure: Column, figures: list[Column], columns: list[Column]) -> Slot:
    def beside(wanted: Field) -> int | None:
        return companion(figure, figures, having(columns, wanted))

    is_load = figure.field is Field.LOAD
    load = None if is_load else beside(Field.LOAD)
    if load is not None and len(having(columns, Field.LOAD)) < len(figures):
        load = load if next(c for c in columns if c.index == load).age == figure.age is not None else None
    mark, age, tested, report = map(beside, (Field.MARK, Field.AGE, Field.TESTED, Field.REPORT))
    due = beside(Field.DUE) if figure.age is None else None
    if parts := having(columns, Field.MARK_PART):
        mark = parts[0].index  # The parts are joined in this cell.
    slot = Slot(figure.index, is_load, figure.age, load, mark, age, tested, report, due, None)
    if figure.field is Field.RESULT and figure.rank > Rank.LIKELY:
        return slot

    def own(wanted: Field) -> int | None:
        found = having(columns, wanted)
        if len(found) != len(figures):  # Then only a heading can say whose each is.
            found = [c for c in found if c.position and (c.position, c.age) == (figure.position, figure.age)]
        return companion(figure, figures, found)

    mass, area, density, fracture = map(own, (Field.MASS, Field.AREA, Field.DENSITY, Field.FRACTURE))
    sides = _sides(figure, figures, having(columns, Field.SIDE) or having(columns, Field.SIZE))
    return slot._replace(mass=mass, area=area, density=density, fracture=fracture, sides=sides)


def _sides(figure: Column, figures: list[Column], columns: list[Column]) -> tuple[int, ...]:
    """The columns of this cube's own measured sides."""
    columns = [column for column in columns if not re.search("nominal|標[稱称]|公[稱称]", words(column.label))]
    # The first two are taken for the loaded face, so a height goes last.
    heights_last = sorted(columns, key=lambda column: bool(re.search(r"height|\bh\b|高", words(column.label))))
    if len(figures) == 1:
        return tuple(column.index for column in heights_last)
    if named := [c.index for c in heights_last if c.position and (c.position, c.age) == (figure.position, figure.age)]:
        return tuple(named)
    # The same headings again for each cube.
    each, rest = divmod(len(columns), len(figures))
    if rest or len({column.label for column in columns}) != each:
        return ()
    nth = sorted(column.index for column in figures).index(figure.index)
    return tuple(column.index for column in columns[nth * each : (nth + 1) * each])


def companion(figure: Column, figures: list[Column], candidates: list[Column]) -> int | None:
    """Of several columns of marks, ages or dates, the one that belongs to this figure."""
    fitting = [c for c in candidates if c.age in (None, figure.age) or (figure.age is None and c.may_comply)]
    fitting = [c for c in fitting if c.position in (None, figure.position) or figure.position is None]
    fitting = [c for c in fitting if c.age is not None] or fitting
    fitting = [c for c in fitting if c.position] or fitting
    if len(fitting) < 2:
        return fitting[0].index if fitting else None
    peers = sorted(c.index for c in figures if fitting[0].age is None or c.age == figure.age)
    if fitting[0].position:
        peers = [c.index for c in figures if c.index in peers and c.position == figure.position]
    if len(peers) == len(fitting) and figure.index in peers:
        return fitting[peers.index(figure.index)].index
    if fitting[0].index < min(c.index for c in figures):
        return max(c.index for c in fitting if c.index < figure.index)
    return next((c.index for c in fitting if c.index > figure.index), fitting[-1].index)
