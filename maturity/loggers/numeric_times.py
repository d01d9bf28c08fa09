"""Times of day written as bare numbers, where only the whole column shows what 15 or 0.3 means."""

import re
from collections.abc import Sequence
from statistics import median
from typing import Literal

from qcsite.core.reading.cells import text
from qcsite.core.reading.sheets import Cell

Form = Literal["", "fraction", "hhmm", "hhmmss", "h.mm", "hours"]


def form_of(numbers: Sequence[float]) -> Form:
    if not numbers or min(numbers) < 0:
        return ""
    hundredths = {round(number % 1 * 100, 3) for number in numbers}
    if max(numbers) > 24:
        return "" if hundredths != {0} else "hhmm" if median(numbers) <= 2400 else "hhmmss"
    if max(numbers) <= 1:
        return "fraction" if any(part % 1 or part >= 60 for part in hundredths) else ""
    return "hours" if max(hundredths) >= 60 or hundredths == {0, 50} else "h.mm"


def are_hhmm(numbers: Sequence[float]) -> bool:
    """As in "1430 hrs", and unlike the hours since casting."""
    return form_of(numbers) == "hhmm" and max(numbers) > 400 and all(number % 100 < 60 for number in numbers)


def spelled_out(cell: Cell, form: Form) -> Cell:
    shown = text(cell).replace(",", ".")
    if not form or not re.fullmatch(r"[0-9]{1,6}(?:\.[0-9]+)?", shown):
        return cell
    if form in ("hhmm", "hhmmss"):
        return shown.zfill(len(form))
    if form == "h.mm":
        return f"{float(shown):.2f}".replace(".", ":")
    minutes, seconds = divmod(round(float(shown) * (3600 if form == "hours" else 86_400)), 60)
    return f"{minutes // 60}:{minutes % 60:02}:{seconds:02}"
