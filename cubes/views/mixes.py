from django.http import HttpResponse
from django.shortcuts import get_object_or_404, render
from django.urls import reverse
from django.utils.translation import gettext as _

from cubes.actions import mixes as actions
from cubes.forms.mixes import MixForm
from cubes.models import Mix, Series
from cubes.tables import MixTable
from cubes.views.amendments import saved_or_waiting
from qcsite.core.access import Request, project_view
from qcsite.core.forms import form_page, posted
from qcsite.core.models import Project, Role
from qcsite.core.tables import table_page

FORM = "cubes/mixes/mix_form.html"


@project_view()
def mixes(request: Request, project: Project) -> HttpResponse:
    table = MixTable(project.mixes.select_related("supplier"))
    return table_page(request, "cubes/mixes/mixes.html", table, {"title": _("Mixes")})


@project_view()
def mix(request: Request, project: Project, mix_id: int) -> HttpResponse:
    mix = get_object_or_404(project.mixes, pk=mix_id)
    return render(request, "cubes/mixes/mix.html", {"mix": mix, "all_series": Series.objects.of_mix(mix)})


@project_view(Role.QA)
def add_mix(request: Request, project: Project) -> HttpResponse:
    return form_page(
        request,
        MixForm(*posted(request)),
        lambda data: actions.add_mix(request.user, project, **data),
        title=_("Add a mix"),
        back=reverse("mixes", args=[project.pk]),
        done=_("Mix added."),
        template=FORM,
    )


@project_view(Role.QA)
def change_mix(request: Request, project: Project, mix_id: int) -> HttpResponse:
    mix = get_object_or_404(Mix, project=project, pk=mix_id)
    return form_page(
        request,
        MixForm(*posted(request), instance=mix),
        lambda data: saved_or_waiting(request, actions.change_mix(request.user, mix, **data)),
        done="",
        title=_("Change mix %(mix)s") % {"mix": mix},
        intro=_("A change of aggregate, binder, supplier, plant or proportions makes the mix's calibrations stale."),
        back=mix,
        record=mix,
        template=FORM,
        context={"mix": mix},
    )
