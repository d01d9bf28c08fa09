from django.http import HttpResponse
from django.shortcuts import get_object_or_404, render

from qcsite.core.access import Request, project_view
from qcsite.core.models import Project


@project_view()
def calibration(request: Request, project: Project, calibration_id: int) -> HttpResponse:
    return render(request, "base.html", {"title": get_object_or_404(project.calibrations, pk=calibration_id)})
