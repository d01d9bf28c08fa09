"""What is due: cubes to crush, reports to come back, and other apps' tests."""

from collections.abc import Callable, Sequence
from datetime import date, timedelta
from typing import NamedTuple

from django.db.models import Count, Exists, OuterRef, Q, QuerySet

from cubes.models import Cube
from cubes.models.laboratories import SentCube
from qcsite.core import clock
from qcsite.core.models import Project

WEEK = timedelta(days=7)


class Due(NamedTuple):
    """A test other than a cube's, to be made from `first_day` to `last_day`."""

    what: str
    where: str
    url: str
    first_day: date
    last_day: date


# Each gives a project's tests that are still to be made, and can begin by a day. Apps add theirs when they start.
sources: list[Callable[[Project, date], Sequence[Due]]] = []


def _sent() -> QuerySet[SentCube]:
    return SentCube.objects.filter(cube=OuterRef("pk"), taken_off=False)


def is_sent() -> Exists:
    return Exists(_sent())


def report_is_late(project: Project) -> Q:
    """Of an awaited cube. The days run from its due day, or from its dispatch if that was later."""
    limit = clock.today() - timedelta(days=project.report_days)
    return Q(Exists(_sent().filter(dispatch__sent_on__lt=limit)), due_on__lt=limit)


def is_overdue(project: Project) -> Q:
    """Of an awaited cube: not crushed on site by its day, or late back from a laboratory."""
    return Q(~is_sent(), due_on__lt=clock.today()) | report_is_late(project)


def overdue_cubes(project: Project) -> QuerySet[Cube]:
    return Cube.objects.awaited(project).filter(is_overdue(project))


def due_tabs(project: Project) -> dict[str, Q]:
    """Of awaited cubes. Those at a laboratory are the site's concern only once their report is late."""
    today = clock.today()
    return {
        "overdue": is_overdue(project),
        "today": Q(~is_sent(), due_on=today),
        "week": Q(~is_sent(), due_on__gt=today),
    }


def due_counts(project: Project) -> dict[str, int]:
    soon = Cube.objects.awaited(project).filter(due_on__lte=clock.today() + WEEK)
    return soon.aggregate(**{name: Count("pk", filter=tab) for name, tab in due_tabs(project).items()})


def other_tests_due(project: Project, by: date) -> list[Due]:
    return sorted((due for source in sources for due in source(project, by)), key=lambda due: due.last_day)
