"""Suggests sample numbers and cube marks."""

import re
from collections.abc import Iterable, Iterator
from datetime import date
from itertools import count
from string import ascii_uppercase

from cubes.rules.sampling import dated_of, serial_of

_LAST_NUMBER = re.compile(r"(.*?)([0-9]+)([^0-9]*)", re.DOTALL)


def numbers_after(last: str | None) -> Iterator[str]:
    """S9 is followed by S10, and 45D-007 by 45D-008."""
    parts = _LAST_NUMBER.fullmatch(last or "")
    prefix, digits, suffix = parts.groups() if parts else ("S", "0", "")
    return (f"{prefix}{number:0{len(digits)}d}{suffix}" for number in count(int(digits) + 1))


def serials_after(newest_first: Iterable[str]) -> Iterator[str]:
    """Carries on the run that the newest serial mark belongs to, from its highest number."""
    serials = [parts for mark in newest_first if (parts := serial_of(mark))]
    run = [parts for parts in serials if parts["prefix"] == serials[0]["prefix"]]
    highest = max(run, key=lambda parts: int(parts["digits"]), default=None)
    return numbers_after(highest["prefix"] + highest["digits"] if highest else "0000")


def dated_prefix(cast_on: date, mix: str) -> str:
    return f"{cast_on:%Y%m%d}-{'_'.join(mix.split())}-"


def next_stem(prefix: str, marks: Iterable[str]) -> str:
    """20250106-45D-2, where the day's marks for that mix have reached 20250106-45D-1D."""
    used = (parts for mark in marks if (parts := dated_of(mark)) and parts["prefix"] == prefix.upper())
    return f"{prefix}{max((int(parts['digits']) for parts in used), default=0) + 1}"


def lettered(stem: str) -> Iterator[str]:
    for first in ("", *ascii_uppercase):
        yield from (stem + first + letter for letter in ascii_uppercase)
