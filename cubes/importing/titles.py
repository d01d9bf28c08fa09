"""What a sheet's name, its titles and its preamble say of the table under them."""

import re
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, replace

from cubes.importing import curing
from cubes.importing.fields import Field
from cubes.importing.grades import grade_named_by
from cubes.importing.grout import Grout, after_titles
from cubes.importing.headings import Rank, meaning, size_in, words
from cubes.importing.values import foreign
from qcsite.core.reading import dates
from qcsite.core.reading.cells import text
from qcsite.core.reading.sheets import Cell

_LONGEST_TITLE = 70
_CODE = r"[CD]?\d{2,3}(?:\.0+)?[A-Z]{0,4}(?:/\d{1,3}[A-Z]{0,4})*(?![\w.]*\d)"
_LABELLED_GRADE = re.compile(rf"(?:\bGRADES?|等[級级]|[級级][別别])(?: OF CONCRETE)?[ :=]*({_CODE})")
_BARE_GRADE = re.compile(
    r"(?<![A-Z\d/-])(C\d{2,3}[A-Z]{0,4}(?:/\d{2,3}[A-Z]{0,4})?|\d{2}D[A-Z]{0,3}(?:/\d{2})?)(?![A-Z\d/])"
)
_NOT_A_GRADE = re.compile(r"\b(CONTRACT|COLUMN|BLOCK|TOWER|JOB|FORM|PILE|CAP|REF|NO)\W*$")
_LABELLED_MIX = re.compile(
    r"(?:\bmix(?: id| code| no| ref)?\.? ?:|配合?比(?:編號|编号)? ?:|^mix(?= \S*\d)) ?([^\s,;]+)", re.I
)
# 45D is a grade, so only the usual ages of testing are believed.
_AGE_OF_TESTS = re.compile(
    r"\b((?:3|7|14|28|56)(?= [d日])|\d\d?(?= day| 天)) (?:days?|d|天|日)"
    r" ?(?:cube|comp|strength|result|test|抗壓|強度|試)"
)


@dataclass(frozen=True)
class Titles:
    grade: str = ""
    mix: str = ""
    size: int | None = None
    age: int | None = None
    cast: Cell = ""
    location: str = ""
    foreign: str | None = None
    grout: Grout = ""
    curing: str = ""  # As written, where it may not be the standard method.
    curing_is_sure: bool = False
    # Only a certificate's heading is trusted for these.
    tested: Cell = ""
    report: str = ""
    laboratory: str = ""

    @classmethod
    def of_sheet(cls, name: str) -> "Titles":
        bare = re.sub(r"\s*\(?\b(100|150) ?mm\)?", "", name, flags=re.I)
        titles = cls().after([[name]])
        whole = re.fullmatch(rf"(?:GR?\.? ?)?{_CODE}", bare.upper()) and grade_named_by(bare)
        return replace(titles, grade=bare) if whole else titles

    def after(self, rows: Iterable[list[Cell]]) -> "Titles":
        """These titles, overruled by whatever the rows say."""
        said: dict[str, set[Cell | int]] = defaultdict(set)
        why, in_mpa, lines = self.foreign, False, []
        cured = self.curing, self.curing_is_sure
        for cells in rows:
            filled = list(dict.fromkeys(cell for cell in cells if text(cell)))
            cured = _curing_in(filled) or cured
            for label, value in _labelled(filled):
                _read_label(label, value, said)
            for line in map(text, filled):
                said["grade"].update(_grades_in(line.upper()))
                said["mix"].update(_LABELLED_MIX.findall(line))
                heading = words(line)
                lines.append(heading)
                said["size"].update(filter(None, [size_in(heading)]))
                if not re.search(r"\d 月", heading) and (ages := _AGE_OF_TESTS.findall(_about_tests(heading))):
                    said["age"].update(map(int, [*ages, *re.findall(r"\b(7|28)\b", heading)]))
                in_mpa = in_mpa or "mpa" in heading.split()
                if not re.search(r"\bcubes?\b|立方|tonne|\btons?\b|\bcore\b", heading) or "kgf" in heading:
                    why = why or foreign(heading)
        # Two answers are none: "C40 and C45" names no one grade.
        found = {
            name: values.pop() if len(values) == 1 else getattr(Titles, name) for name, values in said.items() if values
        }
        if "grade" in found and found["grade"] != self.grade:
            found.setdefault("mix", "")
        grout = after_titles(self.grout, lines)
        found["curing"], found["curing_is_sure"] = cured
        return replace(self, foreign=None if in_mpa else why, grout=grout, **found)  # type: ignore[arg-type]


def is_section_title(cells: list[Cell]) -> bool:
    """A row such as "Grade 45" between the rows of a table, as against a note that mentions a grade."""
    line = " ".join(dict.fromkeys(filter(None, map(text, cells)))).upper()
    return bool(
        re.match(
            rf"(CONCRETE |混凝土)?([強强]度)?(GRADE|MIX|等[級级]|配合?比)|{_BARE_GRADE.pattern}( CONCRETE|$)", line
        )
    )


def _curing_in(filled: list[Cell]) -> tuple[str, bool] | None:
    """What a row of titles says of curing, and whether beyond doubt. Standard curing is empty."""
    for label, value in _labelled(filled):
        known = meaning(words(label))
        if known and known.field is Field.CURING and not curing.mentioned(label):
            kind = curing.stated(value)
            return (text(value), kind == "other") if kind in ("other", "unknown") else ("", False)
    # "Site curing: 24 h" is about the first day only, and a note at length is about other cubes as often as not.
    if len(filled) == 1 and ":" not in (line := text(filled[0])) and len(line) < _LONGEST_TITLE:
        if kind := curing.mentioned(line):
            return line, kind == "other"
        if curing.is_standard_title(line):
            return "", False
    return None


def _about_tests(heading: str) -> str:
    """An age that stands alone, as a sheet's name does, is the age of the tests."""
    heading = re.sub(r"\b(?:results?|tests?|tested) at (\d\d? days?)", r"\1 test", heading)
    return f"{heading} test" if len(heading.split()) <= 3 and not re.search("cur|within|養", heading) else heading


def _grades_in(line: str) -> list[str]:
    labelled = _LABELLED_GRADE.findall(line)
    bare = [found[1] for found in _BARE_GRADE.finditer(line) if not _NOT_A_GRADE.search(line[: found.start()])]
    if labelled:
        return [*labelled, *(code for code in bare if code not in labelled and re.search(r"&|\bAND\b|及", line))]
    return [code for code in bare if "/" in code or grade_named_by(code)]


def _labelled(filled: list[Cell]) -> Iterable[tuple[str, Cell]]:
    """Pairs such as "Date cast: 6/1/25", in one cell or in two."""
    for cell, following in zip(filled, [*filled[1:], ""], strict=False):
        label, _colon, value = text(cell).partition(":")
        if value.strip():
            yield label, value.strip()
        elif following != "" and not text(following).endswith(":"):
            yield label, following


def _read_label(label: str, value: Cell, said: dict[str, set[Cell | int]]) -> None:
    known = meaning(words(label)) if len(label) < 40 and not re.search(r"\d", label) else None
    if known is None or known.rank == Rank.POSSIBLE:
        return
    if known.field is Field.GRADE and (code := re.match(_CODE, text(value).upper())):
        said["grade"].add(code[0])
    elif known.field is Field.MIX and " " not in text(value):
        said["mix"].add(text(value))
    elif known.field is Field.SIZE:
        said["size"].update(filter(None, [size_in(f"{words(value)} mm")]))
    elif known.field is Field.LOCATION:
        said["location"].add(text(value))
    elif known.field is Field.AGE and (days := re.fullmatch(r"(\d{1,2})( days?| 天)?", words(value))):
        said["age"].add(int(days[1]))
    elif known.field in (Field.CAST, Field.TESTED) and is_date(value):
        said[known.field].add(value)
    elif known.field is Field.LABORATORY or (known.field is Field.REPORT and re.search(r"\d", text(value))):
        said[known.field].add(text(value))


def is_date(cell: Cell) -> bool:
    """Written as a date. A bare number is not, though it might be a serial."""
    return not re.fullmatch(r"\d*[.,]?\d*", text(cell)) and dates.is_date(cell)
