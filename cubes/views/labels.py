"""Labels with QR codes, and the search box that a scanner types them into."""

from urllib.parse import urlsplit

import django_tables2 as tables
import segno
from django import forms
from django.conf import settings
from django.core.paginator import Paginator
from django.db.models import Q
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import Resolver404, resolve, reverse
from django.utils.safestring import mark_safe
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from cubes.models import Cube
from qcsite.core import clock
from qcsite.core.access import Request, project_view
from qcsite.core.models import Project
from qcsite.core.tables import DayColumn, FigureColumn, Table, table_page

LABELS_ON_A_SHEET = 21  # Three by seven, of 63.5 × 38.1 mm.
_SHEETS_AT_ONCE = 10
_THIS_MACHINE = ("localhost", "127.0.0.1", "::1")


class LabelForm(forms.Form):
    pour = forms.IntegerField(required=False, widget=forms.HiddenInput)
    cube = forms.IntegerField(required=False, widget=forms.HiddenInput)
    day = forms.DateField(label=gettext_lazy("Date cast"), required=False)
    skip = forms.IntegerField(
        label=gettext_lazy("Labels already used"), min_value=0, max_value=LABELS_ON_A_SHEET - 1, required=False
    )


class FoundTable(Table):
    mark = tables.Column(gettext_lazy("Mark"), linkify=True)
    sample = tables.Column(gettext_lazy("Sample"), linkify=True)
    cast_on = DayColumn(gettext_lazy("Date cast"), accessor="sample__cast_on")
    location = tables.Column(gettext_lazy("Location"), accessor="sample__pour__location")
    age = FigureColumn(gettext_lazy("Age (days)"))
    status = tables.Column(gettext_lazy("Status"))
    strength = FigureColumn(gettext_lazy("Strength (MPa)"))


@project_view()
def labels(request: Request, project: Project) -> HttpResponse:
    form = LabelForm(request.GET)
    form.is_valid()
    chosen = form.cleaned_data
    cubes = Cube.objects.filter(project=project, withdrawn=False).select_related("sample__pour__mix").order_by("pk")
    if chosen.get("cube") or chosen.get("pour"):
        del form.fields["day"]
    if chosen.get("cube"):
        cubes = cubes.filter(pk=get_object_or_404(cubes, pk=chosen["cube"]).pk)
    elif chosen.get("pour"):
        cubes = cubes.filter(sample__pour=get_object_or_404(project.pours, pk=chosen["pour"]))
    else:
        cubes = cubes.filter(sample__pour__in=project.pours.filter(cast_on=chosen.get("day") or clock.today()))
    page = Paginator(cubes, LABELS_ON_A_SHEET * _SHEETS_AT_ONCE).get_page(request.GET.get("page"))
    site = (settings.SITE_URL or request.build_absolute_uri("/")).rstrip("/")
    places = [None] * (chosen.get("skip") or 0) + [(cube, _qr_code(site + cube.get_absolute_url())) for cube in page]
    context = {
        "title": _("Labels"),
        "form": form,
        "page": page,
        "mix": page[0].sample.pour.mix if page and "day" not in form.fields else None,
        "sheets": [places[start : start + LABELS_ON_A_SHEET] for start in range(0, len(places), LABELS_ON_A_SHEET)],
        "only_here": urlsplit(site).hostname in _THIS_MACHINE,
    }
    return render(request, "cubes/lab/labels.html", context)


@project_view()
def search(request: Request, project: Project) -> HttpResponse:
    text = request.GET.get("q", "").replace("\0", "").strip()[:300]
    if scanned := _scanned(text):
        return redirect(reverse("cube", kwargs=scanned))
    if cube := Cube.objects.marked(project, text).first():
        return redirect(cube)
    fields = ("mark", "report_number", "sample__number", "sample__ticket", "sample__pour__location")
    alike = Q(*[(f"{field}__icontains", text) for field in fields], _connector=Q.OR)
    cubes = Cube.objects.filter(alike, project=project, withdrawn=False) if text else Cube.objects.none()
    empty = _("No cube matches. Try part of a mark, a sample number, a ticket, a report number or a location.")
    table = FoundTable(cubes.select_related("sample__pour"), order_by="-cast_on", empty_text=empty)
    return table_page(request, "core/table_page.html", table, {"title": _("Search: %(text)s") % {"text": text}})


def _qr_code(url: str) -> str:
    # The drawing holds no text of anyone's, only a path.
    return mark_safe(segno.make_qr(url, error="m").svg_inline(omitsize=True, border=2))


def _scanned(text: str) -> dict[str, int] | None:
    """A label's address, under whatever host name it was printed. The cube's own page checks who may see it."""
    try:
        match = resolve(urlsplit(text).path.lower())  # Caps Lock turns a scanner's letters over.
    except (Resolver404, ValueError):
        return None
    return match.kwargs if match.url_name == "cube" else None
