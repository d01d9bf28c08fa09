"""The gate: the day's pours, and a page for one thumb that takes each truck."""

from collections.abc import Callable
from datetime import timedelta
from typing import Any

from django import forms
from django.db.models import Count, Q, Sum
from django.http import HttpResponse, JsonResponse
from django.middleware.csrf import get_token
from django.shortcuts import get_object_or_404, render
from django.template.loader import render_to_string
from django.utils.translation import gettext as _

from cubes.actions import deliveries as actions
from cubes.actions.deliveries import RepeatedTicket
from cubes.forms.deliveries import LARGEST_LOAD, NOT_LISTED, OUT_OF_ORDER, EndForm, PhotoForm, TruckForm
from cubes.models import Mix, Pour
from cubes.models.deliveries import Delivery
from cubes.pours.grades import grades_of, planned_grades
from cubes.pours.labels import unused_labels
from cubes.pours.plans import others_with, plan_of
from cubes.pours.trucks import Tally, limits_of, trucks_of
from cubes.rules import deliveries as rules
from cubes.rules.sampling import rate, samples_needed
from qcsite.core import clock
from qcsite.core.access import Request, project_view
from qcsite.core.figures import plain
from qcsite.core.forms import show_refusal
from qcsite.core.models import Project, Role
from qcsite.core.refusal import Refusal

_MIXES_OFFERED = 6  # Any other is typed.
_PLATES_OFFERED = 200
_STILL_POURING = timedelta(hours=12)


@project_view()
def gate(request: Request, project: Project) -> HttpResponse:
    today = clock.today()
    yesterday = today - timedelta(days=1)
    lately = project.deliveries.live().filter(arrived_at__gte=clock.now() - _STILL_POURING).values("pour")
    unfinished = Q(pk__in=lately) | Q(plan__isnull=False, ended_at=None)
    placed = Q(deliveries__withdrawn=False, deliveries__rejected=False)
    pours = list(
        project.pours.filter(Q(cast_on=today) | unfinished, cast_on__range=(yesterday, today), withdrawn=False)
        .select_related("mix", "plan")
        .annotate(trucks=Count("deliveries", filter=placed), placed=Sum("deliveries__volume", filter=placed))
        .order_by("-pk")
    )
    plans = list(project.plans.waiting().select_related("mix").order_by("planned_on", "pk"))
    grades, planned = grades_of(pours), planned_grades(plans)
    context = {
        "title": _("Gate and plans"),
        "today": today,
        "pours": [(pour, grades[pour.pk]) for pour in pours],
        "plans": [(plan, planned[plan.pk]) for plan in plans],
    }
    return render(request, "cubes/deliveries/today.html", context)


@project_view(Role.TECHNICIAN)
def pour_gate(request: Request, project: Project, pour_id: int) -> HttpResponse:
    pour = get_object_or_404(project.pours.select_related("mix"), pk=pour_id)
    others, limits = others_with(plan_of(pour)), limits_of(pour.mix, project)
    form, trucks = TruckForm(pour=pour), _trucks(pour)
    near: list[Mix] = sorted(form.mixes.values(), key=lambda mix: abs(mix.grade - pour.mix.grade))
    offered = list(dict.fromkeys([pour.mix, *(other.mix for other in others), *near]))[:_MIXES_OFFERED]
    plates = project.deliveries.order_by("-pk").values_list("truck", flat=True)[:_PLATES_OFFERED]
    context = {
        "form": form,
        "others": others,
        "mixes": sorted(offered, key=lambda mix: (mix.grade, mix.code)),
        "not_listed": NOT_LISTED,
        "plates": list(dict.fromkeys(filter(None, plates))),
        "limits": limits,
        "order": _order(pour, limits, trucks["grades"].specified),
        "state": _state(pour, trucks["tally"]),
    }
    return render(request, "cubes/deliveries/gate.html", context | trucks)


@project_view(Role.TECHNICIAN)
def save_step(request: Request, project: Project, pour_id: int) -> HttpResponse:
    """Takes one step from the phone's outbox. A GET gives the time and a fresh CSRF token, and both give the trucks."""
    pour = get_object_or_404(project.pours.select_related("mix"), pk=pour_id)
    answer: dict[str, Any] = {"state": "saved"}
    if request.method == "POST":
        form, act = _step(request, pour)
        try:
            if form.is_valid():
                act(form.cleaned_data)
        except RepeatedTicket as question:
            answer = {"state": "asked", "message": question.message}
        except Refusal as refusal:
            show_refusal(form, refusal)
        if form.errors:
            answer = {"state": "refused", "message": _errors(form), "field": next(iter(form.errors))}
        pour.refresh_from_db()
    trucks = _trucks(pour)
    html = render_to_string("cubes/deliveries/_gate_trucks.html", trucks | {"project": project})
    now = {"now": clock.now().timestamp() * 1000, "token": get_token(request), "html": html}
    return JsonResponse(answer | now | {"pour": _state(pour, trucks["tally"])})


def _step(request: Request, pour: Pour) -> tuple[forms.Form, Callable[[dict[str, Any]], object]]:
    user, step = request.user, request.POST.get("step", "truck")
    if step == "truck":
        return TruckForm(request.POST, pour=pour), lambda data: actions.record_delivery(user, pour, **data)
    delivery: Delivery | None = pour.deliveries.filter(key=request.POST.get("key", "").replace("\0", "")).first()
    if delivery and step == "end":
        return EndForm(request.POST, delivery=delivery), lambda data: actions.end_discharge(user, delivery, **data)
    if delivery and step == "photo":
        form = PhotoForm(request.POST, request.FILES)
        return form, lambda data: actions.attach_photo(user, delivery, data["file"].name, data["file"].read())
    if delivery and step == "sample":
        return forms.Form(request.POST), lambda data: actions.sample_from(user, delivery)
    return forms.Form(request.POST), _no_such_truck


def _no_such_truck(data: dict[str, Any]) -> None:
    raise Refusal(_("That truck is not on record."))


def _errors(form: forms.Form) -> str:
    def line(name: str, error: object) -> str:
        named = name in form.fields and name != "reason"
        return f"{form[name].label}: {error}" if named else str(error)

    return " ".join(line(name, error) for name, errors in form.errors.items() for error in errors)


def _trucks(pour: Pour) -> dict[str, Any]:
    tally, taken = Tally(list(trucks_of(pour))), pour.samples.filter(withdrawn=False).count()
    needed = samples_needed(pour.element_type, tally.volume, len(tally.placed)) or 0
    found = {"pour": pour, "tally": tally, "plan": plan_of(pour), "grades": grades_of([pour])[pour.pk]}
    return found | {"taken": taken, "needed": needed, "lately": clock.now() - _STILL_POURING}


def _state(pour: Pour, tally: Tally) -> dict[str, Any]:
    """What the page needs to tell, with no signal, when a sample is due or a ticket repeated."""
    return {
        "volume": float(tally.volume),
        "batches": len(tally.placed),
        "taken": pour.samples.filter(withdrawn=False).count(),
        "tickets": {truck.key: truck.ticket.upper() for truck in tally.trucks},
        "sampled": [truck.key for truck in tally.trucks if truck.live_sample],
        "usualVolume": plain(tally.trucks[-1].volume) if tally.trucks else "",
        "labels": [f"{labels[0].mark} – {labels[-1].mark}" for labels in unused_labels(pour)],
    }


def _order(pour: Pour, limits: rules.Limits, specified: int | None) -> dict[str, Any]:
    """The limits and the words that the page warns with. The action checks again."""
    return {
        "mix": {"id": str(pour.mix_id), "code": pour.mix.code, "grade": pour.mix.grade},
        "needed": specified or pour.mix.grade,
        "slumps": limits.slumps,
        "cone": rules.CONE_HEIGHT,
        "warmest": limits.warmest,
        "minutes": limits.minutes,
        "rate": rate(pour.element_type),
        "largestLoad": LARGEST_LOAD,
        "live": clock.today() - pour.cast_on <= timedelta(days=1),
        "words": {
            "slumpOut": _(rules.SLUMP_OUT),
            "noSlump": _(rules.NO_SLUMP),
            "tooWarm": _(rules.TOO_WARM),
            "tooLate": _(rules.TOO_LATE),
            "waterAdded": _(rules.WATER_ADDED),
            "otherMix": _(rules.OTHER_MIX),
            "wrongGrade": _(
                "Do not discharge: C%(grade)s is below the C%(needed)s needed here. Placing it opens a case."
            ),
            "repeated": _("Ticket %(ticket)s is on this pour already."),
            "outOfOrder": str(OUT_OF_ORDER),
            "missing": _("Still needed: %(fields)s."),
            "notFigure": _("Check the figure for %(fields)s."),
            "whyPlaced": _("Say why the load was placed, or reject it."),
            "whyRejected": _("Say why the load was rejected."),
            "useLabels": _("Use the labels %(marks)s."),
            "noBatching": _("Give the time of batching, to check it against the limit."),
            "kept": _("Ticket %(ticket)s is entered. Next truck."),
            "busy": _("Save or clear the truck in the form first."),
        },
    }
