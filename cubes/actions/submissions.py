"""Issuing and revising submissions, and attaching the laboratory's certificates."""

import hashlib
from collections.abc import Iterable
from datetime import date

from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy, gettext_noop

from cubes.actions.amendments import amend
from cubes.amendments.facts import lower_certificates
from cubes.amendments.kinds import Kind, Values
from cubes.models.lab import Amendment
from cubes.models.submissions import LabCertificate, Submission, SubmittedResult
from cubes.submission import certificates
from cubes.submission.contents import gather
from cubes.submission.differences import Difference, compare, facts_of
from cubes.submission.log import facts_at_issue, may_have_changed, scope_of
from cubes.submission.preparation import Prepared, compared, prepare, still_stands
from cubes.submission.scope import Scope
from qcsite.core.access import require
from qcsite.core.acting import Act, Actor, acting, needs_reason
from qcsite.core.actions.files import store_file
from qcsite.core.attachments import check_attachment
from qcsite.core.clock import day_of
from qcsite.core.models import AuditHead, Project, Role, User
from qcsite.core.refusal import Refusal
from qcsite.core.storage.busy import someone_is_writing
from qcsite.core.words import day

_ATTEMPTS = 3


def issue_submission(by: Actor, scope: Scope, seen: str | None = None, read: str | None = None) -> Submission:
    """`seen` is the fingerprint of the draft that the person checked, and `read` that of the changes they ticked."""
    return _issue(by, scope, seen, read)


def revise_submission(
    by: Actor, earlier: Submission, reason: str, seen: str | None = None, read: str | None = None
) -> Submission:
    return _issue(by, scope_of(earlier), seen, read, earlier, reason)


def record_lodging(by: Actor, submission: Submission, lodged_on: date) -> None:
    with acting(by, submission.project, Role.QA) as act:
        if not day_of(submission.issued_at) <= lodged_on <= day_of(act.at):
            message = _("It was issued on %(day)s. Give a day from then to today.")
            raise Refusal(message % {"day": day(submission.issued_at)}, "lodged_on")
        act.update(submission, gettext_noop("Recorded the day that a submission was lodged"), lodged_on=lodged_on)


def _issue(
    by: Actor, scope: Scope, seen: str | None, read: str | None, earlier: Submission | None = None, reason: str = ""
) -> Submission:
    if isinstance(by, User):
        require(by, scope.project, Role.QA)
    for _attempt in range(_ATTEMPTS):
        prepared = prepare(by, scope, seen, read, earlier, reason)
        with acting(by, scope.project, Role.QA) as act:
            if still_stands(prepared, scope, earlier):
                _store(act, prepared)
                if earlier:
                    action = gettext_noop("Superseded a submission")
                    act.update(earlier, action, prepared.submission.reason, superseded=True)
                return prepared.submission
    raise Refusal(_("The records changed after you opened this draft. Check it again, then issue it."))


def _store(act: Act, prepared: Prepared) -> None:
    submission = prepared.submission
    for field, (name, content) in prepared.files.items():
        setattr(submission, field, store_file(act, name, content))
    act.create(submission, gettext_noop("Issued a submission"), submission.reason)
    results = (sample for sample in prepared.contents.samples if sample.result is not None)
    SubmittedResult.objects.bulk_create(
        (SubmittedResult(submission=submission, sample=sample) for sample in results), batch_size=2000
    )


def changes_since_issue(submission: Submission) -> list[Difference]:
    """Compares it with the records as they stand, and keeps the count for the log. Nothing audited is written."""
    head = AuditHead.objects.get(chain=submission.project_id).number  # First, so that no write meanwhile is missed.
    contents = gather(scope_of(submission))
    found = compare(facts_at_issue(submission), facts_of(contents))
    if someone_is_writing():  # Showing a page must not queue behind an import.
        submission.changes = len(found)
    elif (submission.compared_at, submission.changes) != (head, len(found)):
        Submission.objects.filter(pk=submission.pk).update(**compared(contents, head, len(found)))
        submission.refresh_from_db()
    return found


def recheck(project: Project) -> None:
    """Brings each standing submission's count of changes up to date, comparing only those that may need it."""
    if someone_is_writing():
        return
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


def withdraw_certificate(by: Actor, certificate: LabCertificate, reason: str) -> Amendment | None:
    with acting(by, certificate.project, Role.QA) as act:
        act.reload(certificate)
        return amend(act, _WITHDRAW_CERTIFICATE, certificate, needs_reason(reason), {"withdrawn": True})


def _withdraw_certificate(act: Act, certificate: LabCertificate, reason: str, values: Values) -> None:
    act.update(certificate, gettext_noop("Withdrew a certificate"), reason, **values)


_WITHDRAW_CERTIFICATE = Kind(
    "withdraw_certificate", gettext_lazy("Withdraw a certificate"), _withdraw_certificate, guards=lower_certificates
)
