"""Tells people of what has become overdue. The worker calls this."""

from django.db.models import Count, Max, Min
from django.urls import reverse
from django.utils.translation import gettext_noop

from cubes.lab.due import overdue_cubes
from cubes.models.cases import Case
from qcsite.core import clock
from qcsite.core.actions.notices import members, tell
from qcsite.core.models import Project, Role
from qcsite.core.words import phrase


def remind() -> None:
    for project in Project.objects.all():
        _of_cubes(project)
        _of_cases(project)


def _of_cubes(project: Project) -> None:
    """One notice for all of them, and another only when a later day's cubes fall overdue."""
    found = overdue_cubes(project).aggregate(count=Count("pk"), first=Min("due_on"), last=Max("due_on"))
    if found["count"]:
        message = gettext_noop("Cubes or their reports are overdue: %(count)d, the oldest due on %(first)s.")
        text = phrase(message, count=found["count"], first=found["first"])
        people = members(project, Role.TECHNICIAN)
        tell(project, people, f"overdue-cubes:{found['last']}", text, reverse("due", args=[project.pk]))


def _of_cases(project: Project) -> None:
    managers = members(project, Role.QA)
    for case in Case.objects.unclosed().filter(project=project, due_on__lt=clock.today()).select_related("owner"):
        message = gettext_noop("Case %(case)s was due on %(due)s. %(summary)s")
        text = phrase(message, case=case, due=case.due_on, summary=case.summary)
        people = {*managers, case.owner} if case.owner else managers
        tell(project, people, f"overdue-case:{case.pk}:{case.due_on}", text, case.get_absolute_url())
