"""The search at the top of every page: a few of each kind of record, each with its verdict."""

import re
from collections import defaultdict
from typing import Any, NamedTuple

from django.db.models import Max, Q, QuerySet

from cubes.models import Cube, Pour, Sample
from cubes.models.cases import Affected
from cubes.models.deliveries import Delivery
from cubes.overview.terms import holding, plans_like, pours_like, samples_like
from cubes.pours.grades import wrong_grades
from cubes.rules.pours import PourVerdict, pour_verdict
from cubes.rules.series import Verdict
from cubes.verdicts.groups import standings
from qcsite.core.models import Project

SHOWN = 8
_CASE_NUMBER = re.compile(r"(?:nc|case|個案)?[\s#-]*([0-9]{1,9})", re.IGNORECASE)


class Some(NamedTuple):
    shown: list[Any]
    total: int

    @property
    def has_more(self) -> bool:
        return self.total > len(self.shown)


class Report(NamedTuple):
    number: str
    verdict: PourVerdict | None  # The worst of its samples'. None where it has no compliance cube.


class Judged(NamedTuple):
    record: Pour | Delivery
    verdict: PourVerdict
    wrong_grade: bool


class Found(NamedTuple):
    pours: Some
    plans: Some
    samples: Some
    tickets: Some
    reports: Some
    cases: Some
    cubes: QuerySet[Cube]


def find(project: Project, text: str) -> Found:
    pours = pours_like(project, text)
    samples = project.samples.filter(samples_like(project, text, pours), withdrawn=False).select_related("pour")
    tickets = project.deliveries.filter(holding(text, "ticket", "truck"), withdrawn=False, pour__withdrawn=False)
    some_pours = _some(pours.select_related("mix", "floor__block", "zone").order_by("-cast_on", "-pk"))
    some_tickets = _some(tickets.select_related("pour__mix").order_by("-arrived_at", "-pk"))
    judged = [*some_pours.shown, *(ticket.pour for ticket in some_tickets.shown)]
    verdicts, wrong = standings(judged), wrong_grades(judged)
    some_pours.shown[:] = [Judged(p, verdicts[p.pk].verdict, p.pk in wrong) for p in some_pours.shown]
    some_tickets.shown[:] = [Judged(t, verdicts[t.pour_id].verdict, t.pour_id in wrong) for t in some_tickets.shown]
    own = holding(text, "mark", "report_number", "sample__number", "sample__ticket")
    return Found(
        pours=some_pours,
        plans=_some(plans_like(project, text).select_related("mix").order_by("planned_on", "pk")),
        samples=_some(samples.order_by("-order_key", "-pk")),
        tickets=some_tickets,
        reports=_reports(project, text),
        cases=_cases(project, text, pours),
        cubes=Cube.objects.filter(own | Q(sample__pour__in=pours), project=project, withdrawn=False),
    )


def _some(records: QuerySet[Any]) -> Some:
    shown = list(records[:SHOWN])
    return Some(shown, records.count() if len(shown) == SHOWN else len(shown))


def _reports(project: Project, text: str) -> Some:
    cubes = Cube.objects.filter(holding(text, "report_number"), project=project, withdrawn=False)
    numbers = _some(cubes.values_list("report_number").annotate(last=Max("due_on")).order_by("-last", "report_number"))
    judged = cubes.filter(
        report_number__in=[number for number, _last in numbers.shown], purpose=Cube.Purpose.COMPLIANCE
    )
    verdicts = defaultdict(set)
    for number, verdict in judged.values_list("report_number", "sample__verdict"):
        verdicts[number].add(Verdict(verdict))
    reports = [Report(n, pour_verdict(verdicts[n], False) if n in verdicts else None) for n, _last in numbers.shown]
    return Some(reports, numbers.total)


def _cases(project: Project, text: str, pours: QuerySet[Pour]) -> Some:
    """By number, by their own words, or by a pour, sample or ticket of theirs."""
    samples = Sample.objects.filter(holding(text, "number", "ticket"), project=project, withdrawn=False)
    loads = project.deliveries.filter(holding(text, "ticket"), withdrawn=False)
    theirs = Q(pour__in=pours) | Q(pour__in=samples.values("pour")) | Q(pour__in=loads.values("pour"))
    wanted = holding(text, "description", "conclusion") | Q(pk__in=Affected.objects.filter(theirs).values("case"))
    if number := _CASE_NUMBER.fullmatch(text):
        wanted |= Q(number=int(number[1]))
    return _some(project.cases.filter(wanted).order_by("-number"))
