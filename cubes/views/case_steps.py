"""The steps that people take on a case."""

from collections.abc import Callable
from typing import Any

from django.contrib import messages
from django.db.models import QuerySet
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.urls import reverse
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from cubes.actions import case_decisions, cases, resumptions
from cubes.cases.evidence import pour_evidence
from cubes.cases.signing import undecided
from cubes.cases.stops import grounds_lines
from cubes.forms import cases as forms
from cubes.models import Pour
from cubes.models.cases import Case
from cubes.views.amendments import saved_or_waiting
from cubes.views.cases import case_of
from qcsite.core import clock
from qcsite.core.access import Request, project_view
from qcsite.core.forms import ReasonForm, form_page, posted
from qcsite.core.models import Project, Record, Role
from qcsite.core.reading.limits import MOST_BYTES
from qcsite.core.refusal import Refusal
from qcsite.core.words import day

STEP = "cubes/cases/step.html"


def _pours_page(
    request: Request, kind: type[forms.PoursForm], pours: QuerySet[Pour], act: Callable[..., Case], **page: Any
) -> HttpResponse:
    search = request.GET.get("q", "").replace("\0", "")
    form = kind(*posted(request), pours=pours, search=search, initial=page.pop("initial", None))
    context = {"search": search, "offered": len(form["pours"])} | page.pop("context")
    return form_page(request, form, lambda data: act(**data), template=STEP, context=context, **page)


@project_view()
def report_suspect(request: Request, project: Project, pour_id: int | None = None) -> HttpResponse:
    pours = project.pours.filter(withdrawn=False)
    pour = None if pour_id is None else get_object_or_404(pours, pk=pour_id)
    return _pours_page(
        request,
        forms.SuspectForm,
        pours.filter(pk=pour.pk) if pour else pours,
        lambda description, pours: cases.report_suspect(request.user, project, description, list(pours)),
        initial={"pours": [pour_id]},
        title=_("Report suspect concrete"),
        submit=_("Open a case"),
        done=_("The case is open. You can attach photos below."),
        back=pour or reverse("cases", args=[project.pk]),
        context={"searches": not pour, "mix": pour and pour.mix},
    )


@project_view(Role.ENGINEER)
def add_pours(request: Request, project: Project, case_id: int) -> HttpResponse:
    case = case_of(project, case_id)
    return _pours_page(
        request,
        forms.PoursForm,
        project.pours.filter(withdrawn=False).exclude(pk__in=case.affected.filter(stands=True).values("pour")),
        lambda pours: cases.add_pours(request.user, case, list(pours)),
        title=_("Add pours to %(case)s") % {"case": case},
        intro=_("Each pour that you add will need a decision."),
        back=case,
        context={"searches": True, "case": case},
    )


def _at_once(request: Request, case: Case, act: Callable[[], object], done: str) -> HttpResponse:
    """For a button with nothing to type."""
    try:
        act()
    except Refusal as refusal:
        messages.error(request, refusal.message)
    else:
        messages.success(request, done)
    return redirect(case)


def _step(
    request: Request, case: Case, form: Any, act: Callable[..., object], part: str = "", **page: Any
) -> HttpResponse:
    """A form whose fields are the action's arguments. It comes back to `part` of the case's page."""

    def then_back(data: dict[str, Any]) -> str:
        act(**data)
        return case.get_absolute_url() + part

    context = {"case": case} | page.pop("context", {})
    return form_page(request, form, then_back, back=case, template=STEP, context=context, **page)


@project_view(Role.ENGINEER)
@require_POST
def start(request: Request, project: Project, case_id: int) -> HttpResponse:
    case = case_of(project, case_id)
    done = _("The investigation is under way.")
    return _at_once(request, case, lambda: cases.start_investigation(request.user, case), done)


@project_view(Role.QA)
def assign(request: Request, project: Project, case_id: int) -> HttpResponse:
    case = case_of(project, case_id)
    return _step(
        request,
        case,
        forms.AssignForm(*posted(request), case=case),
        lambda **data: cases.assign(request.user, case, **data),
        title=_("Owner and due date of %(case)s") % {"case": case},
        record=case,
    )


@project_view()
def comment(request: Request, project: Project, case_id: int) -> HttpResponse:
    case = case_of(project, case_id)

    def add(text: str, file: Any) -> None:
        cases.comment(request.user, case, text, file and (file.name, file.read(MOST_BYTES + 1)))

    title = _("Comment on %(case)s") % {"case": case}
    return _step(request, case, forms.CommentForm(*posted(request)), add, "#story", title=title)


def _affected(case: Case, pour_id: int) -> Pour:
    return get_object_or_404(Pour, affected__case=case, pk=pour_id)


def _about(pour: Pour) -> dict[str, Any]:
    return {"pour": pour, "day": day(pour.cast_on), "grade": pour.mix.grade}


@project_view(Role.TECHNICIAN)
def cores(request: Request, project: Project, case_id: int, pour_id: int) -> HttpResponse:
    case = case_of(project, case_id)
    pour = _affected(case, pour_id)
    return _step(
        request,
        case,
        forms.CoresForm(*posted(request), initial={"tested_on": clock.today()}),
        lambda **data: case_decisions.record_cores(request.user, case, pour, **data),
        "#cores",
        title=_("Record a set of cores"),
        intro=_("From one location in %(pour)s, cast on %(day)s in C%(grade)d.") % _about(pour),
    )


@project_view(Role.QA)
def void_cores(request: Request, project: Project, case_id: int, core_set_id: int) -> HttpResponse:
    case = case_of(project, case_id)
    core_set = get_object_or_404(project.core_sets, pk=core_set_id, pour__affected__case=case)
    return form_page(
        request,
        ReasonForm(*posted(request)),
        lambda data: saved_or_waiting(request, case_decisions.void_cores(request.user, core_set, **data), case),
        done="",
        back=case,
        template=STEP,
        context={"case": case},
        title=_("Void the cores from %(location)s") % {"location": core_set},
        intro=_("For a set that was entered wrongly. It stays on the record, marked as voided."),
        submit=_("Void"),
    )


@project_view(Role.QA)
def decide(request: Request, project: Project, case_id: int, pour_id: int) -> HttpResponse:
    case = case_of(project, case_id)
    pour = _affected(case, pour_id)
    earlier = case.decisions.filter(pour=pour).first()
    initial = earlier and {"outcome": earlier.outcome, "grounds": earlier.grounds, "seen": earlier.fingerprint}
    # Going from pour to pour saves the typing, but each is still shown and signed by itself.
    own = case.decisions.filter(decided_by=request.user).order_by("decided_at", "pk").values("outcome", "grounds")
    carried = own.last() if "next" in request.GET and not earlier else None
    others = undecided(case).exclude(pk=pour.pk)

    def save(data: dict[str, Any]) -> str:
        case_decisions.decide_pour(request.user, case, pour, **data)
        if "next" in request.POST and (following := others.first()):
            return reverse("case-decide", args=[project.pk, case.pk, following.pk]) + "?next"
        return f"{case.get_absolute_url()}#pours"

    return form_page(
        request,
        forms.DecisionForm(*posted(request), case=case, initial=initial or carried),
        save,
        title=_("Decide on %(pour)s") % {"pour": pour},
        intro=_("Cast on %(day)s in C%(grade)d. No decision alters a cube verdict.") % _about(pour),
        done=_("The decision on %(pour)s is saved.") % {"pour": pour},
        back=case,
        record=earlier,
        template="cubes/cases/decide.html",
        context={
            "pours": pour_evidence(case, Pour.objects.filter(pk=pour.pk)),
            "case": case,
            "mix": pour.mix,
            "findings": case.findings.filter(sample__pour=pour, stands=True).order_by("last_key"),
            "core_sets": pour.core_sets.filter(void=False).select_related("pour__mix"),
            "carried": carried,
            "others": others.count(),
        },
    )


@project_view(Role.QA)
def conclude(request: Request, project: Project, case_id: int) -> HttpResponse:
    case = case_of(project, case_id)
    return _step(
        request,
        case,
        forms.ConclusionForm(*posted(request), initial={"conclusion": case.conclusion}),
        lambda conclusion: cases.conclude(request.user, case, conclusion),
        title=_("Conclude %(case)s") % {"case": case},
        submit=_("Mark as decided"),
    )


@project_view(Role.QA)
@require_POST
def close(request: Request, project: Project, case_id: int) -> HttpResponse:
    case = case_of(project, case_id)
    done = _("The case is closed, and its evidence frozen.")
    seen, read = request.POST.get("seen"), request.POST.get("read", "")
    return _at_once(request, case, lambda: cases.close(request.user, case, seen, read), done)


@project_view(Role.QA)
def reopen(request: Request, project: Project, case_id: int) -> HttpResponse:
    case = case_of(project, case_id)
    return _step(
        request,
        case,
        ReasonForm(*posted(request)),
        lambda reason: cases.reopen(request.user, case, reason),
        title=_("Reopen %(case)s") % {"case": case},
        intro=_("The report that was signed stays on the record."),
        submit=_("Reopen"),
    )


@project_view(Role.QA)
def resume(request: Request, project: Project, case_id: int) -> HttpResponse:
    case = case_of(project, case_id)
    stop = get_object_or_404(case.stops.order_by("-pk")[:1])

    def save(data: dict[str, Any]) -> Record | str:
        if resumptions.resume(request.user, stop, **data).permanent:
            return saved_or_waiting(request, stop)
        messages.success(request, _("Saved."))
        return case

    permanent = _("A permanent one waits for approval.")
    intro = _("A temporary resumption needs (vi) or (vii) to hold, and lapses when neither does (10.3.4.2).")
    return form_page(
        request,
        forms.ResumptionForm(*posted(request)),
        save,
        title=_("Resume concreting with %(series)s") % {"series": stop.series},
        intro=f"{intro} {permanent}",
        submit=_("Record the resumption"),
        done="",
        back=case,
        template=STEP,
        context={"case": case, "lines": grounds_lines(stop.series)},
    )
