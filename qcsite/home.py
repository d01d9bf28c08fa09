"""What needs me today?"""

from django.http import HttpResponse
from django.shortcuts import redirect, render

from cubes.models import Series
from qcsite.core import clock
from qcsite.core.access import Request, project_view, projects_of
from qcsite.core.models import Project


def start(request: Request) -> HttpResponse:
    own = list(projects_of(request.user)[:2])
    return redirect(own[0] if len(own) == 1 else "projects")


def projects(request: Request) -> HttpResponse:
    return render(request, "projects.html", {"projects": projects_of(request.user)})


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
