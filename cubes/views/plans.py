"""Planning pours, repeating one on the next floor, and starting them."""

from collections.abc import Sequence
from datetime import date, timedelta
from typing import Any

from django import forms
from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from cubes.actions import plans as actions
from cubes.actions.plans import PartRefusal
from cubes.building.suggestions import Places
from cubes.cases.stops import stop_on
from cubes.forms.plans import MOST_PARTS, PartForm, PlanChangeForm, PlanForm, StartForm
from cubes.models import Mix, Pour
from cubes.models.plans import PourPlan
from cubes.pours.cautions import grade_caution
from cubes.pours.grades import planned_grades
from cubes.pours.plans import others_with, plan_of, pours_to_repeat, repeat_of, repeated_location
from cubes.pours.repeats import copied_from
from cubes.rules.sampling import rate, samples_needed
from qcsite.core import clock
from qcsite.core.access import Request, project_view
from qcsite.core.acting import acting
from qcsite.core.forms import ReasonForm, form_page, posted, show_refusal
from qcsite.core.models import Project, Role
from qcsite.core.refusal import Refusal
from qcsite.core.words import say

_FORM = "cubes/plans/form.html"


@project_view()
def plan(request: Request, project: Project, plan_id: int) -> HttpResponse:
    plan = get_object_or_404(project.plans.select_related("mix", "floor__block", "zone"), pk=plan_id)
    context = {
        "plan": plan,
        "grades": planned_grades([plan])[plan.pk],
        "cautions": _cautions_of(plan) if plan.is_waiting else [],
        "sampling": _sampling(plan.element_type, plan.samples_needed),
        "others": others_with(plan),
        "copied": copied_from(plan.repeats) if plan.repeats and plan.is_waiting else [],
        "today": clock.today(),
    }
    return render(request, "cubes/plans/plan.html", context)


@project_view(Role.TECHNICIAN)
def add_plan(request: Request, project: Project) -> HttpResponse:
    form = PlanForm(*posted(request), project=project, initial={"planned_on": clock.today() + timedelta(days=1)})
    return _planning_page(request, form, _parts(request, [{}]), [], _("Plan a pour"))


@project_view(Role.TECHNICIAN)
def repeat_pour(request: Request, project: Project, pour_id: int) -> HttpResponse:
    sources = pours_to_repeat(get_object_or_404(project.pours, pk=pour_id))
    if waiting := [
        str(plan) for plan in others_with(plan_of(sources[0])) if plan.is_waiting and request.method == "GET"
    ]:
        message = _("%(plans)s was planned with this pour but has not been started, so it is not repeated.")
        messages.warning(request, message % {"plans": ", ".join(waiting)})
    repeats = [repeat_of(source) for source in sources]
    form = PlanForm(*posted(request), project=project, initial=repeats[0])
    parts = _parts(request, repeats)
    if form.is_valid():
        for part, source in zip(parts, sources, strict=False):
            if part.is_valid() and "location" not in part.changed_data:  # Its words follow the floor chosen.
                part.cleaned_data["location"] = repeated_location(source, form.cleaned_data.get("floor"))
    return _planning_page(request, form, parts, sources, _("Repeat %(pour)s on the next floor") % {"pour": sources[0]})


@project_view(Role.TECHNICIAN)
def preview_plan(request: Request, project: Project) -> HttpResponse:
    """The samples that the half-filled form would need, and what is wrong with it."""
    form, found = PlanForm(request.POST, project=project), []
    form.is_valid()
    for part in _kept(request, [PartForm(request.POST, project=project, prefix=f"part{n}") for n in range(MOST_PARTS)]):
        part.is_valid()
        data = form.cleaned_data | part.cleaned_data
        element = data.get("element_type", "")
        needed = samples_needed(element, data.get("volume"), None) if element else None
        cautions = _cautions(data["mix"], data.get("planned_on"), data) if data.get("mix") else []
        found.append((data.get("location", ""), needed and _sampling(element, needed), cautions))
    unplaced = "floor" in form.fields and not form.cleaned_data.get("floor")
    floor = Places(project).suggest(found[0][0]).floor if unplaced else None
    return render(request, "cubes/plans/_preview.html", {"parts": found, "floor": floor})


@project_view(Role.TECHNICIAN)
def change_plan(request: Request, project: Project, plan_id: int) -> HttpResponse:
    plan = get_object_or_404(project.plans, pk=plan_id)
    others = [other for other in others_with(plan) if other.is_waiting]
    form = PlanChangeForm(*posted(request), plan=plan, has_others=bool(others))
    initial = {name: getattr(plan, name) for name in PartForm.base_fields}
    part = PartForm(*posted(request), project=project, prefix="part0", initial=initial)
    if form.is_bound and all([form.is_valid(), part.is_valid()]):
        values, labelled = form.cleaned_data | part.cleaned_data, [one for one in (plan, *others) if one.labels]
        moved = others if values.pop("together", False) and "planned_on" in form.changed_data else []
        try:
            with acting(request.user, project, Role.TECHNICIAN):
                actions.change_plan(request.user, plan, **values)
                for other in moved:
                    actions.change_plan(request.user, other, planned_on=plan.planned_on)
        except Refusal as refusal:
            show_refusal(part if refusal.field in part.fields else form, refusal)
            plan.refresh_from_db()
            form.data = {**request.POST.dict(), "seen": plan.fingerprint}
        else:
            messages.success(request, _("Saved."))
            _warn_of_spoilt_labels(request, labelled)
            return redirect(plan)
    title = _("Move or change the plan for %(plan)s") % {"plan": plan}
    page = {"form": form, "parts": [part], "title": title, "submit": _("Save"), "back": plan.get_absolute_url()}
    return render(request, _FORM, page | {"has_mixes": True})


@project_view(Role.TECHNICIAN)
def cancel_plan(request: Request, project: Project, plan_id: int) -> HttpResponse:
    plan = get_object_or_404(project.plans, pk=plan_id)
    return form_page(
        request,
        ReasonForm(*posted(request)),
        lambda data: actions.cancel_plan(request.user, plan, data["reason"]),
        title=_("Cancel the plan for %(plan)s") % {"plan": plan},
        intro=_("Throw away any labels that were printed for it."),
        submit=_("Cancel the plan"),
        back=plan,
    )


@project_view(Role.TECHNICIAN)
def start_plan(request: Request, project: Project, plan_id: int) -> HttpResponse:
    plan = get_object_or_404(project.plans.select_related("mix"), pk=plan_id)
    form = StartForm(*posted(request), plan=plan, stopped=True)
    day = form.cleaned_data["cast_on"] if form.is_valid() else clock.today()
    form = StartForm(*posted(request), plan=plan, stopped=bool(stop_on(plan.mix, day)))

    def start(data: dict[str, Any]) -> str:
        labelled = [plan] if plan.labels else []
        pour = actions.start_plan(request.user, plan, **data)
        _warn_of_spoilt_labels(request, labelled)
        return reverse("pour-gate", args=[project.pk, pour.pk])

    return form_page(
        request,
        form,
        start,
        title=_("Start %(plan)s") % {"plan": plan},
        submit=_("Start the pour"),
        done="",
        back=plan,
        template="cubes/plans/start.html",
        context={"plan": plan, "cautions": _cautions_of(plan, day)},
    )


@project_view(Role.TECHNICIAN)
@require_POST
def label_plan(request: Request, project: Project, plan_id: int) -> HttpResponse:
    plan = get_object_or_404(project.plans, pk=plan_id)
    try:
        actions.reserve_labels(request.user, plan)
    except Refusal as refusal:
        messages.error(request, refusal.message)
        return redirect(plan)
    return redirect(f"{reverse('labels', args=[project.pk])}?plan={plan.pk}")


def _parts(request: Request, initials: Sequence[dict[str, Any]]) -> list[PartForm]:
    """A form for each, and a spare. A spare that is left empty is left out."""
    initials = [*initials, {}][:MOST_PARTS]
    parts = []
    for n, initial in enumerate(initials):
        sent = posted(request) if n == 0 or _is_filled(request, f"part{n}") else (None, None)
        shown = initial if request.method != "POST" or sent[0] is not None else {}
        parts.append(PartForm(*sent, project=request.project, prefix=f"part{n}", initial=shown))
    return parts


def _is_filled(request: Request, prefix: str) -> bool:
    typed = any(request.POST.get(f"{prefix}-{name}", "").strip() for name in PartForm.base_fields)
    return typed and not request.POST.get(f"{prefix}-omit")


def _kept(request: Request, parts: Sequence[PartForm]) -> list[PartForm]:
    return [part for n, part in enumerate(parts) if n == 0 or _is_filled(request, str(part.prefix))]


def _planning_page(
    request: Request, form: forms.Form, parts: list[PartForm], sources: Sequence[Pour], title: str
) -> HttpResponse:
    kept, repeats = _kept(request, parts), dict(zip(parts, sources, strict=False))
    if form.is_bound and all([form.is_valid(), *(part.is_valid() for part in kept)]):
        shared = dict(form.cleaned_data)
        day = shared.pop("planned_on")
        details = [shared | part.cleaned_data | {"repeats": repeats.get(part)} for part in kept]
        try:
            plans = actions.plan_together(request.user, request.project, day, details)
        except PartRefusal as refusal:
            show_refusal(form if refusal.field in form.fields else kept[refusal.place], refusal)
        else:
            messages.success(request, _("Planned. It counts for nothing until it is started."))
            for other in plans[1:]:
                for caution in _cautions_of(other):
                    messages.warning(request, f"{other}: {caution}")
            return redirect(plans[0])
    page = {
        "form": form,
        "parts": parts,
        "title": title,
        "submit": _("Save the plan"),
        "back": sources[0].get_absolute_url() if sources else reverse("gate", args=[request.project.pk]),
        "copied": [(source, lines) for source in sources if (lines := copied_from(source))],
        "has_mixes": request.project.mixes.exists(),
    }
    return render(request, _FORM, page)


def _cautions_of(plan: PourPlan, day: date | None = None) -> list[str]:
    return _cautions(plan.mix, day or plan.planned_on, {name: getattr(plan, name) for name in PourPlan.PLACE})


def _cautions(mix: Mix, day: date | None, place: dict[str, Any]) -> list[str]:
    element, location = place.get("element_type", ""), place.get("location", "")
    found = [grade_caution(mix, place.get("floor"), element, place.get("specified_grade"), location)]
    if stop := stop_on(mix, day or clock.today()):
        found.append(_("Concreting with %(mix)s is stopped. %(why)s") % {"mix": mix, "why": say(stop.summary)})
    return [caution for caution in found if caution]


def _sampling(element_type: str, needed: int) -> str:
    message = _("Samples needed: %(needed)d (one for each %(rate)d m³ or %(rate)d batches, Table 10.1).")
    return message % {"needed": needed, "rate": rate(element_type)}


def _warn_of_spoilt_labels(request: Request, labelled: Sequence[PourPlan]) -> None:
    for plan in (plan for plan in labelled if not plan.labels):
        message = _("The labels printed for %(plan)s show another day or mix. Throw them away, and print new ones.")
        messages.warning(request, message % {"plan": plan})
