"""The search box, which is also where a scanner types a label."""

from urllib.parse import urlsplit

from django.http import HttpResponse
from django.shortcuts import redirect
from django.urls import Resolver404, resolve, reverse
from django.utils.translation import gettext as _

from cubes.lab.marks import scanned_mark
from cubes.models import Cube
from cubes.overview.search import find
from cubes.tables import FoundTable
from qcsite.core.access import Request, project_view
from qcsite.core.models import Project
from qcsite.core.tables import table_page


@project_view()
def search(request: Request, project: Project) -> HttpResponse:
    typed = request.GET.get("q", "").replace("\0", "").strip()[:300]
    if scanned := _scanned(typed):
        return redirect(reverse("cube", kwargs=scanned))
    text = scanned_mark(typed).replace("\0", "").strip()
    if cube := Cube.objects.marked(project, text).first():
        return redirect(cube)
    found = find(project, text) if text else None
    cubes = found.cubes if found else Cube.objects.none()
    empty = _("No cube matches. Try part of a mark, a sample number, a ticket, a report number or a location.")
    table = FoundTable(cubes.select_related("sample__pour"), order_by="-cast_on", empty_text=empty)
    page = {"title": _("Search: %(text)s") % {"text": text}, "text": text, "found": found}
    return table_page(request, "cubes/overview/search.html", table, page)


def _scanned(text: str) -> dict[str, int] | None:
    """A label's address, under whatever host name it was printed. The cube's own page checks who may see it."""
    try:
        match = resolve(urlsplit(text).path.lower())  # Caps Lock turns a scanner's letters over.
    except (Resolver404, ValueError):
        return None
    return match.kwargs if match.url_name == "cube" else None
