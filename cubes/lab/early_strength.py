"""Whether a site-cured cube could have had its strength at its age."""

from datetime import date, datetime, time
from decimal import Decimal

from cubes.models import Cube
from cubes.rules.slips import too_strong
from qcsite.core import clock
from qcsite.core.words import Phrase


def too_strong_for_its_age(cube: Cube, strength: Decimal, tested_on: date, tested_time: time | None) -> Phrase | None:
    """Where a time is not known, the cube is taken to be as old as it can have been."""
    if cube.keeps_a_day:
        return None
    sample, pour = cube.sample, cube.sample.pour
    made = datetime.combine(sample.cast_on, sample.taken_at or time.min, clock.HONG_KONG)
    if sample.taken_at is None:
        made = pour.ended_at or pour.started_at or made
    crushed = datetime.combine(tested_on, tested_time or time.max, clock.HONG_KONG)
    crushed = crushed if tested_time else min(crushed, cube.entered_at or clock.now())
    return too_strong(strength, pour.mix.grade, (crushed - made).total_seconds() / 3600)
