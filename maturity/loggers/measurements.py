"""What a column's numbers show, where its heading does not say that they are temperatures."""

from collections import Counter
from collections.abc import Sequence
from itertools import combinations, pairwise
from statistics import median

# A logger's reading in °F or °C, and never one in kelvin.
COLDEST, HOTTEST = -40, 200
_LARGEST_USUAL_STEP = 15  # Degrees from one reading to the next.
_COLDEST_CONCRETE = 5  # °C. Volts, wind speeds and flags lie under it.
_ALIKE_AT_FIRST = 15  # Degrees between sensors of one pour, as it is cast.
_ROUNDING = 0.11


def counts(numbers: Sequence[float], is_first: bool) -> bool:
    """Whole numbers that count up or down, though rows may be missing or the count start again."""
    if len(numbers) < 2 or any(number % 1 for number in numbers):
        return False
    steps = [b - a for a, b in pairwise(numbers)]
    step, times = Counter(steps).most_common(1)[0]
    one_way = min(steps) > 0 or max(steps) < 0
    if one_way and (is_first or (min(numbers) in (0, 1) and 2 * times > len(steps))):
        return True
    return step != 0 and len(steps) >= 5 and times >= 0.8 * len(steps)


def behave_like_temperatures(numbers: Sequence[float]) -> bool:
    """They are in range, and move, but by degrees. Codes stay put or leap, and flags are small whole numbers."""
    real = [number for number in numbers if COLDEST <= number <= HOTTEST]
    if len(real) < 2:
        return bool(real) and len(numbers) < 3
    are_whole = not any(number % 1 for number in real)
    if are_whole and (len(set(real)) == 1 or max(map(abs, real)) < _COLDEST_CONCRETE):
        return False
    return 4 * len(real) >= len(numbers) and median(abs(b - a) for a, b in pairwise(real)) <= _LARGEST_USUAL_STEP


def are_lively(numbers: Sequence[float]) -> bool:
    """Of several nameless columns, these are likelier than a constant or a battery's volts."""
    return len(set(numbers)) > 1 and median(numbers) >= _COLDEST_CONCRETE


def start_alike(numbers: Sequence[float], others: Sequence[float]) -> bool:
    return bool(numbers and others) and abs(median(numbers[:3]) - median(others[:3])) <= _ALIKE_AT_FIRST


def are_a_difference(numbers: Sequence[float], others: Sequence[Sequence[float]]) -> bool:
    """Core less surface, as logs of mass concrete give it, under whatever name."""
    return len(set(numbers)) > 2 and any(
        all(abs(abs(a - b) - abs(c)) <= _ROUNDING for a, b, c in zip(first, second, numbers, strict=True))
        for first, second in combinations([one for one in others if len(one) == len(numbers) and any(one)], 2)
    )
