"""What has been submitted, what has not, and what has changed since."""

import hashlib
import json
from datetime import date, timedelta
from typing import NamedTuple

from django.db.models import DateField, Exists, Max, OuterRef, Q, QuerySet, Subquery
from django.db.models.functions import Coalesce, TruncDate
from django.utils.translation import gettext as _

from cubes.models import Cube, Pour, Sample
from cubes.models.submissions import LabCertificate, Submission, SubmittedResult
from cubes.submission.differences import Facts
from cubes.submission.scope import Scope
from qcsite.core import clock
from qcsite.core.models import AuditEntry, Project, StoredFile
from qcsite.core.refusal import Refusal

_OLDEST_SEARCHED = 500  # Of the earliest cast, for the one that has had its result longest.

# Where a record says on which day, and of which grade, its concrete was cast.
_CONCRETE: dict[type[Cube | Sample | Pour], tuple[str, str]] = {
    Cube: ("sample__cast_on", "sample__pour__mix__grade"),
    Sample: ("cast_on", "pour__mix__grade"),
    Pour: ("cast_on", "mix__grade"),
}


def scope_of(submission: Submission) -> Scope:
    return Scope(submission.project, submission.first_day, submission.last_day, submission.chosen)


def intact(stored: StoredFile) -> bytes:
    """The file's bytes, or a refusal if they are not those that were stored."""
    content = stored.path.read_bytes() if stored.path.is_file() else b""
    if hashlib.sha256(content).hexdigest() != stored.sha256:
        raise Refusal(_("The stored file %(name)s is missing or altered. Restore it from a backup.") % {"name": stored})
    return content


def facts_at_issue(submission: Submission) -> Facts:
    facts: Facts = json.loads(intact(submission.facts))
    return facts


def unsubmitted(project: Project) -> QuerySet[Sample]:
    """The results that no standing submission gives as its own."""
    given = SubmittedResult.objects.filter(sample=OuterRef("pk"), submission__superseded=False)
    return project.samples.filter(~Exists(given), withdrawn=False, result__isnull=False)


def with_known_on(samples: QuerySet[Sample]) -> QuerySet[Sample]:
    """Adds the day of each one's last test, or of its entry where a register gave no date."""
    cubes = Cube.objects.filter(sample=OuterRef("pk"), purpose=Cube.Purpose.COMPLIANCE, withdrawn=False)
    known = Max(Coalesce("tested_on", TruncDate("entered_at", tzinfo=clock.HONG_KONG)))
    return samples.annotate(known_on=Subquery(cubes.values("sample").annotate(on=known).values("on"), DateField()))


class Backlog(NamedTuple):
    results: int
    days: int  # How long the earliest has waited.


def backlog(project: Project) -> Backlog | None:
    waiting = unsubmitted(project)
    earliest = with_known_on(waiting).order_by("order_key").values_list("known_on", flat=True)[:_OLDEST_SEARCHED]  # type: ignore[misc]
    days = [(clock.today() - known).days for known in earliest if known]
    return Backlog(waiting.count(), max(days)) if days else None


def next_period(project: Project) -> tuple[date, date]:
    """From the end of the last submission of every series, to the latest concrete that has a result."""
    issued = project.submissions.filter(superseded=False).values_list("last_day", "chosen")
    ended = max((min(last, clock.today()) for last, chosen in issued if not chosen), default=None)
    first = ended + timedelta(days=1) if ended else Scope.of(project, None, None).first
    latest = project.samples.filter(withdrawn=False, result__isnull=False).aggregate(day=Max("cast_on"))["day"]
    return first, latest if latest and latest >= first else max(first, clock.today())


def may_have_changed(submission: Submission) -> bool:
    """Whether any write since it was last compared could touch it. Most are of later concrete, or of temperatures."""
    since = AuditEntry.objects.filter(chain=submission.project_id, number__gt=submission.compared_at)
    concrete = {model._meta.label_lower: model for model in _CONCRETE}
    apart = [model._meta.label_lower for model in (StoredFile, Submission, LabCertificate)]
    readings = Q(model__startswith="maturity.") & ~Q(model__in=["maturity.element", "maturity.permit"])
    if since.exclude(Q(model__in=[*concrete, *apart]) | readings).exists():
        return True
    # A change to a sample or a pour may have moved it out of the period.
    if since.filter(model__in=concrete, before__isnull=False).exclude(model=Cube._meta.label_lower).exists():
        return True
    for label, model in concrete.items():
        cast, grade = _CONCRETE[model]
        near = Q(**{f"{cast}__lte": submission.last_day})
        for of_grade, horizon in submission.horizons.items():
            near |= Q(**{grade: int(of_grade), f"{cast}__lte": date.fromisoformat(horizon)})
        if model.objects.filter(near, pk__in=since.filter(model=label).values("record_id")).exists():
            return True
    return False
