"""A row of results against itself. Each check says what disagrees, with both figures, or else nothing."""

from collections.abc import Sequence
from datetime import date
from decimal import Decimal
from itertools import combinations
from math import prod

from cubes.rules.strength import face, over_face
from qcsite.core.figures import plain, rounded
from qcsite.core.refusal import Refusal
from qcsite.core.words import day
from qcsite.core.words import gettext as _

# All of these are policies.
SIDE_TOLERANCE = 3  # mm from the nominal size.
STRENGTH_TOLERANCE = Decimal("0.5")  # MPa.
NOMINAL_FACE_SHARE = Decimal("0.02")
DENSITY_STEP = 10  # kg/m³, to which laboratories round.
MEASURED_VOLUME_SHARE, NOMINAL_VOLUME_SHARE = Decimal("0.01"), Decimal("0.03")
AGE_TOLERANCE = 1  # Day: an age counted in hours may be one off the calendar's.


def checked_sides(sides: Sequence[Decimal], cube_size: int, field: str | None = "sides") -> tuple[Decimal, ...]:
    """None, or two or three sides of a cube of this size. Anything else is refused."""
    if sides and (len(sides) not in (2, 3) or any(abs(side - cube_size) > SIDE_TOLERANCE for side in sides)):
        message = _("Give two or three sides, each within %(tolerance)d mm of %(size)d mm, like %(size)d.2 x %(size)d.")
        raise Refusal(message % {"tolerance": SIDE_TOLERANCE, "size": cube_size}, field)
    return tuple(sides)


def strength_against_load(
    strength: Decimal, load_kn: Decimal, cube_size: int, sides: Sequence[Decimal] = (), area: Decimal | None = None
) -> str:
    """Any two sides may be the loaded face, since laboratories list them in different orders."""
    faces = [a * b for a, b in combinations(sides, 2)] + ([area] if area else [])
    given = {one: over_face(load_kn, one) for one in faces or [face(cube_size)]}
    nearest = min(given, key=lambda one: abs(given[one] - strength))
    allowed = STRENGTH_TOLERANCE if faces else max(STRENGTH_TOLERANCE, NOMINAL_FACE_SHARE * given[nearest])
    if abs(given[nearest] - strength) <= allowed:
        return ""
    return _("The strength is given as %(stated)s MPa, but %(load)s kN over %(face)s mm² gives %(worked_out)s MPa.") % {
        "stated": plain(strength, 1),
        "load": plain(load_kn),
        "face": plain(rounded(nearest, 0)),
        "worked_out": plain(given[nearest], 1),
    }


def density_against_mass(
    density: Decimal, mass_g: Decimal, cube_size: int, sides: Sequence[Decimal] = (), weighed_to: int = 1
) -> str:
    """`weighed_to` is the step, in grams, to which the mass is given."""
    measured = len(sides) == 3
    volume = Decimal(prod(sides) if measured else cube_size**3)
    worked_out = mass_g * 1_000_000 / volume
    share = (MEASURED_VOLUME_SHARE if measured else NOMINAL_VOLUME_SHARE) + weighed_to / (2 * mass_g)
    if abs(worked_out - density) <= DENSITY_STEP + share * worked_out:
        return ""
    return _("The density is given as %(stated)s kg/m³, but a mass of %(mass)s g gives %(worked_out)s kg/m³.") % {
        "stated": plain(density),
        "mass": plain(mass_g),
        "worked_out": plain(rounded(worked_out, 0)),
    }


def age_against_dates(age: int, cast: date, tested: date) -> str:
    days = (tested - cast).days
    if abs(days - age) <= AGE_TOLERANCE:
        return ""
    values = {"age": age, "cast": day(cast), "tested": day(tested), "days": days}
    return _("The age is given as %(age)d days, but from %(cast)s to %(tested)s is %(days)d days.") % values
