"""A cube's page, and the forms that put its mistakes right."""

from typing import Any, NamedTuple

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext as _

from cubes.actions import pour_changes, results
from cubes.actions.typed_results import Doubt, enter_correction, enter_result
from cubes.forms.results import CorrectionForm, LossForm, MarkForm, ResultForm, SeenReasonForm, SwapForm
from cubes.lab.certified import backings, standing_lines
from cubes.models import Cube
from cubes.models.lab import Amendment
from cubes.views.amendments import WAITS, amending_page
from qcsite.core import clock
from qcsite.core.access import Request, project_view, require
from qcsite.core.acting import history
from qcsite.core.changes import Change, ChangeReader
from qcsite.core.forms import posted, show_refusal
from qcsite.core.models import AuditEntry, Project, Role
from qcsite.core.refusal import Refusal


class Event(NamedTuple):
    entry: AuditEntry
    changes: list[Change]
    approved: Amendment | None


@project_view()
def cube(request: Request, project: Project, cube_id: int) -> HttpResponse:
    cube, doubt = _cube(project, cube_id), None
    form = ResultForm(*posted(request), initial={"tested_on": clock.today(), "fracture": Cube.Fracture.SATISFACTORY})
    del form.fields["confirmed"]  # The button that answers the question carries it.
    form.fields["load"].widget.attrs["autofocus"] = not form.is_bound
    if form.is_bound:
        require(request.user, project, Role.TECHNICIAN)
    if form.is_bound and form.is_valid():
        try:
            confirmed = request.POST.get("confirmed", "")
            if waiting := enter_result(request.user, cube, confirmed=confirmed, **form.cleaned_data):
                messages.warning(request, str(WAITS))
                return redirect(waiting)
        except Doubt as asked:
            doubt = asked
        except Refusal as refusal:
            show_refusal(form, refusal)
        else:
            messages.success(request, _("Saved."))
            return redirect(cube)
    cubes = list(cube.sample.cubes.filter(withdrawn=False).order_by("age", "pk"))
    twins = [one for one in cubes if one != cube and one.is_awaited and one.due_on == cube.due_on]
    page = {
        "title": _("Cube %(mark)s") % {"mark": cube.mark},
        "cube": cube,
        "sample": cube.sample,
        "cubes": cubes,
        "twin": twins[0] if twins and not cube.is_awaited else None,
        "form": form if form.is_bound or (cube.is_awaited and not cube.withdrawn) else None,
        "doubt": doubt,
        "backing": next((result.backing for result in backings(project, Cube.objects.filter(pk=cube.pk))), None),
        "lines": standing_lines().filter(cube=cube).select_related("certificate").reverse(),
        "events": _events(cube),
    }
    return render(request, "cubes/lab/cube.html", page)


@project_view(Role.TECHNICIAN)
def correct(request: Request, project: Project, cube_id: int) -> HttpResponse:
    cube = _cube(project, cube_id)
    form = CorrectionForm(*posted(request), cube=cube)
    if cube.is_tested:
        intro = _("The old value stays in the cube's history. A correction that removes a failure waits for approval.")
    else:
        intro = _("This result counts for nothing at present. Saving it, with a reason, makes it count again.")

    def save(data: dict[str, Any]) -> Amendment | None:
        try:
            return enter_correction(request.user, cube, data["reason"], data["seen"], data["confirmed"], **form.changes)
        except Doubt as doubt:
            form.data = request.POST.dict() | {"confirmed": doubt.answer}
            raise Refusal(_("%(question)s If it is, save again.") % {"question": doubt.message}) from None

    title = _("Correct the result of %(mark)s") % {"mark": cube.mark}
    return amending_page(request, form, cube, save, title=title, intro=intro)


@project_view(Role.TECHNICIAN)
def void(request: Request, project: Project, cube_id: int) -> HttpResponse:
    cube = _cube(project, cube_id)
    return amending_page(
        request,
        SeenReasonForm(*posted(request), initial={"seen": cube.fingerprint}),
        cube,
        lambda data: results.void_result(request.user, cube, **data),
        title=_("Void the result of %(mark)s") % {"mark": cube.mark},
        intro=_("For a test that was not valid. Its figures stay on record, and count for nothing."),
        submit=_("Void the result"),
    )


@project_view(Role.TECHNICIAN)
def lose(request: Request, project: Project, cube_id: int) -> HttpResponse:
    cube = _cube(project, cube_id)

    def mark_lost(data: dict[str, Any]) -> Amendment | None:
        damaged = data["status"] == Cube.Status.DAMAGED
        return results.lose_cube(request.user, cube, data["reason"], damaged, data["seen"])

    form = LossForm(*posted(request), initial={"seen": cube.fingerprint})
    return amending_page(request, form, cube, mark_lost, title=_("Mark %(mark)s lost or damaged") % {"mark": cube.mark})


@project_view(Role.TECHNICIAN)
def await_again(request: Request, project: Project, cube_id: int) -> HttpResponse:
    cube = _cube(project, cube_id)
    return amending_page(
        request,
        SeenReasonForm(*posted(request), initial={"seen": cube.fingerprint}),
        cube,
        lambda data: results.await_again(request.user, cube, **data),
        title=_("Put %(mark)s back on the due list") % {"mark": cube.mark},
        intro=_("For a cube that has turned up, or that was given a result while still in the tank."),
    )


@project_view(Role.TECHNICIAN)
def swap(request: Request, project: Project, cube_id: int) -> HttpResponse:
    cube = _cube(project, cube_id)

    def swap_with(data: dict[str, Any]) -> Amendment | None:
        other = Cube.objects.marked(project, data["other"]).first()
        if other is None:
            raise Refusal(_("No cube has the mark %(mark)s.") % {"mark": data["other"]}, "other")
        return results.swap_results(request.user, cube, other, data["reason"], data["seen"])

    return amending_page(
        request,
        SwapForm(*posted(request), initial={"seen": cube.fingerprint}),
        cube,
        swap_with,
        title=_("Swap the result of %(mark)s") % {"mark": cube.mark},
        intro=_("For two cubes that were mixed up. Each takes the other's result, with its date, mass and fracture."),
        submit=_("Swap"),
    )


@project_view(Role.TECHNICIAN)
def change_mark(request: Request, project: Project, cube_id: int) -> HttpResponse:
    cube = _cube(project, cube_id)
    return amending_page(
        request,
        MarkForm(*posted(request), initial={"seen": cube.fingerprint, "mark": cube.mark}),
        cube,
        lambda data: pour_changes.change_mark(request.user, cube, **data),
        title=_("Correct the mark %(mark)s") % {"mark": cube.mark},
    )


@project_view(Role.TECHNICIAN)
def withdraw(request: Request, project: Project, cube_id: int) -> HttpResponse:
    cube = _cube(project, cube_id)
    return amending_page(
        request,
        SeenReasonForm(*posted(request), initial={"seen": cube.fingerprint}),
        cube,
        lambda data: pour_changes.withdraw_cube(request.user, cube, **data),
        title=_("Withdraw cube %(mark)s") % {"mark": cube.mark},
        intro=_("For an extra cube that was logged and never made."),
        submit=_("Withdraw"),
    )


def _cube(project: Project, cube_id: int) -> Cube:
    return get_object_or_404(Cube.objects.select_related("sample__pour__mix"), project=project, pk=cube_id)


def _events(cube: Cube) -> list[Event]:
    """The cube's own trail, and the changes to its sample and its pour, newest first."""
    wider = [entry for record in (cube.sample, cube.sample.pour) for entry in history(record) if entry.before]
    entries = sorted(history(cube) + wider, key=lambda entry: -entry.number)
    approved = cube.project.amendments.filter(state=Amendment.State.APPROVED).select_related("decided_by")
    approvals = list(approved.filter(decided_at__in=[entry.at for entry in entries]))
    reader = ChangeReader(entries)
    in_the_heading = {Cube._meta.get_field(name).verbose_name for name in ("entered_at", "entered_by")}  # type: ignore[union-attr]
    return [
        Event(
            entry,
            [change for change in reader.changes(entry) if entry.before and change.field not in in_the_heading],
            next((one for one in approvals if one.decided_at == entry.at and one.reason in entry.reason), None),
        )
        for entry in entries
    ]
