"""How many cubes wait to be crushed."""

from datetime import timedelta

from django.db.models import Count, Q

from cubes.models import Cube
from qcsite.core import clock
from qcsite.core.models import Project

WEEK = timedelta(days=7)


def due_counts(project: Project) -> dict[str, int]:
    today = clock.today()
    soon = Cube.objects.awaited(project).filter(due_on__lte=today + WEEK)
    return soon.aggregate(
        overdue=Count("pk", filter=Q(due_on__lt=today)),
        today=Count("pk", filter=Q(due_on=today)),
        week=Count("pk", filter=Q(due_on__gt=today)),
    )
