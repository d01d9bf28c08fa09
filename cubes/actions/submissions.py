"""Issuing and revising submissions, and attaching the laboratory's certificates."""

import hashlib
import json
from collections.abc import Iterable

from django.db.models import Max
from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop

from cubes.models.submissions import LabCertificate, Submission, SubmittedResult
from cubes.submission import certificates
from cubes.submission.contents import Contents, gather
from cubes.submission.differences import Difference, compare, differences_section, facts_of, fingerprint
from cubes.submission.log import facts_at_issue, may_have_changed, scope_of
from cubes.submission.scope import Scope
from cubes.submission.section import listed
from cubes.submission.statement import conclusion
from cubes.submission.workbook import Imprint, workbook
from qcsite.core.acting import Act, Actor, acting, needs_reason
from qcsite.core.actions.files import store_file
from qcsite.core.attachments import check_attachment
from qcsite.core.models import AuditHead, Project, Role
from qcsite.core.refusal import Refusal


def issue_submission(by: Actor, scope: Scope, seen: str | None = None) -> Submission:
    """`seen` is the fingerprint of the draft that the person checked."""
    with acting(by, scope.project, Role.QA) as act:
        contents = gather(Scope(act.project, scope.first, scope.last, scope.chosen))
        if not contents.stretches:
            raise Refusal(_("No concrete of these series was cast in this period, so there is nothing to issue."))
        same = act.project.submissions.filter(first_day=scope.first, last_day=scope.last, superseded=False)
        if twin := next((one for one in same if one.chosen == sorted(scope.chosen)), None):
            message = _("Submission %(number)s is of this period and these series already. Revise it instead.")
            raise Refusal(message % {"number": twin})
        number = (act.project.submissions.aggregate(last=Max("number"))["last"] or 0) + 1
        return _issue(act, Submission(number=number), contents, seen)


def revise_submission(by: Actor, earlier: Submission, reason: str, seen: str | None = None) -> Submission:
    with acting(by, earlier.project, Role.QA) as act:
        act.reload(earlier)
        if earlier.superseded:
            raise Refusal(_("Submission %(number)s has been revised already.") % {"number": earlier})
        revision = Submission(number=earlier.number, revision=earlier.revision + 1, reason=needs_reason(reason))
        _issue(act, revision, gather(scope_of(earlier)), seen, earlier)
        act.update(earlier, gettext_noop("Superseded a submission"), revision.reason, superseded=True)
    return revision


def _issue(
    act: Act, submission: Submission, contents: Contents, seen: str | None, earlier: Submission | None = None
) -> Submission:
    scope, facts = contents.scope, facts_of(contents)
    if seen and seen != fingerprint(facts):
        raise Refusal(_("The records changed after you opened this draft. Check it again, then issue it."))
    differences = None
    if earlier:
        if not (found := compare(facts_at_issue(earlier), facts)):
            raise Refusal(_("Nothing in submission %(number)s has changed since it was issued.") % {"number": earlier})
        differences = differences_section(found, earlier.english_name.lower(), submission.reason)
    head = AuditHead.objects.get(chain=act.project.pk)
    trail = f"Entry {head.number:,}, with hash {head.hash}"
    content = workbook(
        contents, Imprint(act.at, submission.english_name, str(act.user or "qcsite"), trail, differences)
    )
    stem = certificates.file_name(f"{act.project.code}-cube-results-{submission}")
    results = [sample for sample in contents.samples if sample.result is not None]
    details = {
        "project": act.project,
        "first_day": scope.first,
        "last_day": scope.last,
        "chosen": sorted(scope.chosen),
        "series_names": listed((stretch.series for stretch in contents.stretches), 40),
        "conclusion": conclusion(contents),
        "result_count": len(results),
        "report_numbers": contents.report_numbers,
        "workbook": store_file(act, f"{stem}.xlsx", content),
        "facts": store_file(act, f"{stem}.json", json.dumps(facts).encode()),
        "audit_number": head.number,
        "audit_hash": head.hash,
        "issued_at": act.at,
        "issued_by": act.user,
        **_compared(contents, head.number, 0),
    }
    for name, value in details.items():
        setattr(submission, name, value)
    act.create(submission, gettext_noop("Issued a submission"), submission.reason)
    SubmittedResult.objects.bulk_create(
        (SubmittedResult(submission=submission, sample=sample) for sample in results), batch_size=2000
    )
    return submission


def _compared(contents: Contents, head: int, changes: int) -> dict[str, object]:
    horizons = {str(grade): horizon.isoformat() for grade, horizon in contents.horizons.items()}
    return {"changes": changes, "compared_at": head, "horizons": horizons}


def changes_since_issue(submission: Submission) -> list[Difference]:
    """Compares it with the records as they stand, and keeps the count for the log. Nothing audited is written."""
    head = AuditHead.objects.get(chain=submission.project_id).number  # First, so that no write meanwhile is missed.
    contents = gather(scope_of(submission))
    found = compare(facts_at_issue(submission), facts_of(contents))
    if (submission.compared_at, submission.changes) != (head, len(found)):
        Submission.objects.filter(pk=submission.pk).update(**_compared(contents, head, len(found)))
        submission.refresh_from_db()
    return found


def recheck(project: Project) -> None:
    """Brings each standing submission's count of changes up to date, comparing only those that may need it."""
    head = AuditHead.objects.get(chain=project.pk).number
    untouched = []
    for submission in project.submissions.filter(superseded=False, compared_at__lt=head):
        try:
            if may_have_changed(submission):
                changes_since_issue(submission)
            else:
                untouched.append(submission.pk)
        except Refusal:
            # Its own page says which file is damaged; until that is restored, it cannot be called unchanged.
            Submission.objects.filter(pk=submission.pk, changes=0).update(changes=1)
    if untouched:
        Submission.objects.filter(pk__in=untouched, compared_at__lt=head).update(compared_at=head)


def attach_certificates(
    by: Actor, project: Project, files: Iterable[tuple[str, bytes]], report_number: str = ""
) -> list[LabCertificate]:
    """With no number given, each file goes to the reports that its name holds. The same file again adds nothing."""
    with acting(by, project, Role.TECHNICIAN) as act:
        known = certificates.report_numbers(project)
        given = [n for n in sorted(known) if certificates.plain_number(n) == certificates.plain_number(report_number)]
        if report_number and not given:
            message = _("No cube or core has the report number %(number)s. Enter its results first.")
            raise Refusal(message % {"number": report_number}, "report_number")
        attached = []
        for name, content in files:
            kept_as = check_attachment(name, content)
            if not (numbers := given[:1] if report_number else certificates.numbers_named(name, known)):
                message = _("The name %(name)s holds no known report number. Attach it by itself, with its number.")
                raise Refusal(message % {"name": name}, "file")
            held = project.lab_certificates.filter(withdrawn=False, file__sha256=hashlib.sha256(content).hexdigest())
            if numbers := [number for number in numbers if not held.filter(report_number=number).exists()]:
                stored = store_file(act, kept_as, content)
                new = [LabCertificate(project=project, report_number=number, file=stored) for number in numbers]
                attached += [act.create(one, gettext_noop("Attached a certificate")) for one in new]
    return attached


def withdraw_certificate(by: Actor, certificate: LabCertificate, reason: str) -> None:
    with acting(by, certificate.project, Role.QA) as act:
        act.update(certificate, gettext_noop("Withdrew a certificate"), needs_reason(reason), withdrawn=True)
