"""A block's floors as a person types them: "B2, B1, G/F, 1-40, R/F"."""

import re
from collections.abc import Sequence
from itertools import groupby, pairwise

from django.utils.translation import gettext as _

from cubes.rules.floors import floor_key, narrow, usual_name
from qcsite.core.refusal import Refusal

MOST_FLOORS = 200
_SEPARATOR = re.compile(r"[,;、\r\n\t]")
_RANGE = re.compile(r"\s*(?:[-–—~至到]|\bto\b|\.\.+)\s*", re.IGNORECASE)
_NUMBERED = re.compile(r"(B|LG|UG|P|)([0-9]{1,3})(?:/F)?")
_BELOW_GROUND = ("B", "LG")


def names_in(text: str) -> list[str]:
    return [name for part in _SEPARATOR.split(narrow(text)) if (name := " ".join(part.split()))]


def read_floors(text: str, field: str = "floors") -> list[str]:
    """Their usual names, in the order typed."""
    return [name for part in names_in(text) for name in _expanded(part, field)]


def less_skipped(floors: Sequence[str], skipped: Sequence[str]) -> list[str]:
    left_out = set(map(floor_key, skipped))
    return [name for name in floors if floor_key(name) not in left_out]


def check_upward(floors: Sequence[str]) -> None:
    """Upside down, "the next floor" and every range of the schedule would be wrong."""
    heights = [(height, name) for name in floors if (height := _height(name)) is not None]
    for (below, first), (above, second) in pairwise(heights):
        if above < below:
            message = _("List the floors from the bottom up: %(second)s cannot be above %(first)s.")
            raise Refusal(message % {"first": first, "second": second}, "floors")


def written(floors: Sequence[str]) -> str:
    """The short form that `read_floors` reads back."""

    def run(placed: tuple[int, str]) -> object:
        index, name = placed
        height = _height(name)
        return height - index if height and height > 0 else name

    runs = [[name for _index, name in together] for _key, together in groupby(enumerate(floors), run)]
    return ", ".join(f"{names[0]}–{names[-1]}" if len(names) > 2 else ", ".join(names) for names in runs)


def _expanded(part: str, field: str) -> list[str]:
    ends = [usual_name(end) for end in _RANGE.split(part)]
    if len(ends) == 1 or not any(_NUMBERED.fullmatch(end) for end in ends):
        words = [usual_name(word) for word in part.split()]
        spaced = len(words) > 1 and all(_height(word) is not None for word in words)
        return words if spaced else [usual_name(part)]
    if len(ends) == 2:
        first, last = map(_height, ends)
        if first is not None and last is not None:
            return [_at_height(height) for height in range(min(first, last), max(first, last) + 1)]
        one, other = map(_NUMBERED.fullmatch, ends)
        if one and other and one[1] == other[1]:
            low, high = sorted([int(one[2]), int(other[2])])
            names = [f"{one[1]}{number}" for number in range(low, high + 1)]
            return names[::-1] if one[1] in _BELOW_GROUND else names
    message = _("“%(part)s” is not a range of floors. Write one as 1-40 or B3-B1, and other floors between commas.")
    raise Refusal(message % {"part": part}, field)


def _height(name: str) -> int | None:
    """In floors above the ground, for the names that say."""
    if name == "G/F":
        return 0
    found = _NUMBERED.fullmatch(name)
    return {"": int(found[2]), "B": -int(found[2])}.get(found[1]) if found else None


def _at_height(height: int) -> str:
    return f"{height}/F" if height > 0 else f"B{-height}" if height else "G/F"
