"""A value as a document prints it, and the widths that a table's columns need."""

import re
from collections.abc import Sequence
from datetime import date, datetime, time
from decimal import Decimal
from functools import lru_cache

from qcsite.core.figures import plain, rounded
from qcsite.core.words import day, moment
from qcsite.core.worksheets import Column, Figure, Look, Styled, Value, breadth

Cell = tuple[str, str]  # Its text, and the name of its look.

_UNPRINTABLE = re.compile("[\x00-\x09\x0b-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff]")
_WORD = re.compile(r"[^\s\u2e80-\uffff]+")  # Chinese may break anywhere.
_UNBROKEN = re.compile(r"\d\d \w{3} \d{4}|" + _WORD.pattern)
_EM_PER_DIGIT = 0.5
_LONGEST_KEPT_WHOLE = 20  # Digits. A longer word gives way, before it can squeeze the other columns.
_BOLD = 1.1
PADDING = 5.0  # Points, in each cell.


def printable(text: object) -> str:
    return _UNPRINTABLE.sub(" ", str(text).replace("\r\n", "\n"))


def cell(given: Value, places: int | None = None, look: Look = Look.PLAIN) -> Cell:
    """With the digits that a workbook would show."""
    value, look = given if isinstance(given, Styled) else (given, look)
    match value:
        case None:
            text = ""
        case Figure(number, its_places):
            text = f"{rounded(number, its_places):f}"
        case datetime():
            text = moment(value)
        case date():
            text = day(value)
        case time():
            text = f"{value:%H:%M}"
        case float() if places is not None:
            text = f"{rounded(value, places):f}"
        case float() | int() | Decimal():
            text = plain(rounded(value, 6), places or 0)
        case _:
            text = printable(value)
    return text, look.name.lower()


def widths(columns: Sequence[Column], rows: Sequence[Sequence[Cell]], room: float, size: float) -> list[float]:
    """In points: as near the columns' proportions as leaves each its longest word, date or figure."""
    least = []
    for index, column in enumerate(columns):
        cells = {(printable(column.heading), "strong"), *(row[index] for row in rows)}
        words = (_breadth(word) * _weight(look) for text, look in cells for word in _UNBROKEN.findall(text))
        least.append(min(max(words, default=1), _LONGEST_KEPT_WHOLE) * size * _EM_PER_DIGIT + PADDING + 0.1)
    if sum(least) >= room:
        return _capped(least, room)
    free = set(range(len(columns)))
    while True:
        spare = room - sum(width for index, width in enumerate(least) if index not in free)
        unit = spare / sum(columns[index].width for index in free)
        if not (squeezed := {index for index in free if columns[index].width * unit < least[index]}):
            return [columns[index].width * unit if index in free else width for index, width in enumerate(least)]
        free -= squeezed


def _capped(wanted: list[float], room: float) -> list[float]:
    """The widest give way first, so that no figure is broken for the sake of a long name."""
    left, cap = room, room
    for index, width in enumerate(sorted(wanted)):
        if width > (cap := left / (len(wanted) - index)):
            break
        left -= width
    return [min(width, cap) for width in wanted]


@lru_cache(maxsize=4096)
def _breadth(word: str) -> float:
    """In digits. This face's capitals are wider than a workbook's."""
    return breadth(word) + sum(0.4 if letter in "W@" else 0.12 for letter in word if letter.isupper() or letter == "@")


def _weight(look: str) -> float:
    return 1 if look in ("plain", "quiet") else _BOLD


def fitted(given: Cell, width: float, size: float) -> Cell:
    """With any word that would run out of its column broken over lines."""
    text, look = given
    room = (width - PADDING) / size / _EM_PER_DIGIT / _weight(look)

    def broken(word: re.Match[str]) -> str:
        if _breadth(word[0]) <= room:
            return word[0]
        lines = [""]
        for character in word[0]:
            if lines[-1] and _breadth(lines[-1] + character) > room:
                lines.append("")
            lines[-1] += character
        return "\n".join(lines)

    return (_WORD.sub(broken, text), look) if len(text) * 2 > room else given
