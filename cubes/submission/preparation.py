"""Makes an issue's record and files, before anything is written."""

import json
from dataclasses import replace
from typing import NamedTuple

from django.db.models import Max
from django.utils.translation import gettext as _

from cubes.models.approvals import Approval
from cubes.models.submissions import Submission
from cubes.submission import certificates
from cubes.submission.contents import Contents, gather, in_english
from cubes.submission.differences import compare, differences_section, facts_of, fingerprint
from cubes.submission.facts import Facts
from cubes.submission.hub import hub_name, hub_stem
from cubes.submission.log import facts_at_issue
from cubes.submission.pdf import pdf
from cubes.submission.scope import Scope
from cubes.submission.section import listed
from cubes.submission.statement import conclusion
from cubes.submission.workbook import Imprint, workbook
from qcsite.core import clock
from qcsite.core.acting import Actor, needs_reason
from qcsite.core.models import AuditHead, Project, User
from qcsite.core.refusal import Refusal

_CONFIRMATIONS = {
    True: "The person who issued this confirmed having read its corrections and late entries.",
    False: "This was issued through a program, which did not confirm that its corrections and late entries were read.",
}


class Prepared(NamedTuple):
    """An issue that is ready to store. It is made before the lock is taken, as its files take seconds."""

    submission: Submission
    contents: Contents
    facts: Facts
    files: dict[str, tuple[str, bytes]]  # By the field that holds each.


def _gather(scope: Scope) -> Contents:
    """With the project and the approval as they now stand."""
    approval = Approval.objects.get(pk=scope.approval.pk) if scope.approval else None
    if approval and (approval.withdrawn or approval.project_id != scope.project.pk):
        raise Refusal(_("%(name)s is not one of this project's standing approvals.") % {"name": approval})
    return gather(replace(scope, project=Project.objects.get(pk=scope.project.pk), approval=approval))


def _next_number(scope: Scope, earlier: Submission | None) -> tuple[int, int]:
    """With its revision."""
    if earlier:
        earlier.refresh_from_db()
        if earlier.superseded:
            raise Refusal(_("Submission %(number)s has been revised already.") % {"number": earlier})
        return earlier.number, earlier.revision + 1
    issued = scope.project.submissions
    same = issued.filter(first_day=scope.first, last_day=scope.last, approval=scope.approval, superseded=False)
    if twin := next((one for one in same if one.chosen == sorted(scope.chosen)), None):
        message = _("Submission %(number)s is of this period and these series already. Revise it instead.")
        raise Refusal(message % {"number": twin})
    return (issued.aggregate(last=Max("number"))["last"] or 0) + 1, 0


def prepare(
    by: Actor, scope: Scope, seen: str | None, read: str | None, earlier: Submission | None, reason: str
) -> Prepared:
    head = AuditHead.objects.get(chain=scope.project.pk)  # First, so that no write meanwhile is missed.
    number, revision = _next_number(scope, earlier)
    contents = _gather(scope)
    facts, project, differences = facts_of(contents), contents.scope.project, None
    if not earlier and not contents.stretches:
        raise Refusal(_("No concrete of these series was cast in this period, so there is nothing to issue."))
    if seen and seen != fingerprint(facts):
        raise Refusal(_("The records changed after you opened this draft. Check it again, then issue it."))
    if earlier:
        reason = needs_reason(reason)
        if not (found := compare(facts_at_issue(earlier), facts)):
            raise Refusal(_("Nothing in submission %(number)s has changed since it was issued.") % {"number": earlier})
        differences = differences_section(found, earlier.english_name.lower(), reason)
    shown = contents.changes.signed(read)
    with in_english():
        submission = Submission(
            project=project,
            number=number,
            revision=revision,
            reason=reason,
            first_day=scope.first,
            last_day=scope.last,
            chosen=sorted(scope.chosen),
            approval=scope.approval,
            series_names=listed((stretch.series for stretch in contents.stretches), 40),
            conclusion=conclusion(contents),
            result_count=sum(sample.result is not None for sample in contents.samples),
            report_numbers=contents.report_numbers,
            changes_shown=shown,
            audit_number=head.number,
            audit_hash=head.hash,
            issued_at=clock.now(),
            issued_by=by if isinstance(by, User) else None,
            **compared(contents, head.number, 0),
        )
    imprint = Imprint(
        submission.issued_at,
        submission.english_name,
        str(submission.issued_by or "qcsite"),
        f"Entry {head.number:,}, with hash {head.hash}",
        differences,
        confirmation=_CONFIRMATIONS[read is not None] if contents.changes else "",
    )
    stem = certificates.file_name(f"{project.code}-cube-results-{submission}")
    files = {
        "pdf": (hub_name(project, hub_stem(submission)), pdf(contents, imprint)),
        "workbook": (f"{stem}.xlsx", workbook(contents, imprint)),
        "facts": (f"{stem}.json", json.dumps(facts).encode()),
    }
    return Prepared(submission, contents, facts, files)


def still_stands(prepared: Prepared, scope: Scope, earlier: Submission | None) -> bool:
    """Under the lock: whether it is what would be prepared now. Most writes, such as readings, leave it so."""
    submission = prepared.submission
    if AuditHead.objects.get(chain=scope.project.pk).number == submission.audit_number:
        return True
    if _next_number(scope, earlier) != (submission.number, submission.revision):
        return False
    now = _gather(scope)
    return facts_of(now) == prepared.facts and now.changes.fingerprint == prepared.contents.changes.fingerprint


def compared(contents: Contents, head: int, changes: int) -> dict[str, object]:
    horizons = {str(grade): horizon.isoformat() for grade, horizon in contents.horizons.items()}
    return {"changes": changes, "compared_at": head, "horizons": horizons}
