"""What needs me today?"""

from django.http import HttpResponse
from django.shortcuts import redirect, render

from cubes.models import Series
from qcsite.core.access import Request, project_view, projects_of
from qcsite.core.models import Project


def start(request: Request) -> HttpResponse:
    own = list(projects_of(request.user)[:2])
    return redirect(own[0] if len(own) == 1 else "projects")


def projects(request: Request) -> HttpResponse:
    return render(request, "projects.html", {"projects": projects_of(request.user)})


@project_view()
def home(request: Request, project: Project) -> HttpResponse:
    return render(request, "home.html", {"all_series": Series.objects.current(project)})
