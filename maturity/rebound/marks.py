"""Member marks, as they are typed or pasted from a schedule."""

import re
import unicodedata
from collections.abc import Iterable

from django.utils.translation import gettext as _

from qcsite.core.refusal import Refusal

MOST_MEMBERS = 2000
LONGEST_MARK = 30

# Both ends have the prefix, so C1-2 is one member's mark.
_RANGE = re.compile(r"(\S{0,29}?[^\d\s]|)(\d{1,6})\s*(?:-|–|~|to)\s*\1(\d{1,6})", re.IGNORECASE)


def tidy(mark: str) -> str:
    return " ".join(unicodedata.normalize("NFKC", mark).upper().split())


def marks_in(typed: str | Iterable[str], field: str = "marks") -> list[str]:
    """Separated by commas, semicolons or lines, or else by spaces. C1-C12 is twelve marks."""
    text = unicodedata.normalize("NFKC", typed if isinstance(typed, str) else ",".join([*typed, ""])).strip()
    pieces = re.split(r"[,;、\n\t]", text)
    if len(pieces) == 1 and not _RANGE.fullmatch(text):
        pieces = text.split()
    marks: list[str] = []
    for piece in filter(None, map(tidy, pieces)):
        if (ends := _RANGE.fullmatch(piece)) and int(ends[2]) < int(ends[3]):
            marks += (f"{ends[1]}{number:0{len(ends[2])}d}" for number in range(int(ends[2]), int(ends[3]) + 1))
        else:
            marks.append(piece)
        if len(marks) > MOST_MEMBERS or len(marks[-1]) > LONGEST_MARK:
            raise Refusal(_("“%(mark)s” is too long for a member's mark, or a range of them.") % {"mark": piece}, field)
    if repeated := next((mark for index, mark in enumerate(marks) if mark in marks[:index]), None):
        raise Refusal(_("%(mark)s is given twice.") % {"mark": repeated}, field)
    return marks


def mark_named_in(name: str, marks: Iterable[str]) -> str | None:
    """A sensor called "C3, mid-height" lies in C3, and not in C30."""
    words = tidy(name)
    named = (mark for mark in marks if re.search(rf"(?<![A-Z0-9]){re.escape(mark)}(?![A-Z0-9])", words))
    return max(named, key=len, default=None)
