"""The picture of the building, and the pages that set it up."""

from typing import Any

from django.contrib import messages
from django.db.models import Prefetch
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, render
from django.urls import reverse
from django.utils.translation import gettext as _

from cubes.actions import blocks as block_actions
from cubes.actions import schedule
from cubes.building.floor_lists import written
from cubes.building.places import floors_of, zones_of
from cubes.building.schedule import lines_of
from cubes.forms.building import BlockForm, LineForm, NewLinesForm
from cubes.forms.results import SeenReasonForm
from cubes.models.building import Block
from cubes.models.lab import Amendment
from cubes.models.schedule import ScheduleLine
from cubes.overview.picture import picture_of
from cubes.views.amendments import WAITS, amending_page
from qcsite.core import clock
from qcsite.core.access import Request, project_view
from qcsite.core.forms import SAVED, form_page, posted
from qcsite.core.models import Project, Role


@project_view()
def picture(request: Request, project: Project) -> HttpResponse:
    by_formwork = request.GET.get("by") == "formwork"
    page = {"picture": picture_of(project, by_formwork), "by_formwork": by_formwork, "now": clock.now()}
    return render(request, "cubes/building/picture.html", {"title": _("Building")} | page)


@project_view()
def blocks(request: Request, project: Project) -> HttpResponse:
    lines = sorted(lines_of(project.pk), key=lambda line: (line.lowest.position if line.lowest else -1, -line.grade))
    parts = Prefetch("floors", floors_of(project)), Prefetch("zones", zones_of(project))
    listed = [
        (one, written([floor.name for floor in one.floors.all()]), [line for line in lines if line.block_id == one.pk])
        for one in project.blocks.filter(withdrawn=False).prefetch_related(*parts)
    ]
    unplaced = project.pours.filter(withdrawn=False, floor=None).count()
    page = {"title": _("Floors and grades"), "blocks": listed, "unplaced": unplaced}
    return render(request, "cubes/building/blocks.html", page)


@project_view(Role.ENGINEER)
def add_block(request: Request, project: Project) -> HttpResponse:
    form = BlockForm(*posted(request))

    def add(data: dict[str, Any]) -> str:
        block_actions.add_block(request.user, project, **form.layout())
        return _back(project)

    return form_page(request, form, add, title=_("Add a block"), back=_back(project))


@project_view(Role.ENGINEER)
def change_block(request: Request, project: Project, block_id: int) -> HttpResponse:
    block = _block(project, block_id)
    form = BlockForm(*posted(request), block=block)

    def change(data: dict[str, Any]) -> str:
        if "withdraw" in request.POST:
            block_actions.withdraw_block(request.user, block)
        else:
            block_actions.change_block(request.user, block, seen=data["seen"], **form.layout())
        return _back(project)

    title = _("Floors and zones of %(block)s") % {"block": block}
    return form_page(request, form, change, title=title, back=_back(project), template="cubes/building/block.html")


@project_view(Role.ENGINEER)
def add_lines(request: Request, project: Project, block_id: int) -> HttpResponse:
    block = _block(project, block_id)

    def add(data: dict[str, Any]) -> Amendment | str:
        if waiting := schedule.add_lines(request.user, block, **data):
            messages.warning(request, str(WAITS))
            return waiting[0]
        messages.success(request, str(SAVED))
        return _back(project)

    return form_page(
        request,
        NewLinesForm(*posted(request), block=block),
        add,
        title=_("Specify a grade for %(block)s") % {"block": block},
        intro=_("Copy it from the approved plans. A pour there of a lower grade is marked, and opens a case."),
        back=_back(project),
        done="",
    )


@project_view(Role.ENGINEER)
def change_line(request: Request, project: Project, line_id: int) -> HttpResponse:
    line = _line(project, line_id)
    return amending_page(
        request,
        LineForm(*posted(request), block=line.block, instance=line),
        line,
        lambda data: schedule.change_line(request.user, line, **data),
        title=_("Change %(line)s") % {"line": line},
        intro=_(
            "Whoever signs for these pours will see the change. One that removes a wrong grade waits for approval."
        ),
    )


@project_view(Role.ENGINEER)
def withdraw_line(request: Request, project: Project, line_id: int) -> HttpResponse:
    line = _line(project, line_id)
    return amending_page(
        request,
        SeenReasonForm(*posted(request), initial={"seen": line.fingerprint}),
        line,
        lambda data: schedule.withdraw_line(request.user, line, **data),
        title=_("Withdraw %(line)s") % {"line": line},
        intro=_(
            "Whoever signs for these pours will see the change. One that removes a wrong grade waits for approval."
        ),
        submit=_("Withdraw"),
    )


def _back(project: Project) -> str:
    return reverse("blocks", args=[project.pk])


def _block(project: Project, block_id: int) -> Block:
    return get_object_or_404(project.blocks, pk=block_id, withdrawn=False)


def _line(project: Project, line_id: int) -> ScheduleLine:
    return get_object_or_404(project.schedule_lines, pk=line_id)
