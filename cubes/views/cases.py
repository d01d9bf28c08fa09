"""Reading cases: the list, a case's page, its chart, its files and its report."""

from functools import partial
from typing import TYPE_CHECKING, Any

import django_tables2 as tables
from django.core.paginator import Paginator
from django.db.models import Count, Q
from django.http import Http404, HttpResponse
from django.http.response import HttpResponseBase
from django.shortcuts import get_object_or_404, render
from django.utils.translation import gettext_lazy as _

from cubes import hooks
from cubes.advice.charts import draw_around
from cubes.amendments.offers import waiting_in
from cubes.cases.changes import changes_in
from cubes.cases.chat import chat_text
from cubes.cases.evidence import Evidence, evidence, fingerprint, volume_of
from cubes.cases.report import case_report
from cubes.cases.signing import entered_result, may_close_own, obstacles, undecided
from cubes.cases.stops import grounds_lines, stops
from cubes.forms.cases import CaseFilter, CommentForm
from cubes.models import Mix, Pour, Sample, Series
from cubes.models.cases import Case
from cubes.signers.lines import Changes
from cubes.templatetags.cases import case_status
from qcsite.core.access import Request, project_view
from qcsite.core.attachments import media_type_of
from qcsite.core.charts import chart_response, draw_chart
from qcsite.core.clock import day_of
from qcsite.core.documents import pdf_response
from qcsite.core.downloads import download
from qcsite.core.models import Project, Role
from qcsite.core.tables import PAGE_SIZE, DayColumn, FigureColumn, Table, table_page
from qcsite.core.words import Phrase, say

if TYPE_CHECKING:
    from matplotlib.figure import Figure

AROUND = 10  # Samples charted on each side of the event.
MOST_CHARTED = 200
CAUSES_SHOWN = 8


class CaseTable(Table):
    number = tables.Column(_("Case"), linkify=True, attrs={"td": {"class": "text-nowrap"}})
    status = tables.Column(_("Status"))
    kind = tables.Column(_("Kind"))
    series = tables.Column(_("Series"))
    summary = tables.Column(_("Cause"), orderable=False, attrs={"td": {"class": "wide"}})
    pours = FigureColumn(_("Pours"))
    opened_at = DayColumn(_("Opened"))
    owner = tables.Column(_("Owner"))
    due_on = DayColumn(_("Due"))

    class Meta:
        order_by = "-number"
        empty_text = _("No cases to show. They open by themselves when a result fails.")

    def render_number(self, record: Case) -> str:
        return str(record)

    value_number = render_number

    def render_status(self, record: Case) -> str:
        return case_status(record)

    def render_summary(self, value: Phrase) -> str:
        return say(value)


def case_of(project: Project, case_id: int) -> Case:
    return get_object_or_404(project.cases.select_related("series__mix", "owner", "merged_into"), pk=case_id)


@project_view()
def cases(request: Request, project: Project) -> HttpResponse:
    listed = project.cases.select_related("series__mix", "owner")
    found = CaseFilter(request.GET, listed, project=project)
    table = CaseTable(found.qs.annotate(pours=Count("affected", filter=Q(affected__stands=True))))
    return table_page(request, "cubes/cases/cases.html", table, {"title": _("Cases"), "filter": found})


@project_view()
def case(request: Request, project: Project, case_id: int) -> HttpResponse:
    case = case_of(project, case_id)
    closures = list(case.closures.select_related("closed_by"))
    found = closures[-1].evidence if case.closed else evidence(case)
    context = _shown(case, found) | {
        "pours": Paginator(found["pours"], PAGE_SIZE).get_page(request.GET.get("page")),
        "causes": found["causes"][:CAUSES_SHOWN],
        "more_causes": found["causes"][CAUSES_SHOWN:],
        "closure": closures.pop() if case.closed else None,
        "earlier_closures": closures,
        "working": not case.closed,
        "form": CommentForm(),
        "changes": Changes.thawed(found.get("changes")),
        "waiting": waiting_in(case),
        "chat_text": chat_text(case, found),
    }
    if case.under_way:
        context |= {"obstacles": obstacles(case), "next_pour": undecided(case).first()}
    if case.status == Case.Status.DECIDED and request.role == Role.QA:
        own = entered_result(case, request.user)
        context |= {"seen": fingerprint(found), "own": own, "barred": own and not may_close_own(case)}
        context["changes"] = changes_in(case)
    if stop := stops().filter(case=case, ended_at=None).first():
        unseen = Pour.objects.filter(samples__series=stop.series, samples__order_key__gt=stop.sample.order_key)
        unseen = unseen.filter(cast_on__lte=day_of(stop.stopped_at)).exclude(affected__case=case).distinct()
        context |= {"stop": stop, "grounds": grounds_lines(stop.series), "cast_meanwhile": unseen.count()}
    return render(request, "cubes/cases/case.html", context)


@project_view()
def report(request: Request, project: Project, case_id: int, closure_id: int | None = None) -> HttpResponse:
    return render(request, "cubes/cases/report.html", _reported(case_of(project, case_id), closure_id))


@project_view()
def report_pdf(request: Request, project: Project, case_id: int, closure_id: int | None = None) -> HttpResponseBase:
    case = case_of(project, case_id)
    shown = _reported(case, closure_id)
    closure = shown["closure"]
    current = not (closure and closure.reopened_at)
    series = _charted(case) if current and not case.merged_into else None
    chart = draw_chart(partial(_draw, case, series), 7, 2.8) if series else None
    strikings = shown["strikings"] if current else ()
    return pdf_response(case_report(case, shown["evidence"], closure, shown["changes"], strikings, chart))


def _reported(case: Case, closure_id: int | None) -> dict[str, Any]:
    """A closed case's report is drawn from its frozen evidence, and so is that of any earlier closure."""
    if closure_id is None:
        closure = case.closures.filter(reopened_at=None).first()
    else:
        closure = get_object_or_404(case.closures, pk=closure_id)
    found = closure.evidence if closure else evidence(case)
    changes = Changes.thawed(found.get("changes")) if closure else changes_in(case)
    parts = {"closure": closure, "pours": found["pours"], "causes": found["causes"], "changes": changes}
    return _shown(case, found) | parts


def _shown(case: Case, found: Evidence) -> dict[str, Any]:
    pours = {pour["id"]: pour for pour in found["pours"]}
    stages = hooks.strikings(case.project, case.first_day, case.last_day) if pours else []
    volume, unknown = volume_of(found)
    return {
        "case": case,
        "mix": None if case.series else Mix.objects.filter(pours__affected__case=case).first(),  # For a stop's banner.
        "evidence": found,
        "volume": volume,
        "volumes_unknown": unknown,
        "cored": [pour for pour in found["pours"] if pour["cores"]],
        "strikings": [
            (pours[stage.pour_id], stage)
            for stage in stages
            if stage.pour_id in pours and (stage.struck_at or stage.permit_number or stage.ready)
        ],
    }


@project_view()
def chart(request: Request, project: Project, case_id: int) -> HttpResponse:
    case = case_of(project, case_id)
    if not (series := _charted(case)):
        raise Http404
    return chart_response(request, (series.pk, series.judgements), partial(_draw, case, series), 3.2)


def _charted(case: Case) -> Series | None:
    latest = case.findings.order_by("stands", "last_key").last() or case.stops.last()
    return (latest.sample.series or case.series) if latest else None


def _draw(case: Case, series: Series, figure: "Figure") -> None:
    spans = list(case.findings.values_list("first_key", "last_key"))
    for stop in case.stops.select_related("sample__set_first"):
        spans.append(((stop.sample.set_first or stop.sample).order_key, stop.sample.order_key))
    first, last = min(span[0] for span in spans), max(span[1] for span in spans)
    samples = Sample.objects.filter(series=series).order_by("order_key")
    before = samples.filter(order_key__lt=first).reverse()[:AROUND]
    within = samples.filter(order_key__range=(first, last)).reverse()[:MOST_CHARTED]
    earlier = [*within, *before][:MOST_CHARTED]
    draw_around(figure, series, [*earlier[::-1], *samples.filter(order_key__gt=last)[:AROUND]], spans)


@project_view()
def attachment(request: Request, project: Project, case_id: int, note_id: int) -> HttpResponseBase:
    stored = get_object_or_404(case_of(project, case_id).notes, pk=note_id).file
    if stored is None or not stored.path.exists():
        raise Http404
    content = stored.path.read_bytes()
    return download(stored.name, content, media_type_of(content))
