"""Puts a table's rows together into samples, where each row has one figure."""

from collections import Counter, defaultdict
from dataclasses import replace
from itertools import pairwise

from cubes.importing.columns import CHOSEN, having
from cubes.importing.extra_rows import with_extras_joined
from cubes.importing.fields import Field
from cubes.importing.headings import Rank
from cubes.importing.marks import Stem, lettered_stem, split_marks, stem_for
from cubes.importing.register import FileSample, Problem, Register
from cubes.importing.table import Table
from cubes.importing.values import three_specimens
from qcsite.core.words import gettext as _


def samples_of(table: Table, register: Register) -> list[FileSample]:
    samples = _put_together(table, register)
    # Under a bare "No." or a laboratory's "Ref", each row has a number of its own, whatever its sample.
    names = having(table.layout.columns, Field.SAMPLE, Field.MARK, Field.MARK_PART)
    is_vague = len(names) == 1 and names[0].rank < (Rank.NAMED if names[0].field is Field.SAMPLE else Rank.LIKELY)
    if is_vague and not names[0].by_cells and len({sample.number for sample in samples}) == len(table.lines):
        return with_extras_joined(samples, numbers_count_rows=True)
    return samples


def _put_together(table: Table, register: Register) -> list[FileSample]:
    if table.layout.paired:
        marked = any(slot.mark is not None for slot in table.layout.slots)
        return _with_marks_shared_out(table.lines) if marked else table.lines
    return _Listing(table, register).samples()


def _with_marks_shared_out(lines: list[FileSample]) -> list[FileSample]:
    """One cell may hold the marks of both cubes, or stand for the sample's number."""
    for line in lines:
        marks = [cube.mark for cube in line.cubes]
        if not any(marks):
            continue
        pair = [index for index, cube in enumerate(line.cubes) if cube.compliance]
        own = [marks[index] for index in pair if marks[index]] or [next(filter(None, marks))]
        number, shares = split_marks(", ".join(dict.fromkeys(own)))
        line.number = line.number or number
        if len(set(marks)) < len(marks) or len(marks) == 1:
            places = range(len(marks)) if len(shares) == len(marks) else pair if len(shares) == len(pair) else []
            share = dict(zip(places, shares, strict=False))
            line.cubes = [
                cube._replace(mark=share.get(index, "" if marks.count(cube.mark) > 1 or len(marks) == 1 else cube.mark))
                for index, cube in enumerate(line.cubes)
            ]
    return lines


def _mark(line: FileSample) -> str:
    for cube in line.cubes:
        if cube.mark:
            return cube.mark
    return ""


def _counting(lines: list[FileSample]) -> int:
    return sum(cube.compliance for line in lines for cube in line.cubes)


def _are_only_positions(marks: list[str]) -> bool:
    """A lone "A" or "1" is no mark."""
    return all(len(mark) < 2 for mark in marks) and any(mark.isalpha() or marks.count(mark) > 1 for mark in marks[:9])


def _mostly_shared(names: int, rows: int) -> bool:
    """Whether so few names mean that most rows share theirs with another."""
    return 3 * names <= 2 * rows


class _Listing:
    """A row is one cube, or the result of a sample whose cubes are not given. How the rows repeat tells which."""

    def __init__(self, table: Table, register: Register) -> None:
        self.table, self.lines, self.register = table, table.lines, register
        layout = table.layout
        figures = {slot.figure for slot in layout.slots if slot.stated_age is None or len(layout.slots) == 1}
        columns = [column for column in layout.columns if column.index in figures]
        self.called_result = any(column.field is Field.RESULT for column in columns)
        self.surely_cubes = (
            table.reader.recorded
            or table.figures.certificate
            or any(
                (column.rank == CHOSEN and column.field is Field.STRENGTH) or column.field is Field.LOAD
                for column in layout.columns
            )
        )

    def samples(self) -> list[FileSample]:
        marked = self._number_by_marks()
        if not self.table.reader.recorded or self.table.layout.column(Field.SAMPLE):
            self._number_following_rows()
        groups: dict[object, list[FileSample]] = defaultdict(list)
        for line in self.lines:
            place = (line.pour, line.location, line.ticket, line.time) if not line.number else None
            groups[line.number, line.cast, line.mix, line.size, place].append(line)
        if not marked and not self._rows_are_cubes(list(groups.values())):
            return self._as_results()
        samples = []
        for group in groups.values():
            samples += [_together(group)] if group[0].number else self._in_twos(group)
        return samples

    def _number_by_marks(self) -> bool:
        """Whether the marks, or sample numbers written as marks, name each cube's sample."""
        if not any(map(_mark, self.lines)) and not self._take_numbers_as_marks():
            return False
        marks = [_mark(line) for line in self.lines]
        if _are_only_positions(marks):
            self._number_following_rows()
            for line in self.lines:
                line.cubes = [cube._replace(mark="") for cube in line.cubes]
            return True
        stem = self._stem_of(marks)
        if self._numbers_count_rows(stem):
            for line in self.lines:
                line.number = ""
        if stem:
            self._number_by_stems(stem)
        elif not any(line.number for line in self.lines) and _mostly_shared(len(set(marks) - {""}), len(marks)):
            for mark, line in zip(marks, self.lines, strict=True):  # Both cubes bear their sample's number.
                line.number, line.cubes = mark, [cube._replace(mark="") for cube in line.cubes]
        return stem is not None

    def _take_numbers_as_marks(self) -> bool:
        """S1A and S1B under "Sample" are two cubes of S1."""
        numbers = [line.number for line in self.lines if line.number]
        if not _mostly_shared(len(set(map(lettered_stem, numbers))), len(set(numbers))) or stem_for(numbers) is None:
            return False
        for line in self.lines:
            line.cubes, line.number = [cube._replace(mark=line.number) for cube in line.cubes], ""
        return True

    def _stem_of(self, marks: list[str]) -> Stem | None:
        """None for serial numbers, such as 45D-1, 45D-2 and so on, each of another day."""
        stem = stem_for(marks)
        lettered = any(mark[-1:].isalpha() for mark in marks)
        return stem if stem and (lettered or _mostly_shared(self._samples_by(stem), len(marks))) else None

    def _samples_by(self, stem: Stem) -> int:
        return len({(stem(_mark(line)), line.cast) for line in self.lines})

    def _numbers_count_rows(self, stem: Stem | None) -> bool:
        """Whether the column taken for sample numbers only numbers the rows."""
        column = self.table.layout.column(Field.SAMPLE)
        numbers = [line.number for line in self.lines]
        each_its_own = all(numbers) and len(set(numbers)) == len(numbers)
        if column is None or not each_its_own:
            return False
        return self._samples_by(stem) < len(numbers) if stem else column.rank < Rank.NAMED

    def _number_by_stems(self, stem: Stem) -> None:
        taken = {stem(_mark(line)): line.number for line in self.lines if _mark(line) and line.number}
        for line in self.lines:
            line.number = line.number or taken.get(stem(_mark(line))) or stem(_mark(line))

    def _number_following_rows(self) -> None:
        """A sample's number may stand on its first row only."""
        blank = sum(not line.number for line in self.lines)
        for above, line in pairwise(self.lines):
            follows = line.row in self.table.undated or 3 * blank >= len(self.lines)
            if not line.number and follows and (line.cast, line.mix) == (above.cast, above.mix):
                line.number = above.number

    def _rows_are_cubes(self, groups: list[list[FileSample]]) -> bool:
        sizes = Counter(_counting(group) for group in groups)
        del sizes[0]
        several = sum(count for size, count in sizes.items() if size > 1)
        if self.surely_cubes or not sizes:
            return True
        if any(group[0].number for group in groups):
            return 2 * several > sizes.total() and not (self.called_result and several == 1)
        if any(map(_mark, self.lines)):
            return 2 * several > sizes.total()
        in_twos = all(size % 2 == 0 for size in sizes)
        return not self.called_result and (in_twos or (bool(self.table.undated) and set(sizes) == {3}))

    def _as_results(self) -> list[FileSample]:
        if not self.called_result and any(line.pair for line in self.lines):
            sentence = _("Each row has one strength, which is taken as a sample's result: the mean of its two cubes.")
            self.register.note(sentence, self.table.layout.sheet)
        for line in self.lines:
            line.number = line.number or _mark(line)
            line.stated = next(iter(line.pair), None)
            line.cubes = [
                cube._replace(mark="", strength=None if cube.compliance else cube.strength) for cube in line.cubes
            ]
        return self.lines

    def _in_twos(self, group: list[FileSample]) -> list[FileSample]:
        """Cubes of one day, mix and place with nothing else to pair them by."""
        counting = [line for line in group if _counting([line])]
        if len(counting) > 1 and len(counting) % 2:
            odd = _("These %(count)d cubes of one pour cannot be put in pairs. Give each a sample number.")
            message = three_specimens() if len(counting) == 3 else odd % {"count": len(counting)}
            self.register.refuse(Problem(message, group[0].sheet, group[0].row))
            return []
        self.register.note(
            _("Nothing says which cubes are of one sample, so they are paired in the order of their rows.")
        )
        sets = [counting[index : index + 2] for index in range(0, len(counting), 2)] or [[]]
        extra = [line for line in group if not _counting([line])]
        for index, line in enumerate(extra):
            sets[index * len(sets) // len(extra)].append(line)
        return [_together(sorted(lines, key=lambda line: line.row)) for lines in sets]


def _together(lines: list[FileSample]) -> FileSample:
    cubes = [*lines[0].cubes, *(cube for line in lines[1:] for cube in line.placed_cubes())]
    # A marked cube that is listed twice is still one cube.
    distinct = list(
        {(cube.mark or index, cube.compliance, cube.strength): cube for index, cube in enumerate(cubes)}.values()
    )
    return replace(
        lines[0],
        cubes=distinct,
        stated=None if any(line.pair for line in lines) else next((line.stated for line in lines if line.stated), None),
        time=next((line.time for line in lines if line.time), None),
        remarks="; ".join(dict.fromkeys(line.remarks for line in lines if line.remarks)),
    )
