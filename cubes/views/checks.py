"""The one form-and-working page that the clause checks share, and the batching card."""

from collections.abc import Callable
from contextlib import suppress
from decimal import ROUND_DOWN, Decimal
from typing import TYPE_CHECKING, Any, TypeVar

from django import forms
from django.contrib import messages
from django.http import Http404, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop

from cubes.actions.case_pours import grades_above_mix
from cubes.actions.cases import add_check
from cubes.checks.batching import USES, batch
from cubes.checks.lining import interaction_curve
from cubes.forms.checks import BatchForm, EvidenceForm
from cubes.forms.clauses import CLAUSES, NOT_A_DESIGN
from cubes.models import Pour
from cubes.models.cases import Case
from qcsite.core.access import Request, project_view, require
from qcsite.core.charts import AMBER, BLUE, INK, chart_response
from qcsite.core.forms import posted, show_refusal
from qcsite.core.models import Project, Role
from qcsite.core.reading.cells import Unreadable, number
from qcsite.core.refusal import Refusal
from qcsite.core.words import phrase, say

if TYPE_CHECKING:
    from matplotlib.figure import Figure

T = TypeVar("T")


@project_view()
def checks(request: Request, project: Project) -> HttpResponse:
    context = {"title": _("Site checks"), "clauses": CLAUSES, "case": _case(request, project)}
    return render(request, "cubes/checks/index.html", context | {"not_a_design": _(NOT_A_DESIGN)})


@project_view()
def check(request: Request, project: Project, slug: str) -> HttpResponse:
    """The inputs are in the address, so a working can be bookmarked, and is worked afresh when it is saved."""
    if slug not in CLAUSES:
        raise Http404
    clause, case = CLAUSES[slug], _case(request, project)
    form = clause.form(request.GET if "work" in request.GET else None, _strengths(request, case))
    workings = _worked(form, clause.work)
    saving = EvidenceForm(*posted(request), project=project, clause=clause, initial={"case": case})
    if saving.is_bound:
        require(request.user, project, Role.ENGINEER)
    if workings and saving.is_valid():
        title = phrase(
            gettext_noop("%(check)s, clause %(clause)s: %(member)s"),
            check=phrase(clause.title),
            clause=clause.number,
            member=saving.cleaned_data["member"],
        )
        to = saving.cleaned_data["case"]
        try:
            add_check(request.user, to, title, clause.evidence(form.cleaned_data), request.get_full_path())
        except Refusal as refusal:
            show_refusal(saving, refusal)
        else:
            messages.success(request, _("The check is saved in the case."))
            return redirect(to)
    context = {
        "title": _(clause.title),
        "clause": clause,
        "case": case,
        "form": form,
        "saving": saving,
        "workings": workings,
        "plotted": slug == "lining",
        "not_a_design": _(NOT_A_DESIGN),
        "any_case": project.cases.unclosed().exists(),
    }
    return render(request, "cubes/checks/check.html", context)


@project_view()
def lining_chart(request: Request, project: Project) -> HttpResponse:
    form = CLAUSES["lining"].form(request.GET, {})
    if not (workings := _worked(form, CLAUSES["lining"].work)):
        raise Http404
    given = form.cleaned_data

    def draw(figure: "Figure") -> None:
        axes = figure.subplots()
        for working, colour, line in zip(workings, (BLUE, AMBER), ("-", "--"), strict=False):
            assert working.fcu
            assert working.heading
            outline = list(zip(*interaction_curve(working.fcu, given["thickness"]), strict=True))
            axes.plot(*outline, line, color=colour, label=say(working.heading))
            axes.fill(*outline, color=colour, alpha=0.07, linewidth=0)
        axes.plot(float(given["moment"]), float(given["axial"]), "o", color=INK, clip_on=False, label=_("The load"))
        axes.set(xlabel=_("Moment m (kN·m/m)"), ylabel=_("Axial load n (kN/m)"), xlim=(0, None), ylim=(0, None))
        figure.legend(loc="outside lower center", ncols=1 if "narrow" in request.GET else 3)

    return chart_response(request, None, draw, height=4)


@project_view()
def batching(request: Request, project: Project) -> HttpResponse:
    form = BatchForm(request.GET or None)
    card = _worked(form, lambda data: batch(**data))
    context = {
        "title": _("Batching card"),
        "form": form,
        "card": card,
        "use": card and _(USES[form.cleaned_data["use"]]),
    }
    return render(request, "cubes/checks/batching.html", context)


def _worked(form: forms.Form, work: Callable[[dict[str, Any]], T]) -> T | None:
    try:
        return work(form.cleaned_data) if form.is_valid() else None
    except Refusal as refusal:
        show_refusal(form, refusal)
        return None


def _case(request: Request, project: Project) -> Case | None:
    key = request.GET.get("case", "")
    return get_object_or_404(project.cases, pk=key) if key.isdecimal() and len(key) < 10 else None


def _strengths(request: Request, case: Case | None) -> dict[str, Any]:
    """A case gives the grade, and its link may suggest a strength from cores."""
    pours = list(Pour.objects.filter(affected__case=case).select_related("mix")) if case else []
    higher = grades_above_mix(pours)
    grades = {higher.get(pour.pk, pour.mix.grade) for pour in pours}
    initial: dict[str, Any] = {"specified": grades.pop() if len(grades) == 1 else None}
    with suppress(Unreadable, ArithmeticError):
        initial["assessed"] = number(request.GET.get("fcu", ""), ".").quantize(Decimal("0.1"), ROUND_DOWN)
    return initial
