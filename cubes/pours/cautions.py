"""What to tell someone who is about to plan or log a pour."""

from django.utils.translation import gettext as _

from cubes.building.schedule import specified_grade
from cubes.building.suggestions import Places
from cubes.models import Mix
from cubes.models.building import Floor
from cubes.pours.grades import Grades, low_mix
from qcsite.core.words import say


def grade_caution(mix: Mix, floor: Floor | None, element_type: str, by_hand: int | None, location: str = "") -> str:
    """With no floor chosen, the words are tried, so that leaving it out does not hide the schedule."""
    floor = floor or (Places(mix.project).suggest(location).floor if location else None)
    low = low_mix(mix, Grades(by_hand, specified_grade(floor, element_type), {}).specified)
    return _("Too low a grade. %(why)s") % {"why": say(low)} if low else ""
