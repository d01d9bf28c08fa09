"""Strengths typed, or pasted from a spreadsheet, a line to an age."""

import re
from collections.abc import Callable, Iterable, Iterator
from decimal import Decimal
from itertools import groupby
from typing import TypeVar

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from cubes.rules.strength import checked
from qcsite.core.figures import plain
from qcsite.core.reading.cells import Unreadable, number, quantity, text
from qcsite.core.refusal import Refusal

T = TypeVar("T")

HOURS_IN = {"": 24, "d": 24, "day": 24, "days": 24, "天": 24, "日": 24, "h": 1, "hr": 1, "hours": 1, "小時": 1}
SHORTEST_H, LONGEST_H = 1, 2 * 365 * 24
LEAST_MATURITY, MOST_MATURITY = Decimal("0.01"), 10**7


def cubes_by_age(typed: str) -> list[tuple[float, Decimal]]:
    return _rows(typed, 1, lambda cells: _hours(cells[0]))


def cubes_by_maturity(typed: str) -> list[tuple[float, Decimal]]:
    return _rows(typed, 1, lambda cells: _maturity(cells[0]))


def cubes_by_temperature(typed: str) -> list[tuple[tuple[float, float], Decimal]]:
    return _rows(typed, 2, lambda cells: (float(number(cells[0])), _hours(cells[1])))


def as_typed(cubes: Iterable[tuple[float | None, float, float]]) -> str:
    """A calibration's stored cubes, as lines that read back the same."""
    lines = []
    for (age_h, maturity), together in groupby(cubes, key=lambda cube: (cube[0], cube[1])):
        first = plain(maturity) if age_h is None else f"{plain(age_h)}h" if age_h % 24 else plain(age_h / 24)
        lines.append("  ".join([first, *(plain(cube[2], 1) for cube in together)]))
    return "\n".join(lines)


def _rows(typed: str, leading: int, read: Callable[[list[str]], T]) -> list[tuple[T, Decimal]]:
    """Each strength, with what the `leading` cells of its line say."""
    rows = []
    for line, cells in _lines(typed):
        try:
            if len(cells) <= leading:
                raise Refusal(_("It has no strength."))
            key = read(cells)
            rows += [(key, checked(number(cell))) for cell in cells[leading:]]
        except (Refusal, Unreadable) as problem:
            values = {"line": line, "problem": problem.message}
            raise ValidationError(_("Line %(line)d: %(problem)s") % values) from problem
    return rows


def _lines(typed: str) -> Iterator[tuple[int, list[str]]]:
    for line, raw in enumerate(typed.splitlines(), 1):
        words = re.sub(r"(?<=\d) (?=(h|hr|hours|d|days?|天|日|小時)\b)", "", text(raw).lower())
        is_heading = line == 1 and not re.match(r"[-−+.\d]", words)
        if words and not is_heading:
            # A comma is a decimal mark where anything else parts the cells.
            cells = re.split(r",?[ ;]+", words) if re.search("[ ;]", words) else words.split(",")
            yield line, [cell for cell in cells if cell]


def _hours(cell: str) -> float:
    age, unit = quantity(cell)
    if unit not in HOURS_IN or not SHORTEST_H <= age * HOURS_IN[unit] <= LONGEST_H:
        raise Refusal(_("“%(age)s” is no age from 1 hour to 2 years. Give days, or hours as 18h.") % {"age": cell})
    return float(age * HOURS_IN[unit])


def _maturity(cell: str) -> float:
    maturity = number(cell)
    if not LEAST_MATURITY <= maturity <= MOST_MATURITY:
        raise Refusal(_("No cube could have a maturity of %(maturity)s.") % {"maturity": cell})
    return float(maturity)
