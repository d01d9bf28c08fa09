"""The forms that log and change pours and samples."""

from collections.abc import Sequence
from contextlib import suppress
from datetime import date
from typing import Any

from django.contrib import messages
from django.http import HttpResponse, JsonResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext as _

from cubes.actions import pour_changes, pours
from cubes.actions.pours import NewSample, SampleRefusal
from cubes.building.suggestions import Places
from cubes.cases.stops import stop_on
from cubes.forms.pours import (
    ExtraCubesForm,
    LaterSampleForm,
    PourChangeForm,
    PourForm,
    SampleChangeForm,
    SampleForm,
    SampleFormSet,
)
from cubes.forms.results import SeenReasonForm
from cubes.lab.sampling import Sampled
from cubes.models import Mix, Pour, Sample
from cubes.pours.cautions import grade_caution
from cubes.pours.labels import unused_labels
from cubes.views.amendments import amending_page, record_page
from qcsite.core import clock
from qcsite.core.access import Request, project_view
from qcsite.core.acting import acting
from qcsite.core.forms import posted, show_refusal
from qcsite.core.models import Project, Role
from qcsite.core.refusal import Refusal
from qcsite.core.words import say

_SAMPLES = "samples"


@project_view(Role.TECHNICIAN)
def add_pour(request: Request, project: Project) -> HttpResponse:
    # Of several mixes none is chosen beforehand, since a wrong one would judge the cubes by another grade.
    mixes = list(project.mixes.all()[:2])
    initial = {"cast_on": clock.today(), "mix": request.GET.get("mix") or (mixes[0] if len(mixes) == 1 else None)}
    form = PourForm(*posted(request), project=project, initial=initial)
    formset = SampleFormSet(*posted(request), prefix=_SAMPLES)
    if form.is_bound and all([form.is_valid(), formset.is_valid()]):
        rows = _kept(formset)
        try:
            pour = _log(request, project, dict(form.cleaned_data), rows)
        except SampleRefusal as refusal:
            show_refusal(rows[refusal.place], refusal)
        except Refusal as refusal:
            show_refusal(form, refusal)
        else:
            messages.success(
                request, _("The pour is logged. Print its labels next.") if rows else _("The pour is logged.")
            )
            _warn_of_other_marks(request, rows, list(pour.samples.order_by("pk")))
            return redirect(pour)
    page = {"title": _("Log a pour"), "form": form, "formset": formset, "has_mixes": bool(mixes)}
    return render(request, "cubes/pours/pour_form.html", page)


@project_view(Role.TECHNICIAN)
def preview_pour(request: Request, project: Project) -> HttpResponse:
    """What the half-filled form comes to: samples needed, the marks that it would get, and any stop."""
    form, formset = PourForm(request.POST, project=project), SampleFormSet(request.POST, prefix=_SAMPLES)
    form.is_valid()
    formset.is_valid()
    data, rows = form.cleaned_data, _kept(formset)
    pour = Pour(element_type=data.get("element_type", ""), volume=data.get("volume"), batches=data.get("batches"))
    sampled = Sampled(pour, len(rows))
    answer: dict[str, Any] = {"sampling": sampled.sentence, "short_by": sampled.short_by, "rows": {}, "stop": ""}
    if (mix := data.get("mix")) and (cast_on := data.get("cast_on")):
        answer["rows"] = _suggestions(mix, cast_on, rows)
        answer["usual"] = _usual_set(mix)
        if stop := stop_on(mix, cast_on):
            message = _("Concreting with %(mix)s is stopped. %(why)s")
            answer["stop"] = message % {"mix": mix, "why": say(stop.summary)}
    if mix := data.get("mix"):
        place = (data.get("floor"), pour.element_type, data.get("specified_grade"), data.get("location", ""))
        answer["grade"] = grade_caution(mix, *place)
    if "floor" in form.fields:
        suggested = Places(project).suggest(data.get("location", ""))
        answer["place"] = {name: getattr(getattr(suggested, name), "pk", "") for name in ("floor", "zone")}
    return JsonResponse(answer)


@project_view(Role.ENGINEER)
def change_pour(request: Request, project: Project, pour_id: int) -> HttpResponse:
    pour = get_object_or_404(project.pours, pk=pour_id)
    form = PourChangeForm(*posted(request), pour=pour)
    return amending_page(
        request,
        form,
        pour,
        lambda data: pour_changes.change_pour(request.user, pour, data["reason"], data["seen"], **form.changes),
        title=_("Change the pour %(pour)s") % {"pour": pour},
        intro=_("Its samples and their due dates move with its date. Its cubes keep their marks."),
    )


@project_view(Role.ENGINEER)
def withdraw_pour(request: Request, project: Project, pour_id: int) -> HttpResponse:
    pour = get_object_or_404(project.pours, pk=pour_id)
    return amending_page(
        request,
        SeenReasonForm(*posted(request), initial={"seen": pour.fingerprint}),
        pour,
        lambda data: pour_changes.withdraw_pour(request.user, pour, **data),
        title=_("Withdraw the pour %(pour)s") % {"pour": pour},
        intro=_("For a pour logged in error. It stays on record with its samples and cubes, and is no longer judged."),
        submit=_("Withdraw"),
    )


@project_view(Role.TECHNICIAN)
def add_sample(request: Request, project: Project, pour_id: int) -> HttpResponse:
    pour = get_object_or_404(project.pours.select_related("mix"), pk=pour_id)
    form = LaterSampleForm(*posted(request), pour=pour)
    marker = pours.marker_for(pour.mix, pour.cast_on, [])
    printed = [label.mark for labels in unused_labels(pour)[:1] for label in labels]
    marks = " ".join(printed or marker.marks(len(pours.usual_set(pour.mix))))
    form.fields["number"].widget.attrs["placeholder"] = marker.number()
    form.fields["mark"].widget.attrs["placeholder"] = form.initial["suggested"] = marks
    form.fields["mark"].help_text = _("Leave empty for the next free marks.")
    form.fields["cubes"].help_text = _usual_set(pour.mix)

    def add(data: dict[str, Any]) -> Sample:
        sample = pours.add_sample(request.user, pour, form.new_sample(pour.mix))
        _warn_of_other_marks(request, [form], [sample])
        return sample

    intro = Sampled(pour, pour.samples.filter(withdrawn=False).count()).sentence
    return record_page(request, form, add, pour, title=_("Add a sample to %(pour)s") % {"pour": pour}, intro=intro)


@project_view(Role.TECHNICIAN)
def change_sample(request: Request, project: Project, sample_id: int) -> HttpResponse:
    sample = get_object_or_404(project.samples, pk=sample_id)
    form = SampleChangeForm(*posted(request), sample=sample)
    return amending_page(
        request,
        form,
        sample,
        lambda data: pour_changes.change_sample(request.user, sample, data["reason"], data["seen"], **form.changes),
        title=_("Change sample %(sample)s") % {"sample": sample},
    )


@project_view(Role.TECHNICIAN)
def withdraw_sample(request: Request, project: Project, sample_id: int) -> HttpResponse:
    sample = get_object_or_404(project.samples, pk=sample_id)
    return amending_page(
        request,
        SeenReasonForm(*posted(request), initial={"seen": sample.fingerprint}),
        sample,
        lambda data: pour_changes.withdraw_sample(request.user, sample, **data),
        title=_("Withdraw sample %(sample)s") % {"sample": sample},
        intro=_("For a sample logged in error. If it was taken and its cubes have gone, mark them lost instead."),
        submit=_("Withdraw"),
    )


@project_view(Role.TECHNICIAN)
def add_cubes(request: Request, project: Project, sample_id: int) -> HttpResponse:
    sample = get_object_or_404(project.samples, pk=sample_id)
    form = ExtraCubesForm(*posted(request))

    def add(data: dict[str, Any]) -> Sample:
        pours.add_cubes(request.user, sample, form.new_cubes(project))
        return sample

    title = _("Add cubes to sample %(sample)s") % {"sample": sample}
    intro = _("Extra cubes never count toward compliance (10.3.4.1), and their purpose cannot be changed later.")
    return record_page(request, form, add, sample, title=title, intro=intro)


def _kept(formset: Any) -> list[SampleForm]:
    return [row for row in formset.forms if not row["DELETE"].value()]


def _log(request: Request, project: Project, details: dict[str, Any], rows: Sequence[SampleForm]) -> Pour:
    mix, samples = details.pop("mix"), []
    for place, row in enumerate(rows):
        try:
            samples.append(row.new_sample(mix))
        except Refusal as refusal:
            raise SampleRefusal(refusal, place) from None
    with acting(request.user, project, Role.TECHNICIAN):
        # A form sent twice would otherwise be given fresh marks, and pass for a second pour.
        if project.pours.filter(mix=mix, withdrawn=False, **details).exists():
            message = _("This pour is logged already. If it is another, tell the two apart by location or time.")
            raise Refusal(message, "location")
        return pours.log_pour(request.user, mix, samples=samples, **details)


def _suggestions(mix: Mix, cast_on: date, rows: Sequence[SampleForm]) -> dict[str, dict[str, str]]:
    samples: dict[str, NewSample] = {}
    for row in rows:
        with suppress(Refusal):  # Its marks are half typed.
            samples[str(row.prefix)] = row.new_sample(mix)
    marker = pours.marker_for(mix, cast_on, list(samples.values()))
    return {
        prefix: {
            "number": marker.number(sample.number),
            "marks": " ".join([cube.mark for cube in sample.cubes if cube.mark] or marker.marks(len(sample.cubes))),
        }
        for prefix, sample in samples.items()
    }


def _usual_set(mix: Mix) -> str:
    if mix.other_ages:
        ages = ", ".join(str(cube.age) for cube in pours.usual_set(mix))
        return _("The usual set of %(mix)s has cubes at these ages in days: %(ages)s.") % {"mix": mix, "ages": ages}
    if not mix.early_cubes:
        return _("The usual set of %(mix)s is 2 cubes at 28 days.") % {"mix": mix}
    values = {"mix": mix, "cubes": mix.early_cubes, "age": mix.early_age}
    return _("The usual set of %(mix)s is 2 cubes at 28 days, then %(cubes)d at %(age)d days.") % values


def _warn_of_other_marks(request: Request, rows: Sequence[SampleForm], samples: Sequence[Sample]) -> None:
    for row, sample in zip(rows, samples, strict=True):
        given = list(sample.cubes.order_by("pk").values_list("mark", flat=True))
        shown = row.cleaned_data["suggested"].split()
        if shown and shown[0] != given[0] and not row.cleaned_data["mark"]:
            message = _("The marks shown were taken meanwhile. Sample %(sample)s has %(marks)s instead.")
            messages.warning(request, message % {"sample": sample, "marks": ", ".join(given)})
