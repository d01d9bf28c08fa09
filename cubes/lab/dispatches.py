"""Cubes on their way to a laboratory, and there."""

from datetime import date, timedelta

from django.db.models import QuerySet

from cubes.lab.due import is_sent
from cubes.models import Cube
from cubes.models.laboratories import Dispatch, SentCube
from qcsite.core.models import Project


def on_site(project: Project) -> QuerySet[Cube]:
    """Awaited, and in no dispatch."""
    return Cube.objects.awaited(project).filter(~is_sent())


def at_laboratories(project: Project) -> QuerySet[SentCube]:
    return SentCube.objects.filter(cube__in=Cube.objects.awaited(project), taken_off=False)


def cubes_in(dispatch: Dispatch) -> list[Cube]:
    cubes = Cube.objects.filter(sent__dispatch=dispatch, sent__taken_off=False)
    return list(cubes.select_related("sample__pour__mix").order_by("due_on", "pk"))


def report_due(project: Project, due_on: date, sent_on: date) -> date:
    """The last day before a report is late. `due.report_is_late` asks the same of the database."""
    return max(due_on, sent_on) + timedelta(days=project.report_days)
