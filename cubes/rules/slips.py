"""Likely slips of the pen. A slip is asked about and then accepted, since a true low result looks just like one."""

import math
from collections.abc import Sequence
from decimal import Decimal
from typing import NamedTuple

from cubes.rules.limits import COMPLIANCE_AGE, PAIR_INQUIRY_PERCENT, Specification
from cubes.rules.series import pair_difference
from cubes.rules.spread import Spread
from cubes.rules.strength import from_load, scaled
from qcsite.core.figures import figure, plain, rounded
from qcsite.core.words import Phrase, gettext_noop, phrase
from qcsite.core.words import gettext as _

# None of these is the Code's. They decide only when to ask.
USUAL_DENSITY = (2100, 2600)  # kg/m³
RESULTS_FOR_A_RANGE = 10
USUAL_SDS = 3
LEAST_USUAL_REACH = 6  # MPa: a very steady series must not question every other cube.
USUAL_MARGIN = 10  # MPa over grade, for a series too short to have a mean of its own.
# The strongest likely young concrete: this far over grade at 28 days, quick to gain, and twice as old for warmth.
WIDEST_MARGIN, FASTEST_GAIN, WARM_AGEING = 20, 0.2, 2


class Reading(NamedTuple):
    strength: Decimal
    load: Decimal | None = None
    mass: Decimal | None = None


def density(mass_g: Decimal, cube_size: int) -> Decimal:
    """In kg/m³, from the cube's nominal size."""
    return rounded(mass_g * 1_000_000 / cube_size**3, 0)


def slips(
    reading: Reading,
    specification: Specification,
    latest: Sequence[int],
    twin: Decimal | None = None,
    at_28_days: bool = True,
) -> list[str]:
    """`latest` is the series' latest results, scaled. A young cube may be weak without a question."""
    found = [
        _far_from_series(reading, specification, latest, at_28_days),
        _far_from_twin(reading.strength, twin),
        odd_density(reading.mass, specification.cube_size),
    ]
    return [slip for slip in found if slip]


def _usual_range(specification: Specification, latest: Sequence[int]) -> tuple[float, float]:
    if len(latest) < RESULTS_FOR_A_RANGE:
        return specification.individual_limit, 2 * (specification.grade + USUAL_MARGIN)
    spread = Spread.of(latest)
    reach = max(USUAL_SDS * spread.sd, LEAST_USUAL_REACH)
    return max(0, spread.mean - reach), spread.mean + reach


def _far_from_series(reading: Reading, specification: Specification, latest: Sequence[int], at_28_days: bool) -> str:
    low, high = _usual_range(specification, latest)
    strength = reading.strength
    values = {"strength": plain(strength, 1), "low": figure(low, strength), "high": figure(high, strength)}
    if reading.load is not None and strength < low and (low if at_28_days else low / 2) <= reading.load <= high:
        message = _("A load of %(load)s kN gives only %(strength)s MPa: a strength may have been typed as the load.")
        return message % (values | {"load": plain(reading.load)})
    if strength > high and reading.load is None and strength > 2 * high:
        message = _("%(strength)s MPa is far too high for this concrete. As a load in kN it would give %(meant)s.")
        return message % (values | {"meant": plain(from_load(strength, specification.cube_size), 1)})
    if strength > high or (at_28_days and strength < low):
        return (
            _("%(strength)s MPa is far from this series, whose results should lie from %(low)s to %(high)s.") % values
        )
    return ""


def _far_from_twin(strength: Decimal, twin: Decimal | None) -> str:
    share = pair_difference([scaled(strength), scaled(twin)]) if twin else None
    if twin is None or share is None or share <= PAIR_INQUIRY_PERCENT:
        return ""
    values = {"strength": plain(strength, 1), "twin": plain(twin, 1), "share": figure(share, PAIR_INQUIRY_PERCENT)}
    return _("%(strength)s MPa differs from its twin's %(twin)s by %(share)s%%.") % values


def strongest_at(grade: int, age_h: float) -> float:
    """Policy: (grade + 20) exp(0.2 (1 − √(28 / t))) MPa, with t twice the age in days."""
    days = WARM_AGEING * age_h / 24
    return (grade + WIDEST_MARGIN) * math.exp(FASTEST_GAIN * (1 - math.sqrt(COMPLIANCE_AGE / days))) if days > 0 else 0


def too_strong(strength: Decimal, grade: int, age_h: float) -> Phrase | None:
    if strength <= (most := strongest_at(grade, age_h)):
        return None
    message = gettext_noop(
        "%(strength)s MPa at %(age)s h old is more than C%(grade)d is likely to reach: %(most)s MPa."
    )
    return phrase(
        message, strength=plain(strength, 1), age=figure(max(0, age_h)), grade=grade, most=figure(most, strength)
    )


def odd_density(mass: Decimal | None, cube_size: int) -> str:
    low, high = USUAL_DENSITY
    if mass is None or low <= density(mass, cube_size) <= high:
        return ""
    values = {"mass": plain(mass), "density": density(mass, cube_size), "low": low, "high": high}
    return _("A mass of %(mass)s g gives %(density)s kg/m³, and concrete is usually %(low)d to %(high)d.") % values
