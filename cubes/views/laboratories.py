"""The register of outside laboratories."""

from typing import Any

from django.http import HttpResponse
from django.shortcuts import get_object_or_404, render
from django.urls import reverse
from django.utils.translation import gettext as _

from cubes.actions.laboratories import add_laboratory, change_laboratory
from cubes.forms.laboratories import LaboratoryChangeForm, LaboratoryForm
from cubes.lab.accreditation import usual_laboratory
from qcsite.core import clock
from qcsite.core.access import Request, project_view
from qcsite.core.forms import form_page, posted
from qcsite.core.models import Project, Role


@project_view()
def laboratories(request: Request, project: Project) -> HttpResponse:
    listed = list(project.laboratories.all())
    context = {
        "title": _("Laboratories"),
        "laboratories": [(laboratory, laboratory.accredited_on(clock.today())) for laboratory in listed],
        "usual": usual_laboratory(project, listed),
    }
    return render(request, "cubes/lab/laboratories.html", context)


@project_view(Role.QA)
def add(request: Request, project: Project) -> HttpResponse:
    back = reverse("laboratories", args=[project.pk])

    def act(data: dict[str, Any]) -> str:
        del data["seen"]
        add_laboratory(request.user, project, **data)
        return back

    initial = {"tests_cubes": True, "name": "" if project.laboratories.exists() else project.laboratory}
    form = LaboratoryForm(*posted(request), initial=initial)
    return form_page(request, form, act, title=_("Add a laboratory"), back=back)


@project_view(Role.QA)
def change(request: Request, project: Project, laboratory_id: int) -> HttpResponse:
    laboratory = get_object_or_404(project.laboratories, pk=laboratory_id)
    back = reverse("laboratories", args=[project.pk])

    def act(data: dict[str, Any]) -> str:
        change_laboratory(request.user, laboratory, **data)
        return back

    form = LaboratoryChangeForm(*posted(request), instance=laboratory)
    return form_page(
        request, form, act, title=_("Change %(name)s") % {"name": laboratory}, back=back, record=laboratory
    )
