"""Follows reports from page to page, and gives each row the details of its own report and of no other."""

import re
from collections import Counter
from functools import lru_cache

from cubes.importing import curing
from cubes.importing.certificates.contents import Block, Contents
from cubes.importing.certificates.details import HEADINGS, Detail
from cubes.importing.certificates.findings import ReadPage, ReadRow, Report
from cubes.importing.certificates.tables import Row, Table
from cubes.importing.certificates.vocabulary import field_of, has_colon, rank_of
from cubes.importing.fields import Field
from cubes.importing.grades import grade_named_by
from cubes.importing.titles import Titles
from qcsite.core.reading.cells import fold
from qcsite.core.words import gettext as _

Details = dict[Field, str]

_DECISIVE = (Field.CAST, Field.TESTED, Field.AGE, Field.GRADE, Field.MIX)
_REVISED = re.compile(r"(rev(ision)?\.? ?|[-/ (]r|amd\.? ?)0?[1-9]\)?$|\((amended|revised)\)$", re.I)
_REVISION = re.compile(r"(report )?(rev(ision)?|amendment)\.?( no\.?)?")
_GRADE_IN_TEXT = re.compile(r"(?:\bC|\b[Gg]rade ?)([2-9][05]|100)(?![\d.])")
_OF_THE_CUBES = re.compile(
    r"grade|concrete|cube|specimen|strength|result|[級级]|混凝土|立方|[試试][件塊块磚]|[強强]度|[結结]果"
)
_NOTE = re.compile(r"(?:\bnote|[註注]) ?\(?(\d)\)?$", re.I)


class Reports:
    def __init__(self) -> None:
        self.all: list[Report] = []
        self.report = Report()
        self._details: Details = {}
        self._titles: tuple[str, ...] = ()
        self._below: set[Field] = set()  # Details that this report prints under their table.

    def add(self, page: ReadPage, contents: Contents) -> None:
        blocks = [_details_of(block, page) for block in contents.blocks]
        for block, details in zip(contents.blocks[: len(contents.rows)], blocks, strict=False):
            details |= _in_subtitles(block) | details
        numbers = [details[Field.REPORT] for details in blocks if Field.REPORT in details]
        # At the foot of a page is its own number, unless a new report starts there and runs on.
        runs_on = Field.REPORT in blocks[-1] and Field.CAST in blocks[-1] and not blocks[0] and self._details
        if len(set(numbers)) == 1 and not runs_on and not any(Field.REPORT in details for details in blocks[1:-1]):
            blocks[0][Field.REPORT] = numbers[0]
        if not self._goes_on(page, blocks[0]):
            self._start(blocks[0].get(Field.REPORT, ""))
        self.report.pages.append(page)
        is_one_report = len(set(numbers)) < 2 and numbers[:1] in ([], [self.report.number])
        if is_one_report and contents.rows:
            self._below |= blocks[-1].keys() - blocks[0].keys() - self._details.keys()
        footer = _titles_of(contents.blocks[-1]) if is_one_report and contents.rows else ()
        for index, (block, details) in enumerate(zip(contents.blocks, blocks, strict=True)):
            if details.get(Field.REPORT, self.report.number) != self.report.number and index:
                self._start(details[Field.REPORT])
                self.report.pages.append(page)
            self.report.revised |= any(map(_is_revision, block.details))
            if index < len(contents.rows):
                self._doubt_what_is_carried(page, block, details, contents.rows[index][0])
            self._details |= {field: value for field, value in details.items() if field not in self._below}
            if index < len(contents.rows) or not contents.rows or not is_one_report:
                self._titles = tuple(dict.fromkeys([*self._titles, *_titles_of(block)]))
            if index < len(contents.rows):
                under = {f: v for later in blocks[:index:-1] for f, v in later.items() if f in self._below}
                self._add_row(page, *contents.rows[index], self._details | under, footer, contents.notes)

    def _doubt_what_is_carried(self, page: ReadPage, block: Block, own: Details, table: Table) -> None:
        """A detail serves the rest of its report, unless the lines over later cubes suggest that it no longer does."""
        carried = {f: value for f, value in self._details.items() if f not in own and not table.has(f)}
        said = " ".join(line.text for line in block.lines)
        doubted = []
        if grade := grade_named_by(carried.get(Field.GRADE, "")):
            others = {int(number) for number in _GRADE_IN_TEXT.findall(said)} - {grade.strength}
            doubted += [Field.GRADE] if others else []
        is_another_sample = own.get(Field.CAST, self._details.get(Field.CAST)) != self._details.get(Field.CAST)
        if is_another_sample and curing.stated(carried.get(Field.CURING, "")) in ("other", "unknown"):
            doubted.append(Field.CURING)
        for field in doubted:
            message = _("“%(value)s” is given for earlier cubes, and may not be true of those under this line.")
            page.doubt(f"carried-{field}", message % {"value": carried[field]}, said[:200])

    def _goes_on(self, page: ReadPage, heading: Details) -> bool:
        if not self.all or page.statements.page == 1:
            return False
        if Field.REPORT in heading:
            return heading[Field.REPORT] == self.report.number
        last = self.report.pages[-1]
        if page.statements.page:
            return (
                last.statements.page or 0
            ) + 1 == page.statements.page and last.statements.pages == page.statements.pages
        return last.document is page.document and not heading.keys() & {*_DECISIVE}

    def _start(self, number: str) -> None:
        self.report = Report(number, revised=_REVISED.search(number) is not None)
        self.all.append(self.report)
        self._details, self._titles, self._below = {}, (), set()

    def _add_row(
        self, page: ReadPage, table: Table, row: Row, details: Details, footer: tuple[str, ...], notes: dict[str, str]
    ) -> None:
        added = {HEADINGS[f]: _as_column(f, details[f]) for f in HEADINGS if f in details and _lacks(table, f)}
        cells = [_with_note(cell, notes) for cell in row.cells]
        titles = tuple(dict.fromkeys([*self._titles, *footer]))
        headings = [*table.headings, *added]
        page.rows.append(
            ReadRow(page, len(page.rows) + 1, self.report, headings, [*cells, *added.values()], len(cells), titles)
        )

    def name_missing_pages(self) -> None:
        """A report's pages may have come as several photos, in any order."""
        numbered: dict[object, list[ReadPage]] = {}
        for report in self.all:
            pages = [page for page in report.pages if page.statements.pages]
            numbered.setdefault(report.number or report, []).extend(pages)
        for name, pages in numbered.items():
            for total in {page.statements.pages or 0 for page in pages}:
                mine = [page for page in pages if page.statements.pages == total]
                seen = {page.statements.page for page in mine} | self._of_whole_file(mine[0], total)
                if missing := [str(number) for number in range(1, total + 1) if number not in seen]:
                    values = {"number": name if isinstance(name, str) else "", "missing": ", ".join(missing)}
                    message = _("Report %(number)s lacks page %(missing)s of %(total)d. Ask for the whole report.")
                    mine[0].doubt("missing", " ".join((message % {**values, "total": total}).split()))

    def _of_whole_file(self, page: ReadPage, total: int) -> set[int | None]:
        """Some laboratories number the pages of a whole batch of reports."""
        pages = {other for report in self.all for other in report.pages if other.document is page.document}
        counts = Counter(other.statements.page for other in pages if other.statements.pages == total)
        of_batch = {other.statements.pages for other in pages} <= {total, None} and max(counts.values()) == 1
        in_order = all(other.statements.page in (other.number, None) for other in pages)
        return set(counts) if of_batch and in_order else set()


def _details_of(block: Block, page: ReadPage) -> Details:
    best: dict[Field, Detail] = {}
    for detail in block.details:
        field = Field.SIZE if detail.field is Field.SIDE else detail.field
        if field is None or field not in HEADINGS:
            continue
        rival = best.setdefault(field, detail)
        if rank_of(detail.label) > rank_of(rival.label):
            best[field] = detail
        elif field in _DECISIVE and detail.label == rival.label and detail.value != rival.value:
            message = _("The page gives both “%(one)s” and “%(other)s” for the same cubes. The first is used.")
            page.doubt(field, message % {"one": rival.value, "other": detail.value}, detail.label)
    return {field: detail.value for field, detail in best.items()}


def _in_subtitles(block: Block) -> Details:
    """ "Grade 60 concrete" or "7-day results", over a table, outranks what an earlier table was given."""
    found: Details = {}
    known = {line for detail in block.details if detail.field for line in detail.lines}
    for line in (line for line in block.lines if line not in known and _OF_THE_CUBES.search(fold(line.text))):
        said = Titles().after([[line.text]])
        found |= {field: str(value) for field, value in ((Field.GRADE, said.grade), (Field.AGE, said.age)) if value}
    return found


def _is_revision(detail: Detail) -> bool:
    return bool(_REVISION.fullmatch(fold(detail.label)) and re.fullmatch(r"r?0?[1-9]", fold(detail.value)))


def _titles_of(block: Block) -> tuple[str, ...]:
    """Only those that say something of the cubes, such as their size, their curing, or that they are cylinders."""
    known = {line for detail in block.details for line in detail.lines}
    texts = [
        phrase.text for line in block.lines if line not in known and not has_colon(line.text) for phrase in line.phrases
    ]
    texts += [f"{d.label}: {d.value}" for d in block.details if field_of(d.label) in (None, Field.SAMPLE, Field.MARK)]
    texts += [d.label for d in block.details if len(d.label.split()) > 4 or field_of(d.label) is Field.REPORT]
    texts += [detail.value for detail in block.details if detail.field is Field.REMARKS]
    texts += [line.text.partition(":")[0] for line in block.lines[:4] if has_colon(line.text) and line not in known]
    return tuple(filter(_is_telling, texts))


@lru_cache(maxsize=1024)
def _is_telling(text: str) -> bool:
    said = Titles().after([[text]])
    # A bare "150 mm" may be a slump, and a bare "7 days" the time allowed for payment.
    of_cubes = (said.size or said.age) and re.search(
        r"cube|specimen|strength|立方|[試试][件塊块磚]|[強强]度", fold(text)
    )
    names_grade = said.grade and re.search(r"grade|concrete|[級级]|混凝土", fold(text))
    return bool(said.foreign or said.curing or said.grout or of_cubes or names_grade)


def _lacks(table: Table, field: Field) -> bool:
    if field is Field.SAMPLE and table.has(Field.MARK):
        # One number above several samples is the laboratory's own, for the batch.
        marks = [i for i, heading in enumerate(table.headings) if field_of(heading) is Field.MARK]
        return not table.has(field) and all(len(row.cells[i]) < 2 for row in table.rows for i in marks)
    return not table.has(field)


def _as_column(field: Field, value: str) -> str:
    """A nominal size must not pass for measured sides."""
    nominal = re.fullmatch(r"(1[05]0) ?(mm)?( ?[x×*] ?\1 ?(mm)?)*( cubes?)?", fold(value))
    return f"{nominal[1]} mm" if field is Field.SIZE and nominal else value


def _with_note(cell: str, notes: dict[str, str]) -> str:
    found = _NOTE.search(cell) if notes else None
    return f"{cell}: {notes[found[1]]}" if found and found[1] in notes and not cell[0].isdigit() else cell
