from django.http import HttpResponse
from django.utils.translation import gettext as _

from cubes.filters import SampleFilter
from cubes.tables import RegisterTable
from qcsite.core.access import Request, project_view
from qcsite.core.models import Project
from qcsite.core.tables import table_page


@project_view()
def register(request: Request, project: Project) -> HttpResponse:
    samples = project.samples.filter(withdrawn=False).select_related("pour__mix")
    found = SampleFilter(request.GET, samples, project=project)
    table = RegisterTable(found.qs, order_by="-cast_on")
    return table_page(request, "cubes/verdicts/register.html", table, {"title": _("Register"), "filter": found})
