from django.db.models import Prefetch, prefetch_related_objects
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, render
from django.utils.translation import gettext as _

from cubes.filters import PourFilter
from cubes.models import Cube
from cubes.tables import PourTable
from cubes.verdicts.explanations import group_line
from cubes.verdicts.groups import standings
from qcsite.core.access import Request, project_view
from qcsite.core.models import Project
from qcsite.core.tables import table_page


@project_view()
def pours(request: Request, project: Project) -> HttpResponse:
    listed = project.pours.filter(withdrawn=False).select_related("mix", "floor__block", "zone")
    found = PourFilter(request.GET, listed, project=project)
    table = PourTable(found.qs, order_by="-cast_on", exclude=() if "floor" in found.filters else ("place",))
    return table_page(request, "cubes/pours/pours.html", table, {"title": _("Pours"), "filter": found})


@project_view()
def pour(request: Request, project: Project, pour_id: int) -> HttpResponse:
    pour = get_object_or_404(project.pours.select_related("mix", "floor__block", "zone"), pk=pour_id)
    pour.mix.project = project
    standing = standings([pour])[pour.pk]
    cubes = Prefetch("cubes", Cube.objects.filter(withdrawn=False).order_by("age", "pk"))
    prefetch_related_objects(standing.samples, cubes, "series__project")
    for sample in standing.samples:
        sample.pour = pour
    failures = [group_line(group, group.series.specification) for group in standing.failed_groups if group.series]
    return render(request, "cubes/pours/pour.html", {"pour": pour, "standing": standing, "failures": failures})
