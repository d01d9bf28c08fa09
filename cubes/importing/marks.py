"""Which sample a cube's mark belongs to."""

import re
from collections import defaultdict
from collections.abc import Callable, Iterable

_LETTERED = re.compile(r"(.*[\d)])[ /_.-]*\(?([A-Za-z])\)?|(.+)[ /_.-]+\(?([A-Za-z])\)?")
_NUMBERED = re.compile(r"(.+?)[ /_.(-]+[A-Za-z]?(\d)\)?")
_WITH_AGE = re.compile(r"(.+?)[ /_-]+(?:3|7|14|28|56) ?[Dd]?")
_TWO_MARKS = re.compile(r" ?(?:[,&+;、]| / | and ) ?")
_TWO_LETTERS = re.compile(r"(.*\d)[ /_-]*[A-Za-z] ?[/,&+~-] ?(?:\1[ /_-]*)?[A-Za-z]")

Stem = Callable[[str], str]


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
            if len(letters) > 1 or letters == {"A"}:
                return _without_age(stem)
        elif len(endings) > 1 and all("1" in digits and len(digits) <= 6 for digits in endings.values()):
            return _without_age(stem)
    return None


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
