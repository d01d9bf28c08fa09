"""Grades as sites write them: C45, 45.00, 45D/20, 45DWP, Grade 45."""

import re
from typing import NamedTuple

from qcsite.core.reading.cells import Unreadable, text
from qcsite.core.reading.sheets import Cell
from qcsite.core.words import gettext as _

GRADES = range(5, 121)

# EN 206 and BS 8500: the cylinder strength, then the cube strength.
_EUROPEAN = {
    *((8, 10), (12, 15), (16, 20), (20, 25), (25, 30), (28, 35), (30, 37), (32, 40), (35, 45), (40, 50), (45, 55)),
    *((50, 60), (55, 67), (60, 75), (70, 85), (80, 95), (90, 105), (100, 115), (6, 8)),
}
_AGGREGATES = (5, 6, 10, 12, 14, 16, 19, 20, 25, 28, 38, 40)
_GRADE = re.compile(
    r"(?:(?:GRADE|GR\.?|G|CLASS|等[級级])[ :]*)?(?:[CD][ -]?)?(?P<grade>\d{1,3})(?:[.,]0+)?(?![.,]?\d)"
    r" ?(?:MPA|N/MM[2²]|[級级])?(?P<rest>.*)"
)
_REST = re.compile(r"[A-Z ]{0,8}(?:[/-] ?(?P<second>\d{1,3})(?![\d.]))?(?:[A-Z /(),+&%\u3400-\u9fff-].{0,40})?")


class Grade(NamedTuple):
    strength: int
    name: str  # The mix, where none is named. Bare spellings of one grade (45, 45.00, Grade 45) share one.
    aggregate: int | None = None


class EuropeanClass(Unreadable):
    def __init__(self, name: str) -> None:
        message = _(
            "%(name)s is a European class, which gives a cylinder strength and then a cube strength. "
            "Say which grade it stands for."
        )
        super().__init__(message % {"name": name})
        self.name = name


def read_grade(cell: Cell) -> Grade:
    found = _GRADE.fullmatch(text(cell).upper())
    rest = _REST.fullmatch(found["rest"]) if found else None
    if not found or not rest or int(found["grade"]) not in GRADES:
        raise Unreadable(_("This is not a grade such as C45, 45D or 45/20."))
    strength, second = int(found["grade"]), int(rest["second"]) if rest["second"] else None
    if (strength, second) in _EUROPEAN:
        raise EuropeanClass(f"C{strength}/{second}")
    if second is not None and second not in _AGGREGATES:
        if "/" in rest[0][: rest.start("second")] and second < 50:
            raise Unreadable(_("The second figure of this grade is not a size of aggregate."))
        second = None  # A slump, or the mix's own number.
    suffix = rest[0].replace(" ", "")
    return Grade(strength, f"{strength}{suffix}" if suffix else f"C{strength}", second)


def grade_named_by(name: str) -> Grade | None:
    """The grade in the name of a mix or a sheet, where a number might as well be a serial or a year."""
    try:
        grade = read_grade(name)
    except Unreadable:
        return None
    return grade if grade.strength % 5 == 0 and grade.strength >= 10 else None
