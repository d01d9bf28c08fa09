"""The entry grid: the day's cubes on one page, each saved by itself so that a bad row loses no good one."""

from collections.abc import Iterable
from datetime import date, timedelta
from decimal import Decimal
from typing import Any

from django import forms
from django.core.paginator import Paginator
from django.db.models import Case, Prefetch, QuerySet, When
from django.http import HttpResponse, JsonResponse
from django.middleware.csrf import get_token
from django.shortcuts import get_object_or_404, render
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from cubes.actions.typed_results import Differs, Doubt, enter_result
from cubes.advice.outlook import alert, early_of
from cubes.forms.results import ResultForm
from cubes.lab.due import is_sent
from cubes.models import Cube, Sample
from cubes.models.lab import Amendment
from cubes.rules.limits import PAIR_DISREGARD_PERCENT, PAIR_INQUIRY_PERCENT
from cubes.rules.series import pair_difference
from cubes.rules.strength import scaled
from cubes.templatetags.verdicts import verdict
from cubes.verdicts import explanations
from cubes.views.amendments import WAITS
from qcsite.core import clock
from qcsite.core.access import Request, project_view
from qcsite.core.figures import figure, plain
from qcsite.core.forms import show_refusal
from qcsite.core.models import Project, Role
from qcsite.core.refusal import Refusal
from qcsite.core.templatetags.pages import status
from qcsite.core.words import say

ROWS = 200
_SHARED = ("tested_time", "report_number")
_FIGURES = ("mass", "load", "strength")
_FURTHEST_OFF_DAY = timedelta(days=90)  # Lets the index on due dates find a day's results.


class DayForm(forms.Form):
    day = forms.DateField(label=gettext_lazy("Date tested"), required=False)

    def chosen(self) -> date:
        day = self.cleaned_data["day"] if self.is_valid() else None
        return day if day and 1900 < day.year < 9000 else clock.today()


def days_cubes(project: Project, day: date, with_tested: bool = False) -> QuerySet[Cube]:
    """Those due that day, then the overdue: one order for the crushing sheet and the grid, so that a column fits."""
    cubes = Cube.objects.awaited(project).filter(due_on__lte=day)
    if with_tested:
        near = (day - _FURTHEST_OFF_DAY, day + _FURTHEST_OFF_DAY)
        cubes |= Cube.objects.filter(
            project=project, withdrawn=False, status=Cube.Status.TESTED, due_on__range=near, tested_on=day
        )
    order = (Case(When(due_on=day, then=0), default=1), "-due_on", "pk")
    return cubes.select_related("sample__pour__mix").order_by(*order)


@project_view(Role.TECHNICIAN)
def grid(request: Request, project: Project) -> HttpResponse:
    day = min(DayForm(request.GET).chosen(), clock.today())
    cubes = days_cubes(project, day, with_tested=True).annotate(at_laboratory=is_sent())
    page = Paginator(cubes, ROWS).get_page(request.GET.get("page"))
    waiting = {change.subject_id: change for change in _waiting(project, [cube.pk for cube in page])}
    outcomes = _outcomes(project, {cube.sample_id for cube in page})
    context = {
        "title": _("Enter results"),
        "day": day,
        "today": clock.today(),
        "page": page,
        "rows": [(cube, outcomes.get(cube.pk), waiting.get(cube.pk)) for cube in page],
        "fractures": Cube.Fracture.choices,
        "shared": {name: request.GET.get(name, "")[:100] for name in _SHARED},
        "waits": WAITS,
    }
    return render(request, "cubes/lab/grid.html", context)


@project_view(Role.TECHNICIAN)
def save_row(request: Request, project: Project, cube_id: int) -> HttpResponse:
    """Saves one row. A GET gives a fresh CSRF token, and says whether figures left on a device are on record."""
    cube = get_object_or_404(Cube, project=project, pk=cube_id)
    if request.method != "POST":
        return JsonResponse({"token": get_token(request), "kept": _is_kept(cube, request.GET.dict())})
    form, corrects = ResultForm(request.POST), {}
    if form.is_valid():
        # The boxes above the grid may have moved on since this row was saved.
        typed = form.cleaned_data | {name: kept for name in _SHARED if cube.is_tested and (kept := getattr(cube, name))}
        try:
            if change := enter_result(request.user, cube, corrects=request.POST.get("corrects", ""), **typed):
                return JsonResponse({"state": "waiting", "message": str(WAITS), "url": change.get_absolute_url()})
        except Doubt as doubt:
            return JsonResponse({"state": "asked", "message": doubt.message, "answer": doubt.answer})
        except Differs as differs:
            form.add_error("reason", differs.message)
            corrects = {"corrects": differs.seen}
        except Refusal as refusal:
            show_refusal(form, refusal)
    if form.errors:
        message = " ".join(str(error) for errors in form.errors.values() for error in errors)
        refused = {"state": "refused", "message": message, "field": next(iter(form.errors))}
        return JsonResponse(refused | corrects | {"outcomes": _outcomes(project, [cube.sample_id])})
    # A result can fail its neighbours, so the page says which samples it shows.
    shown = [int(pk) for pk in request.POST.getlist("shown")[:ROWS] if pk.isascii() and pk.isdigit() and len(pk) < 18]
    outcomes = _outcomes(project, [cube.sample_id, *shown])
    return JsonResponse({"state": "saved", "message": _remark(cube), "outcomes": outcomes})


def _waiting(project: Project, cube_ids: list[int]) -> QuerySet[Amendment]:
    of_cubes = project.amendments.filter(subject_model=Cube._meta.label_lower, subject_id__in=cube_ids)
    return of_cubes.filter(state=Amendment.State.WAITING).order_by("pk")


def _is_kept(cube: Cube, draft: dict[str, Any]) -> bool:
    """Whether they are the cube's own, or those of a correction that waits for approval."""
    form = ResultForm(draft)
    form.is_valid()
    names = [name for name in _FIGURES if draft.get(name)]
    if not names or any(form.has_error(name) for name in names):
        return False
    records = [cube.snapshot()]
    records += [records[0] | change.values for change in _waiting(cube.project, [cube.pk])]
    return any(
        all(record.get(name) and Decimal(str(record[name])) == form.cleaned_data[name] for name in names)
        for record in records
    )


def _remark(cube: Cube) -> str:
    """The working, where there is something to know."""
    sample = Sample.objects.get(pk=cube.sample_id)
    if cube.is_compliance:
        lines = [line.text for line in explanations.working(sample) if line.tone in ("bad", "warn")]
        if sample.series and sample.series.stopped_by_id:
            lines.append(_("Concreting with %(series)s is stopped.") % {"series": sample.series})
        return " ".join(lines)
    mix = sample.pour.mix
    said = alert(sample.number, early_of(sample.cubes.filter(withdrawn=False)), mix.grade, mix.binder)
    return say(said) if said and cube.purpose == Cube.Purpose.EARLY else ""


def _outcomes(project: Project, sample_ids: Iterable[int]) -> dict[int, dict[str, Any]]:
    """What the grid shows beside each tested cube of these samples."""
    tested = Prefetch("cubes", Cube.objects.filter(withdrawn=False, status=Cube.Status.TESTED), "tested")
    samples = project.samples.filter(pk__in=sample_ids).select_related("pour__mix").prefetch_related(tested)
    return {cube.pk: _outcome(cube, sample, sample.tested) for sample in samples for cube in sample.tested}


def _outcome(cube: Cube, sample: Sample, tested: list[Cube]) -> dict[str, Any]:
    twins = [one.strength for one in tested if (one.purpose, one.age) == (cube.purpose, cube.age)]
    share = pair_difference([scaled(strength) for strength in twins if strength])
    mix = sample.pour.mix
    if cube.is_compliance:
        word = verdict(sample.verdict)
    elif cube.purpose == Cube.Purpose.EARLY and alert(sample.number, early_of(tested), mix.grade, mix.binder):
        word = status("warn", _("Alert"))
    else:
        word = status("quiet", _("Not judged"))
    return {
        "result": plain(cube.strength or 0, 1),
        "density": str(cube.density or ""),
        "difference": "" if share is None else figure(share, PAIR_INQUIRY_PERCENT, PAIR_DISREGARD_PERCENT),
        "verdict": word,
    }
