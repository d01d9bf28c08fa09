"""What has been submitted, what has not, and what has changed since."""

import json
from datetime import date, timedelta
from typing import NamedTuple

from django.apps import apps
from django.db.models import Max, Min, Q

from cubes.models.approvals import Approval
from cubes.models.submissions import Submission
from cubes.submission.approvals import Approvals
from cubes.submission.deadlines import unsubmitted as unsubmitted
from cubes.submission.deadlines import with_known_on as with_known_on
from cubes.submission.differences import at_entry
from cubes.submission.facts import FORMAT, Facts
from cubes.submission.first_release import facts_from_cells
from cubes.submission.scope import Scope
from cubes.submission.stored import intact as intact
from qcsite.core import clock
from qcsite.core.models import AuditEntry, Project

_OLDEST_SEARCHED = 500  # Of the earliest cast, for the one that has had its result longest.

# The kinds of record that belong to one pour, each with its way there.
_OF_A_POUR = {
    "cubes.cube": "sample__pour__",
    "cubes.sample": "pour__",
    "cubes.pour": "",
    "cubes.delivery": "pour__",
    "cubes.sentcube": "cube__sample__pour__",
    "cubes.certificateline": "cube__sample__pour__",
    "maturity.element": "pour__",
    "maturity.permit": "element__pour__",
}
_OF_REBOUND = ("maturity.membergroup", "maturity.reboundtest", "maturity.anvilcheck")  # Counted by floor.
_IN_NO_SUBMISSION = (
    *("core.storedfile", "core.membership", "cubes.submission", "cubes.pourplan", "cubes.condition"),
    *("cubes.registerimport", "cubes.amendment"),
)


def scope_of(submission: Submission) -> Scope:
    return Scope(submission.project, submission.first_day, submission.last_day, submission.chosen, submission.approval)


def facts_at_issue(submission: Submission) -> Facts:
    facts: Facts = json.loads(intact(submission.facts))
    return at_entry(facts if FORMAT in facts else facts_from_cells(submission, facts), submission.audit_number)


class Backlog(NamedTuple):
    results: int
    days: int  # How long the earliest has waited.


def backlog(project: Project) -> Backlog | None:
    waiting = unsubmitted(project)
    earliest = with_known_on(waiting).order_by("order_key").values_list("known_on", flat=True)[:_OLDEST_SEARCHED]  # type: ignore[misc]
    days = [(clock.today() - known).days for known in earliest if known]
    return Backlog(waiting.count(), max(days)) if days else None


def next_period(project: Project, approval: Approval | None = None) -> tuple[date, date]:
    """From the end of the last submission of every series, to the latest concrete that has a result."""
    issued = project.submissions.filter(Q(approval=None) | Q(approval=approval), superseded=False)
    ends = (min(last, clock.today()) for last, chosen in issued.values_list("last_day", "chosen") if not chosen)
    pours = (Approvals(project).pours(approval) if approval else project.pours.all()).filter(withdrawn=False)
    if ended := max(ends, default=None):
        first = ended + timedelta(days=1)
    else:
        first = pours.aggregate(day=Min("cast_on"))["day"] or clock.today()
    results = project.samples.filter(pour__in=pours, withdrawn=False, result__isnull=False)
    latest = results.aggregate(day=Max("cast_on"))["day"]
    return first, latest if latest and latest >= first else max(first, clock.today())


def may_have_changed(submission: Submission) -> bool:
    """Whether any write since it was last compared could touch it. Most are of later concrete, or of temperatures."""
    since = AuditEntry.objects.filter(chain=submission.project_id, number__gt=submission.compared_at)
    others = since.exclude(model__in=[*_OF_A_POUR, *_IN_NO_SUBMISSION]).exclude(
        Q(model__startswith="maturity.") & ~Q(model__in=_OF_REBOUND)
    )
    # What was changed or removed may have been in the period, wherever it is now.
    moved = Q(model__in=["cubes.sample", "cubes.pour"], before__has_any_keys=["cast_on", "mix_id", "pour_id"])
    if others.exists() or since.filter(moved | Q(model__in=_OF_A_POUR, after__isnull=True)).exists():
        return True
    for label, pour in _OF_A_POUR.items():
        near = Q(**{f"{pour}cast_on__lte": submission.last_day})
        for grade, horizon in submission.horizons.items():
            near |= Q(**{f"{pour}mix__grade": int(grade), f"{pour}cast_on__lte": date.fromisoformat(horizon)})
        if not pour:
            near |= Q(affected__isnull=False)  # A case lists all its pours, however late.
        written = since.filter(model=label).values("record_id")
        if apps.get_model(label).objects.filter(near, pk__in=written).exists():
            return True
    return False
