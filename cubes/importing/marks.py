"""What a cube's mark tells: its sample, and perhaps its grade and casting date."""

import re
from collections import defaultdict
from collections.abc import Callable, Iterable
from datetime import date
from functools import lru_cache
from typing import NamedTuple

from cubes.importing.grades import Grade, grade_named_by

LONGEST_COUNTER = 3  # Marks such as 12A start again in every file, so alone they name no cube.

_LETTERED = re.compile(r"(.*[\d)])[ /_.-]*\(?([A-Za-z])\)?|(.+)[ /_.-]+\(?([A-Za-z])\)?")
_NUMBERED = re.compile(r"(.+?)[ /_.(-]+[A-Za-z]?(\d)\)?")
_WITH_AGE = re.compile(r"(.+?)[ /_-]+(?:3|7|14|28|56) ?[Dd]?")
_TWO_MARKS = re.compile(r" ?(?:[,&+;、]| / | and ) ?")
_TWO_LETTERS = re.compile(r"(.*\d)[ /_-]*[A-Za-z] ?[/,&+~-] ?(?:\1[ /_-]*)?[A-Za-z]")
_DATED = re.compile(r"(20\d{6})[-_/ ](?:(.+)[-_/ ])?\d{1,4}[-/]?[A-Za-z]{0,2}")
_GRADE = re.compile(r"(?<![A-Z\d])(?:[CDG]\d{2,3}[A-Z]{0,4}|(\d{2,3}D[A-Z]{0,4}))(?:/[124]0[A-Z]{0,4})?(?=[-_/ ]+\w)")
_AGES_LIKE_GRADES = ("10D", "15D", "90D")

Stem = Callable[[str], str]


class MarkedGrade(NamedTuple):
    grade: Grade
    sure: bool


def cast_in(mark: str) -> date | None:
    """20250310-60D-1A was cast on 10 March 2025."""
    found = _DATED.fullmatch(mark)
    try:
        return date.fromisoformat(found[1]) if found else None
    except ValueError:
        return None


def grade_in(mark: str) -> MarkedGrade | None:
    """20250310-60D-1A is of mix 60D. In 12-60D, or 60D alone, the D may be the cube's letter."""
    dated = _DATED.fullmatch(mark)
    if dated and dated[2] and (grade := _grade_of_mix(dated[2])):
        return MarkedGrade(grade, sure=True)
    found = [match for match in _GRADE.finditer(mark.upper()) if match[0] not in _AGES_LIKE_GRADES]
    if len(found) == 1 and (grade := _grade_of_mix(found[0][0])):
        return MarkedGrade(grade, sure=bool(found[0][1]))
    return None


@lru_cache(maxsize=256)
def _grade_of_mix(code: str) -> Grade | None:
    """A bare number may be a floor or a truck, and 10A a zone."""
    name = code.replace("_", " ")
    grade = grade_named_by(name) if re.match(r"(?i)[CDG]\d|\d+(D|/\d\d)", name) else None
    return grade and grade._replace(name=name)


def joined(parts: Iterable[str]) -> str:
    """A mark from its columns: 20250310-60D, 1 and A make 20250310-60D-1A."""
    mark = ""
    for part in filter(None, parts):
        runs_on = mark[-1:].isalnum() and part[0].isdigit() and not mark.isalpha()
        mark += f"-{part}" if runs_on else part
    return mark


def lettered_stem(mark: str) -> str:
    """45D-1A belongs to 45D-1."""
    found = _LETTERED.fullmatch(mark)
    return (found[1] or found[3]).rstrip(" /_.-") if found else mark


def numbered_stem(mark: str) -> str:
    """S7/2 belongs to S7."""
    found = _NUMBERED.fullmatch(mark)
    return found[1] if found else mark


def stem_for(marks: Iterable[str]) -> Stem | None:
    """How these marks name their samples. None if they are only serial numbers."""
    distinct = {mark for mark in marks if mark}
    for stem in (lettered_stem, numbered_stem):
        endings = defaultdict(set)
        for mark in distinct:
            if (base := stem(mark)) != mark:
                endings[base].add(mark.rstrip(")")[-1].upper())
        if 2 * sum(map(len, endings.values())) <= len(distinct):
            continue
        if stem is lettered_stem:
            # The D of 0106-45D is the mix's, and ends every number alike.
            letters = set().union(*endings.values())
            if len(letters) > 1 or letters == {"A"} or all(map(_ends_with_a_cubes_letter, distinct)):
                return _without_age(stem)
        elif len(endings) > 1 and all("1" in digits and len(digits) <= 6 for digits in endings.values()):
            return _without_age(stem)
    return None


def _ends_with_a_cubes_letter(mark: str) -> bool:
    """For a report of one cube. 0106-45D ends with its mix, unless a mix stands before that."""
    return re.search(r"\d[A-F]$", mark.upper()) is not None and bool(
        grade_in(mark) or not re.search(r"\d[05][A-F]$", mark.upper())
    )


def _without_age(stem: Stem) -> Stem:
    """S1-7D-A and S1-28D-A are of one sample."""

    def of(mark: str) -> str:
        base = stem(mark)
        found = _WITH_AGE.fullmatch(base) if base[-1:] in "Dd" else None
        return found[1] if found else base

    return of


def split_marks(cell: str) -> tuple[str, list[str]]:
    """The sample and the marks in a cell that stands for a whole pair: "S1A, S1B", "S1A/B" or just "S1"."""
    if found := _TWO_LETTERS.fullmatch(cell):
        return found[1], []
    marks = _TWO_MARKS.split(cell)
    if len(marks) < 2 or min(map(len, marks)) < 2:
        return cell, []
    stems = {lettered_stem(mark) for mark in marks}
    return stems.pop() if len(stems) == 1 else marks[0], marks
