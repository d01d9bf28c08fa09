"""Cases, stops and trends on other pages."""

from typing import Any

from django import template
from django.db.models import Count, Q
from django.utils.html import format_html_join
from django.utils.safestring import SafeString
from django.utils.translation import gettext as _

from cubes.advice.trends import Trend
from cubes.cases.report import formwork_state
from cubes.cases.stops import stops
from cubes.models import Cube, Mix, Pour, Series
from cubes.models.cases import Case
from cubes.models.cores import Decision
from cubes.models.stops import Resumption, Stop
from cubes.rules.trends import FEWEST_RESULTS
from qcsite.core import clock
from qcsite.core.figures import figure
from qcsite.core.models import Project
from qcsite.core.templatetags.pages import status

register = template.Library()

LISTED = 6
_GRAVE = (Case.Kind.STOP, Case.Kind.MEAN, Case.Kind.LOW, Case.Kind.WRONG_GRADE)

_CHOICES: dict[str, Any] = {
    "element": Pour.Element,
    "cube": Cube.Status,
    "outcome": Decision.Outcome,
    "resumption": Resumption.Kind,
}


@register.simple_tag
def case_status(case: Case) -> SafeString:
    words = [(case.tone, case.get_status_display())]
    if case.overdue:
        words.append(("bad", _("Overdue")))
    if case.cause_gone:
        words.append(("info", _("Cause removed")))
    return format_html_join(" ", "{}", ([status(*word)] for word in words))


@register.filter
def label(value: str, choices: str) -> str:
    """The words for a choice that a case's evidence holds by its code."""
    return str(dict(_CHOICES[choices].choices).get(value, value))


register.filter("formwork", formwork_state)


@register.filter
def chance(share: float) -> str:
    """In per cent. A normal curve's far tails are not to be trusted, so it claims nothing finer than 1%."""
    if not 0.01 <= share <= 0.99:
        return "< 1%" if share < 0.01 else "> 99%"
    return f"{figure(100 * share, places=0)}%"


@register.simple_tag
def stops_of(mix: Mix | None, series: Series | None) -> list[Stop]:
    standing = stops().filter(ended_at=None)
    if mix:
        return list(standing.filter(series__in=Series.objects.of_mix(mix)))
    return list(standing.filter(series=series)) if series and series.stopped_by_id else []


@register.simple_tag
def unclosed_cases(project: Project, series: Series | None = None) -> dict[str, Any]:
    """The newest few, and how many there are."""
    found = Case.objects.unclosed().filter(project=project)
    found = found.of_series(series) if series else found
    counts = found.aggregate(count=Count("pk"), overdue=Count("pk", filter=Q(due_on__lt=clock.today())))
    # A failure must not drop out of sight behind newer, lesser cases.
    lesser = Q(cause_gone=True) | ~Q(kind__in=_GRAVE)
    gravest = found.select_related("series__mix").alias(lesser=lesser).order_by("lesser", "-number")
    return counts | {"newest": list(gravest[:LISTED])}


@register.simple_tag
def cases_of_pour(pour: Pour) -> list[tuple[Case, Decision | None]]:
    decisions = {
        decision.case_id: decision for decision in Decision.objects.filter(pour=pour).select_related("core_set")
    }
    found = Case.objects.filter(affected__pour=pour, affected__stands=True).order_by("-number")
    return [(case, decisions.get(case.pk)) for case in found]


@register.simple_tag
def trend_of(series: Series) -> dict[str, Any]:
    return {"trend": Trend(series), "fewest": FEWEST_RESULTS, "enough": series.counted >= FEWEST_RESULTS}
