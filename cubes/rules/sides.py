"""A cube's measured sides, as they are typed and kept: "100.2 x 100.1 x 100.0", in mm."""

import re
from collections.abc import Sequence
from decimal import Decimal
from unicodedata import normalize

from qcsite.core.figures import plain, rounded
from qcsite.core.refusal import Refusal
from qcsite.core.words import gettext as _

_SIDE = re.compile(r"[0-9]{1,4}(\.[0-9]{1,6})?")


def sides_in(text: str) -> tuple[Decimal, ...]:
    parts = re.sub(r"mm|[x×*/,;]", " ", normalize("NFKC", text).lower()).split()
    if not all(map(_SIDE.fullmatch, parts)):
        raise Refusal(_("“%(text)s” is not a cube's sides, like 100.2 x 100.1.") % {"text": text[:40]}, "sides")
    return tuple(rounded(Decimal(part), 2) for part in parts)


def written(sides: Sequence[Decimal]) -> str:
    return " x ".join(plain(rounded(side, 2), 1) for side in sides)
