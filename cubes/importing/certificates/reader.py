"""Reads certificates as a register, and sees that each row is read, refused or left out in plain view."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, fields
from decimal import Decimal
from itertools import combinations

from cubes.importing.certificates.documents import Document
from cubes.importing.certificates.findings import ReadPage, ReadRow
from cubes.importing.certificates.sheets import CertificateSheet, sheets_of
from cubes.importing.certificates.upload import Recogniser, pages_of, recognise_now
from cubes.importing.certificates.vocabulary import has_digit
from cubes.importing.fields import Choices, Field
from cubes.importing.problems import Problem
from cubes.importing.register import FileCube, FileSample, Register
from cubes.rules.strength import from_load
from qcsite.core.reading.sheets import Sheet
from qcsite.core.refusal import Refusal
from qcsite.core.words import gettext as _

# Policy. A misread last digit would pass the row's own check, so a scan must do better than that.
_SCAN_TOLERANCE = Decimal("0.1")
_HALF = Decimal("0.5")


@dataclass
class Certificates(Register):
    pages: list[ReadPage] = field(default_factory=list)
    rows: dict[int, ReadRow] = field(default_factory=dict)  # By the number that each has in its sheet.
    open_keys: list[str] = field(default_factory=list)  # Of what stops the import, and could be set aside.

    def row_of(self, sample: FileSample, cube: FileCube | None = None) -> ReadRow:
        return self.rows[sample.source(cube)[1] if cube else sample.row]

    def sound(self) -> Register:
        try:
            return super().sound()
        except Refusal as refusal:
            if not self.open_keys or not self.samples:
                raise
            flags = " ".join(f"--set-aside {key}" for key in self.open_keys[:5])
            raise Refusal(f"{refusal.message} " + _("To go on regardless, use %(flags)s.") % {"flags": flags}) from None


def read_certificates(
    documents: Sequence[Document],
    choices: Choices,
    read_tables: Callable[[list[Sheet], Choices], Register],
    recognise: Recogniser | None = None,
) -> Certificates:
    pages = pages_of(documents, recognise or recognise_now, choices.set_aside)
    rows = [row for page in pages for row in page.rows]
    for row in rows:
        row.left_out = row.page.left_out or row.key in choices.set_aside
        if row.page.scanned and len(cells := choices.confirmed.get(row.key, ())) == len(row.cells):
            row.cells, row.confirmed, row.problems = list(cells), True, []
    _spell_mixes_alike(rows)
    _supersede([row for row in rows if not row.left_out])
    sheets = sheets_of([row for row in rows if not (row.left_out or row.superseded or row.problems)])
    read = read_tables([*sheets], choices) if sheets else Register()
    register = Certificates(**{one.name: getattr(read, one.name) for one in fields(read)}, pages=pages)
    for sample in register.samples:
        sample.cubes = sample.placed_cubes()
    register.rows = {number: row for sheet in sheets for number, row in sheet.read.items()}
    for row in rows:
        for message in () if row.left_out else row.problems:
            row.needs_confirming = row.page.scanned
            _refuse(register, row.key, Problem(message, row.where))
    _place_problems(register, sheets)
    _account_for_rows(register, choices)
    _account_for_pages(register, choices)
    if not register.samples and not register.problems:
        register.refuse(Problem(_("No table of cube results was found in this file.")))
    return register


def _refuse(register: Certificates, key: str, problem: Problem) -> None:
    register.refuse(problem)
    register.open_keys.append(key)


def _spell_mixes_alike(rows: list[ReadRow]) -> None:
    """A space that a scan lost or gained must not part one mix's series in two."""
    spellings: dict[str, str] = {}
    for row in sorted(rows, key=lambda row: row.page.scanned):
        if mix := row.cell(Field.MIX):
            first = spellings.setdefault(mix.replace(" ", ""), mix)
            row.cells[row.cells.index(mix)] = first if row.page.scanned else mix


def _supersede(rows: list[ReadRow]) -> None:
    """Where a report comes with its amendment, the amendment's rows stand."""
    by_mark = defaultdict(list)
    for row in rows if any(row.report.amended for row in rows) else ():
        by_mark[row.cell(Field.MARK).upper() or row.cell(Field.SAMPLE).upper()].append(row)
    for mark, alike in by_mark.items():
        for new in alike if mark else ():
            for old in alike:
                named = old.report.number and old.report.number == new.report.supersedes != new.report.number
                related = new.report.number.startswith(old.report.number) and not old.report.amended
                if new.report.amended and old.report is not new.report and (named or related):
                    old.superseded, new.replaces = True, old


def _place_problems(register: Certificates, sheets: list[CertificateSheet]) -> None:
    for problem in register.problems:
        if row := register.rows.get(problem.row or 0):
            row.problems.append(problem.message)
            row.needs_confirming = row.page.scanned
            register.open_keys.append(row.key)
        for sheet in sheets:
            if sheet.first <= (problem.row or 0) < min(sheet.read):
                for page in dict.fromkeys(row.page for row in sheet.read.values()):
                    page.problems.append(problem.message)
                    register.open_keys.append(page.key)


def _account_for_rows(register: Certificates, choices: Choices) -> None:
    cubes: dict[ReadRow, list[tuple[FileSample, FileCube]]] = defaultdict(list)
    for sample in register.samples:
        for cube in sample.cubes:
            cubes[register.row_of(sample, cube)].append((sample, cube))
    read = {tuple(row.cells[: row.printed]) for row in cubes}
    had_problems = bool(register.problems)
    for row in register.rows.values():
        if row.replaces:
            sentence = _("An amended report came with the report that it amends, and its figures are used.")
            register.note(sentence, row.where)
        if row.problems or row.page.problems:
            continue
        if row in cubes:
            if (
                row.page.scanned
                and not row.confirmed
                and (why := _unproved(cubes[row], row.page, choices, not had_problems))
            ):
                row.needs_confirming = True
                row.problems.append(why)
                _refuse(register, row.key, Problem(why, row.where))
        elif tuple(row.cells[: row.printed]) in read or register.has_grout or any(r.merged for r in register.repeats):
            register.note(_("A row adds no cube, as it repeats another or is not of concrete."), row.where)
        elif not had_problems:
            row.problems.append(_("This row was not understood as a cube."))
            row.needs_confirming = row.page.scanned
            _refuse(register, row.key, Problem(row.problems[-1], row.where, value="  ".join(row.cells)[:200]))


def _unproved(cubes: list[tuple[FileSample, FileCube]], page: ReadPage, choices: Choices, all_read: bool) -> str:
    """Why a scanned row needs a person's eye, if it does."""
    in_halves = all(row.cell(Field.STRENGTH).endswith((".0", ".5")) for row in page.rows)
    allowed = _HALF / 2 + _SCAN_TOLERANCE / 2 if in_halves else _SCAN_TOLERANCE
    for sample, cube in cubes:
        faces: list[Sequence[Decimal]] = [*combinations(cube.sides, 2)] or [()]
        given = [from_load(cube.load, sample.size, face) for face in faces] if cube.load and cube.checked else []
        if not any(abs(one - (cube.strength or 0)) <= allowed for one in given):
            return _("No load bears out this scanned strength. Confirm it against the picture, in the app's preview.")
        if choices.marks and cube.mark.upper() not in choices.marks:
            return _("No cube has this scanned mark. Confirm it against the picture, in the app's preview.")
        if len(sample.cubes) == 1 and not sample.stated and all_read:
            return _("This scanned cube has no twin, so its mark may be misread. Confirm it in the app's preview.")
    return ""


def _account_for_pages(register: Certificates, choices: Choices) -> None:
    for page in register.pages:
        if page.left_out:
            register.note(_("Pages were left out on purpose."), page.where)
            continue
        for row in page.rows:
            if row.left_out:
                figures = " ".join(filter(has_digit, (row.cell(Field.MARK), row.cell(Field.STRENGTH))))
                register.note(_("Rows were left out on purpose."), f"{row.where} ({figures})")
        for doubt in page.doubts:
            problem = Problem(doubt.message, page.where, value=doubt.text)
            if doubt.key in choices.set_aside:
                register.note(_("Set aside on purpose: %(problem)s") % {"problem": problem})
            else:
                _refuse(register, doubt.key, problem)
        if not page.rows and not page.doubts:
            register.note(_("No results were found on some pages."), page.where)
