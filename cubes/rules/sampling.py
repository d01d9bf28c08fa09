"""How many samples a pour needs (Table 10.1), and whether cube serial numbers run on (10.3.4.2)."""

import re
from collections import defaultdict
from collections.abc import Iterable
from decimal import Decimal
from itertools import pairwise
from math import ceil
from typing import NamedTuple

# Table 10.1: one sample stands for this many cubic metres or this many batches, whichever is the smaller volume.
CRITICAL_RATE, USUAL_RATE, MASS_RATE = 10, 25, 100
_CRITICAL = ("mast", "cantilever", "column", "shear_wall", "transfer", "prestressed", "critical")
_MASS = ("raft", "pile_cap", "mass_wall")

# Seven digits at most, so that a date is never taken for a serial number.
_SERIAL = re.compile(r"(?P<prefix>(?:[A-Z]+[-/]?)?)(?P<digits>[0-9]{1,7})(?P<letter>[A-Z]?)")
_DATED = re.compile(r"(?P<prefix>[0-9]{8}-.+-)(?P<digits>[0-9]{1,4})(?P<letter>[A-Z]{1,2})")


class Gap(NamedTuple):
    """Serial numbers that no cube has, between two marks."""

    after: str
    before: str
    missing: int


def rate(element: str) -> int:
    return CRITICAL_RATE if element in _CRITICAL else MASS_RATE if element in _MASS else USUAL_RATE


def samples_needed(element: str, volume: Decimal | None, batches: int | None) -> int | None:
    """None where neither the volume nor the batches are known. Policy: each pour is counted by itself."""
    amounts = [Decimal(amount) for amount in (volume, batches) if amount]
    return ceil(max(amounts) / rate(element)) if amounts else None


def serial_of(mark: str) -> re.Match[str] | None:
    return _SERIAL.fullmatch(mark.upper())


def dated_of(mark: str) -> re.Match[str] | None:
    return _DATED.fullmatch(mark.upper())


def gaps(marks: Iterable[str]) -> list[Gap]:
    """Marks that share a prefix are one run. Marks of neither of the app's patterns are in none."""
    runs: dict[str, dict[int, list[str]]] = defaultdict(lambda: defaultdict(list))
    for mark in marks:
        if parts := serial_of(mark) or dated_of(mark):
            runs[parts["prefix"]][int(parts["digits"])].append(mark)
    return [
        Gap(max(run[low]), min(run[high]), high - low - 1)
        for _, run in sorted(runs.items())
        for low, high in pairwise(sorted(run))
        if high - low > 1
    ]
