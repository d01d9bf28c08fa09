"""When each result must reach the Department, by the days that its approval's letter allows after testing."""

from collections import defaultdict
from collections.abc import Mapping
from datetime import date, timedelta
from typing import NamedTuple
from urllib.parse import urlencode

from django.db.models import DateField, Exists, Max, Min, OuterRef, QuerySet, Subquery
from django.db.models.functions import Coalesce, TruncDate
from django.urls import reverse
from django.utils.translation import gettext_noop

from cubes.models import Cube, Sample
from cubes.models.approvals import Approval
from cubes.models.submissions import SubmittedResult
from cubes.submission.approvals import Approvals
from qcsite.core import clock
from qcsite.core.actions.notices import members, tell
from qcsite.core.models import Project, Role
from qcsite.core.words import Phrase, phrase

WARNING = timedelta(days=7)  # Policy.

_SOON = gettext_noop("Results to submit for %(approval)s: %(count)d, the first by %(day)s.")
_LATE = gettext_noop("Results overdue for submission for %(approval)s: %(count)d, the first since %(day)s.")


class Deadline(NamedTuple):
    """Of an approval's results that are in no submission."""

    approval: Approval
    day: date  # The earliest.
    results: int  # Overdue, if any is. Otherwise due within the warning.
    first_cast: date
    last_cast: date

    @property
    def passed(self) -> bool:
        return self.day < clock.today()

    @property
    def near(self) -> bool:
        return self.day <= clock.today() + WARNING

    @property
    def words(self) -> Phrase:
        return phrase(_LATE if self.passed else _SOON, approval=self.approval, count=self.results, day=self.day)

    @property
    def url(self) -> str:
        """Of the draft that would meet it."""
        asked = urlencode({"approval": self.approval.pk, "first": self.first_cast, "last": self.last_cast})
        return f"{reverse('submission-draft', args=[self.approval.project_id])}?{asked}"


def unsubmitted(project: Project) -> QuerySet[Sample]:
    """The results that no standing submission gives as its own."""
    given = SubmittedResult.objects.filter(sample=OuterRef("pk"), submission__superseded=False)
    return project.samples.filter(~Exists(given), withdrawn=False, result__isnull=False)


def with_known_on(samples: QuerySet[Sample]) -> QuerySet[Sample]:
    """Adds the day of each one's last test, or of its entry where a register gave no date."""
    return _with_latest(samples, "known_on", Coalesce("tested_on", TruncDate("entered_at", tzinfo=clock.HONG_KONG)))


def with_tested_on(samples: QuerySet[Sample]) -> QuerySet[Sample]:
    """Policy: time runs from a pair's later test, or from the day it was due where a register gave no date."""
    return _with_latest(samples, "last_tested_on", Coalesce("tested_on", "due_on"))


def _with_latest(samples: QuerySet[Sample], name: str, day: Coalesce) -> QuerySet[Sample]:
    cubes = Cube.objects.filter(sample=OuterRef("pk"), purpose=Cube.Purpose.COMPLIANCE, withdrawn=False)
    return samples.annotate(**{name: Subquery(cubes.values("sample").annotate(on=Max(day)).values("on"), DateField())})


def due_by(approval: Approval | None, tested_on: date) -> date | None:
    return tested_on + timedelta(days=approval.days_allowed) if approval and approval.days_allowed else None


def deadlines(approvals: Approvals) -> list[Deadline]:
    """The nearest first."""
    if not any(approval.days_allowed for approval in approvals.by_key.values()):
        return []
    waiting = with_tested_on(unsubmitted(approvals.project)).annotate(under=approvals.key("pour__"))
    results: dict[int, list[tuple[date, date]]] = defaultdict(list)
    for key, tested_on, cast_on in waiting.values_list("under", "last_tested_on", "cast_on"):
        if due := due_by(approvals.by_key.get(key), tested_on):
            results[key].append((due, cast_on))
    found, today = [], clock.today()
    for key, pairs in results.items():
        days, cast = zip(*pairs, strict=True)
        until = today - timedelta(days=1) if min(days) < today else max(today + WARNING, min(days))
        found.append(Deadline(approvals.by_key[key], min(days), sum(d <= until for d in days), min(cast), max(cast)))
    return sorted(found, key=lambda deadline: deadline.day)


def late_results(results: QuerySet[Sample], under: Mapping[int, Approval]) -> dict[Approval, set[int]]:
    """The keys of those first submitted after their day, or that would be if submitted today. `under` is by pour."""
    if not any(approval.days_allowed for approval in under.values()):
        return {}
    issued = TruncDate("submission__issued_at", tzinfo=clock.HONG_KONG)
    given = SubmittedResult.objects.filter(sample__in=results).values("sample")
    first = dict(given.annotate(on=Min(Coalesce("submission__lodged_on", issued))).values_list("sample", "on"))
    late, today = defaultdict(set), clock.today()
    for key, pour, tested_on in with_tested_on(results).values_list("pk", "pour", "last_tested_on"):  # type: ignore[misc]
        if (due := due_by(under.get(pour), tested_on)) and first.get(key, today) > due:
            late[under[pour]].add(key)
    return dict(late)


def remind() -> None:
    """For the worker: one notice as a deadline nears, and one more if it passes."""
    for project in Project.objects.filter(approvals__days_allowed__isnull=False).distinct():
        for deadline in deadlines(Approvals(project)):
            if deadline.near:
                key = f"deadline:{deadline.approval.pk}:{deadline.day}:{'passed' if deadline.passed else 'near'}"
                tell(project, members(project, Role.QA), key, deadline.words, deadline.url)
