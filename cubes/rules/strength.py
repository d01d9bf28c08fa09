"""Strengths as scaled integers, so that limits are compared exactly."""

from collections.abc import Sequence
from decimal import ROUND_HALF_UP, Decimal

from qcsite.core.figures import plain, rounded
from qcsite.core.refusal import Refusal
from qcsite.core.words import gettext as _

LOWEST = Decimal("0.5")
HIGHEST = Decimal(200)

# Six places keep any figure that a laboratory means and shed a spreadsheet's binary noise.
PLACES = 6
# One more place holds the mean of two cubes exactly.
SCALE: int = 10 ** (PLACES + 1)

_STEP = Decimal(1).scaleb(-PLACES)


def checked(strength: Decimal, field: str | None = "strength") -> Decimal:
    """A cube's strength as it is kept, or a refusal if no cube could have it."""
    if not strength.is_finite() or not LOWEST <= strength <= HIGHEST:
        values = {"value": strength, "lowest": plain(LOWEST), "highest": plain(HIGHEST)}
        raise Refusal(_("A strength of %(value)s is outside %(lowest)s to %(highest)s MPa.") % values, field)
    return strength.quantize(_STEP, ROUND_HALF_UP)


def scaled(strength: Decimal) -> int:
    return int(strength.quantize(_STEP, ROUND_HALF_UP) * SCALE)


def in_mpa(units: int) -> Decimal:
    return Decimal(units) / SCALE


def face(cube_size: int, sides: Sequence[Decimal] = ()) -> Decimal:
    """In mm². Policy: the measured face where it is given, which is the first two sides, else the nominal one."""
    return sides[0] * sides[1] if len(sides) > 1 else Decimal(cube_size**2)


def over_face(load_kn: Decimal, area: Decimal) -> Decimal:
    """Policy: load over face area, rounded half up to 0.1 MPa."""
    return rounded(load_kn * 1000 / area, 1)


def from_load(load_kn: Decimal, cube_size: int, sides: Sequence[Decimal] = ()) -> Decimal:
    return over_face(load_kn, face(cube_size, sides))
