"""What needs me today?"""

from typing import Any

from django.db.models import Count, OuterRef, QuerySet, Subquery
from django.http import HttpResponse
from django.shortcuts import redirect, render

from cubes.lab.due import overdue_cubes
from cubes.models import Pour, Series
from cubes.models.cases import Case
from cubes.models.stops import Stop
from qcsite.core import clock
from qcsite.core.access import Request, project_view, projects_of
from qcsite.core.models import Project


def start(request: Request) -> HttpResponse:
    own = list(projects_of(request.user)[:2])
    return redirect(own[0] if len(own) == 1 else "projects")


def projects(request: Request) -> HttpResponse:
    """Every project that the person may read, with what stands open in each."""
    listed = projects_of(request.user).annotate(
        stops=_count(Stop.objects.filter(ended_at=None), "series__project"),
        open_cases=_count(Case.objects.unclosed()),
        last_pour=Subquery(
            Pour.objects.filter(project=OuterRef("pk"), withdrawn=False).order_by("-cast_on").values("cast_on")[:1]
        ),
    )
    for project in listed:  # Each has its own time for a report.
        project.overdue_cubes = overdue_cubes(project).count() or None  # type: ignore[attr-defined]
    return render(request, "projects.html", {"projects": listed})


def _count(records: QuerySet[Any], project: str = "project") -> Subquery:
    own = records.filter(**{project: OuterRef("pk")}).order_by().values(project)
    return Subquery(own.annotate(count=Count("pk")).values("count"))


@project_view()
def home(request: Request, project: Project) -> HttpResponse:
    all_series = list(Series.objects.current(project))
    changing = [(series, change) for series in all_series for change in series.coming_changes]
    context = {
        "today": clock.today(),
        "all_series": all_series,
        "changing": sorted(changing, key=lambda pair: pair[1].on),
        "has_pours": project.pours.exists(),
    }
    return render(request, "home.html", context)
