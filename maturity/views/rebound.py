"""Rebound hammer tests by floor: the coverage, the members, the draw and the standard form."""

from typing import Any

import django_tables2 as tables
from django.contrib import messages
from django.db import transaction
from django.db.models import Prefetch
from django.http import HttpResponse
from django.http.response import HttpResponseBase
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from cubes.models import Pour
from cubes.models.cases import Case
from maturity.actions.rebound_members import draw_members, set_members
from maturity.forms.rebound import MembersForm, hammers_of
from maturity.models.rebound import KINDS, Draw, MemberGroup
from maturity.rebound.coverage import Storey, storey_of, storeys_of
from maturity.rebound.elsewhere import standing_of, url_of
from maturity.rebound.results import days_for, levels_of
from maturity.rebound.standard_form import standard_form
from maturity.views.pages import mix_form_page
from qcsite.core.access import Request, project_view
from qcsite.core.documents import pdf_response
from qcsite.core.forms import ReasonForm, posted
from qcsite.core.models import Project, Role
from qcsite.core.refusal import Refusal
from qcsite.core.tables import DayColumn, FigureColumn, Phone, Table, table_page
from qcsite.core.templatetags.pages import status


class CoverageTable(Table):
    floor = tables.Column(_("Floor"), linkify=lambda record: record["url"])
    standing = tables.Column(_("Status"))
    cast_on = DayColumn(_("Last cast"))
    members = FigureColumn(_("Members"))
    needed = FigureColumn(_("Tests needed"))
    done = FigureColumn(_("Covered"))
    kickers = FigureColumn(_("Kickers to test"))
    witnessed = tables.Column(_("Witnessed"), orderable=False)

    phone = Phone(head=("floor", "standing"), facts=("needed", "done", "witnessed"))

    def render_standing(self, value: tuple[str, str]) -> str:
        return status(*value)

    def value_standing(self, value: tuple[str, str]) -> str:
        return value[1]


def witnessed_share(witnessed: int, counted: int) -> str:
    """Rounded down, so that it never seems to reach the 10% that it misses."""
    values = {"part": witnessed, "all": counted, "percent": 100 * witnessed // (counted or 1)}
    return gettext("%(part)d of %(all)d (%(percent)d%%)") % values if counted else "–"


def _row(storey: Storey) -> dict[str, Any]:
    return {
        "floor": str(storey),
        "url": url_of(storey.pour),
        "standing": standing_of(storey),
        "cast_on": storey.pour.cast_on,
        "members": sum(cover.members for cover in storey.covers),
        "needed": storey.needed,
        "done": storey.done,
        "kickers": storey.kickers_short,
        "witnessed": witnessed_share(storey.witnessed, storey.counted),
    }


@project_view()
def floors(request: Request, project: Project) -> HttpResponse:
    storeys = storeys_of(project.pours.all())
    empty = _("No tests are called for yet. On a pour's page, give its members that are of a higher grade.")
    table = CoverageTable([_row(storey) for storey in storeys], order_by="-cast_on", empty_text=empty)
    counted = sum(each.counted for each in storeys)
    share = witnessed_share(sum(each.witnessed for each in storeys), counted) if counted else ""
    return table_page(request, "maturity/rebound/floors.html", table, {"title": _("Rebound tests"), "share": share})


@project_view()
def of_pour(request: Request, project: Project, pour_id: int) -> HttpResponse:
    pour = get_object_or_404(Pour.objects.select_related("mix", "floor__block"), project=project, pk=pour_id)
    storey = None if pour.withdrawn else storey_of(pour)
    draws = Prefetch("draws", Draw.objects.select_related("drawn_by"))
    drawn = {group.pk: list(group.draws.all()) for group in pour.member_groups.prefetch_related(draws)}
    progress = storey.progress if storey else []
    page = {
        "title": _("Rebound tests: %(place)s") % {"place": pour.floor or pour},
        "pour": pour,
        "storey": storey,
        "standing": storey and status(*standing_of(storey)),
        "share": storey and witnessed_share(storey.witnessed, storey.counted),
        "days": days_for(pour.cast_on),
        "level": levels_of([pour])[pour.pk],
        "own": [(each, drawn[each.group.pk]) for each in progress if each.group.pour_id == pour.pk],
        "others": list(dict.fromkeys(each.group.pour for each in progress if each.group.pour_id != pour.pk)),
        "cases": project.cases.filter(
            kind=Case.Kind.REBOUND, affected__pour__in=[pour, *(e.group.pour for e in progress)]
        ),
        "has_hammer": hammers_of(project).exists(),
    }
    return render(request, "maturity/rebound/pour.html", page)


@project_view(Role.ENGINEER)
def members(request: Request, project: Project, pour_id: int) -> HttpResponse:
    pour = get_object_or_404(Pour, project=project, pk=pour_id, withdrawn=False)

    @transaction.atomic
    def save(data: dict[str, Any]) -> str:
        for kind in KINDS:
            count, marks, kickers = (data[f"{kind}-{part}"] for part in ("count", "marks", "kickers"))
            try:
                set_members(request.user, pour, kind, count, marks, kickers, data["reason"])
            except Refusal as refusal:
                raise Refusal(refusal.message, f"{kind}-marks" if refusal.field == "marks" else refusal.field) from None
        return url_of(pour)

    return mix_form_page(
        request,
        pour.mix,
        MembersForm(*posted(request), pour=pour),
        save,
        title=_("Members of a higher grade in %(pour)s") % {"pour": pour},
        intro=_("Give the marks, such as C1-C12, W1, W2, and the app can draw among them. A number alone will do."),
        back=pour,
        template="maturity/rebound/members.html",
    )


@project_view(Role.ENGINEER)
def draw(request: Request, project: Project, group_id: int) -> HttpResponse:
    """The first draw is one click, and a later one asks why."""
    group = get_object_or_404(MemberGroup, project=project, pk=group_id)
    form = ReasonForm(*posted(request))
    form.fields["reason"].required = group.draws.exists()

    def save(data: dict[str, Any]) -> MemberGroup:
        drawn = draw_members(request.user, group, data["reason"])
        messages.success(request, gettext("Drawn at random: %(marks)s.") % {"marks": drawn.marks})
        return group

    page = {"title": _("Draw members at random"), "intro": _("Every draw stays on the record."), "submit": _("Draw")}
    return mix_form_page(request, group.pour.mix, form, save, back=group, done="", **page)


@project_view()
def form(request: Request, project: Project, pour_id: int) -> HttpResponseBase:
    pour = get_object_or_404(Pour, project=project, pk=pour_id)
    storey = storey_of(pour)
    if not (storey and storey.results):
        messages.info(request, gettext("There is no test to print yet."))
        return redirect(url_of(pour))
    return pdf_response(standard_form(project, storey))
