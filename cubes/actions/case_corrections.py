"""Approving a change and closing, in the same step, the cases whose cause it removes."""

from collections.abc import Sequence

from django.utils.translation import gettext as _

from cubes.actions.amendments import approve
from cubes.actions.case_decisions import decide_pour
from cubes.actions.cases import close, conclude, start_investigation
from cubes.amendments.offers import offer_to
from cubes.cases.changes import changes_in
from cubes.cases.signing import ends_with_its_cause, undecided
from cubes.models.cases import Case
from cubes.models.cores import Decision
from cubes.models.lab import Amendment
from cubes.signers.lines import Changes
from qcsite.core.acting import Act, acting
from qcsite.core.models import Role, User
from qcsite.core.refusal import Refusal


def approve_and_close(
    by: User,
    amendment: Amendment,
    comment: str = "",
    seen: str | None = None,
    cases_seen: str | None = None,
    read: str | None = None,
) -> Sequence[Case]:
    """All of it is done, or none. `cases_seen` and `read` are the fingerprints of the offer and of its changes."""
    with acting(by, amendment.project, Role.QA) as act:
        act.reload(amendment)
        offer = offer_to(by, amendment)
        if amendment.is_waiting and (not offer or cases_seen not in (None, offer.fingerprint)):
            raise Refusal(_("The case has changed since you opened this page. Read it again, then close it."))
        shown = offer.changes if offer else Changes()
        shown.signed(read)
        try:
            approve(by, amendment, comment, seen)
        except Refusal as refused:
            refusal = refused  # Raised outside the transaction, which may have listed afresh what the change removes.
        else:
            assert offer
            for case in offer.cases:
                _close(act, case, amendment, shown, ticked=read is not None)
            return list(offer.cases)
    raise refusal


def _close(act: Act, case: Case, amendment: Amendment, shown: Changes, ticked: bool) -> None:
    assert act.user
    case.refresh_from_db()
    keys = {line.key for line in shown}
    unread = any(line.key not in keys and line.at < act.at for line in changes_in(case))
    if unread or not ends_with_its_cause(case):
        message = _("%(case)s cannot be closed in this step. Approve the change by itself, then open the case.")
        raise Refusal(message % {"case": case})
    said = _("An approved change to %(subject)s removed the cause. Its reason: %(reason)s")
    found = f"{said % {'subject': amendment, 'reason': amendment.reason}}\n{amendment.comment}".strip()
    if case.status == Case.Status.OPEN:
        start_investigation(act.user, case)
    for pour in undecided(case):
        decide_pour(act.user, case, pour, Decision.Outcome.NO_FAULT, found)
    conclude(act.user, case, found)
    close(act.user, case, read=changes_in(case).fingerprint if ticked else None)
