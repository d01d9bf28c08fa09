"""Places suggested from pours' words, for a person to confirm."""

from django.contrib import messages
from django.core.paginator import Paginator
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _

from cubes.actions.places import Place, place_pours
from cubes.building.suggestions import Places
from cubes.forms.building import PlaceForm
from cubes.pours.grades import wrong_grades
from cubes.views.amendments import WAITS
from qcsite.core.access import Request, project_view
from qcsite.core.models import Project, Role
from qcsite.core.refusal import Refusal

POURS_ON_A_PAGE = 100


@project_view(Role.ENGINEER)
def places(request: Request, project: Project) -> HttpResponse:
    known = Places(project)
    pours = list(project.pours.filter(withdrawn=False, floor=None).select_related("mix").order_by("cast_on", "pk"))
    suggested = {pour.pk: known.suggest(pour.location or pour.reference) for pour in pours}
    pours.sort(key=lambda pour: suggested[pour.pk].floor is None)
    page = Paginator(pours, POURS_ON_A_PAGE).get_page(request.GET.get("page"))
    # What was sent, and not the page as it would be now: someone else may have placed some meanwhile.
    sent = [pour for pour in pours if f"{pour.pk}-floor" in request.POST]
    forms = [PlaceForm(request.POST if sent else None, pour, known, suggested[pour.pk]) for pour in sent or page]
    if sent and all([form.is_valid() for form in forms]):  # noqa: C419 - every row shows its own error.
        try:
            _confirm(request, project, {form.pour.pk: form.place for form in forms if form.place})
        except Refusal as refusal:
            messages.error(request, refusal.message)
        else:
            return redirect(request.get_full_path())
    context = {"title": _("Place pours"), "forms": forms, "page": page, "places": known}
    return render(request, "cubes/building/places.html", context)


def _confirm(request: Request, project: Project, chosen: dict[int, Place]) -> None:
    if not chosen:
        raise Refusal(_("Choose a floor for at least one pour."))
    waiting = place_pours(request.user, project, chosen)
    messages.success(request, _("Pours placed: %(count)d.") % {"count": len(chosen) - len(waiting)})
    for amendment in waiting:
        messages.warning(request, f"{amendment.subject_label}: {WAITS}")
    if wrong := wrong_grades(project.pours.filter(pk__in=chosen)):
        messages.error(request, _("Pours of the wrong grade among them: %(count)d. See Cases.") % {"count": len(wrong)})
