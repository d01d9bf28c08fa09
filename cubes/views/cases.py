from django.http import HttpResponse
from django.shortcuts import get_object_or_404, render

from qcsite.core.access import Request, project_view
from qcsite.core.models import Project


@project_view()
def case(request: Request, project: Project, case_id: int) -> HttpResponse:
    return render(request, "base.html", {"title": get_object_or_404(project.cases, pk=case_id)})
