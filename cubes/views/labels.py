"""Labels with QR codes."""

from datetime import timedelta
from urllib.parse import urlencode, urlsplit

import segno
from django import forms
from django.conf import settings
from django.core.paginator import Paginator
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, render
from django.urls import reverse
from django.utils.safestring import mark_safe
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from cubes.models import Cube, Pour, Sample
from cubes.models.plans import PourPlan
from cubes.pours.labels import labels_of
from cubes.tables import FoundTable as FoundTable  # These two were released here.
from cubes.views.search import search as search
from qcsite.core import clock
from qcsite.core.access import Request, project_view
from qcsite.core.models import Project

LABELS_ON_A_SHEET = 21  # Three by seven, of 63.5 × 38.1 mm.
_SHEETS_AT_ONCE = 10
_THIS_MACHINE = ("localhost", "127.0.0.1", "::1")


class LabelForm(forms.Form):
    pour = forms.IntegerField(required=False, widget=forms.HiddenInput)
    plan = forms.IntegerField(required=False, widget=forms.HiddenInput)
    cube = forms.IntegerField(required=False, widget=forms.HiddenInput)
    day = forms.DateField(label=gettext_lazy("Date cast"), required=False)
    skip = forms.IntegerField(
        label=gettext_lazy("Labels already used"), min_value=0, max_value=LABELS_ON_A_SHEET - 1, required=False
    )


@project_view()
def labels(request: Request, project: Project) -> HttpResponse:
    form = LabelForm(request.GET)
    form.is_valid()
    chosen = form.cleaned_data
    cubes = Cube.objects.filter(project=project, withdrawn=False).select_related("sample__pour__mix").order_by("pk")
    if chosen.get("cube") or chosen.get("pour") or chosen.get("plan"):
        del form.fields["day"]
    if chosen.get("cube"):
        cubes = cubes.filter(pk=get_object_or_404(cubes, pk=chosen["cube"]).pk)
    elif chosen.get("pour"):
        cubes = cubes.filter(sample__pour=get_object_or_404(project.pours, pk=chosen["pour"]))
    else:
        cubes = cubes.filter(sample__pour__in=project.pours.filter(cast_on=chosen.get("day") or clock.today()))
    plan = get_object_or_404(project.plans, pk=chosen["plan"]) if chosen.get("plan") else None
    page = Paginator(_to_be_made(plan) if plan else cubes, LABELS_ON_A_SHEET * _SHEETS_AT_ONCE).get_page(
        request.GET.get("page")
    )
    site = (settings.SITE_URL or request.build_absolute_uri("/")).rstrip("/")
    places = [None] * (chosen.get("skip") or 0) + [(cube, _qr_code(site + _address(cube))) for cube in page]
    context = {
        "title": _("Labels"),
        "form": form,
        "page": page,
        "mix": page[0].sample.pour.mix if page and "day" not in form.fields else None,
        "sheets": [places[start : start + LABELS_ON_A_SHEET] for start in range(0, len(places), LABELS_ON_A_SHEET)],
        "only_here": urlsplit(site).hostname in _THIS_MACHINE,
    }
    return render(request, "cubes/lab/labels.html", context)


def _to_be_made(plan: PourPlan) -> list[Cube]:
    """Never saved: they only fill in the labels."""
    sample = Sample(pour=Pour(mix=plan.mix), cast_on=plan.planned_on)
    return [
        Cube(project=plan.project, sample=sample, due_on=plan.planned_on + timedelta(days=label.age), **label._asdict())
        for labels in labels_of(plan)
        for label in labels
    ]


def _address(cube: Cube) -> str:
    """A cube that is still to be made has no page, so its label searches for its mark."""
    if cube.pk:
        return cube.get_absolute_url()
    return f"{reverse('search', args=[cube.project_id])}?{urlencode({'q': cube.mark})}"


def _qr_code(url: str) -> str:
    # The drawing holds no text of anyone's, only a path.
    return mark_safe(segno.make_qr(url, error="m").svg_inline(omitsize=True, border=2))
