"""Labels that were printed for a plan, before its cubes were made."""

from typing import NamedTuple

from cubes.models import Cube, Pour
from cubes.models.plans import PourPlan


class Label(NamedTuple):
    mark: str
    purpose: str
    age: int


def labels_of(plan: PourPlan) -> list[list[Label]]:
    """A list for each sample."""
    return [[Label(*cube) for cube in cubes] for cubes in plan.labels]


def unused_labels(pour: Pour) -> list[list[Label]]:
    """Labels show a mix and a day, so they serve only while the pour has those of its plan."""
    plan = PourPlan.objects.filter(pour=pour, mix=pour.mix_id, planned_on=pour.cast_on).first()
    if plan is None or not plan.labels:
        return []
    own = Cube.objects.filter(sample__pour=pour)
    taken = (own | Cube.objects.filter(project=pour.project_id, withdrawn=False, mark__in=plan.marks)).only("mark")
    used = {cube.mark.upper() for cube in taken}
    return [labels for labels in labels_of(plan) if not any(label.mark.upper() in used for label in labels)]
