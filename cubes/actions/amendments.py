"""The two-person rule: a change that would remove an adverse fact waits for a QA manager other than its author.

No list of dangerous changes is kept. Each change is tried for real, and undone if any such fact went with it.
"""

from collections.abc import Callable, Collection
from contextvars import ContextVar
from copy import copy
from dataclasses import replace

from django.core.exceptions import PermissionDenied
from django.db import transaction
from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop

from cubes.amendments.facts import adverse_facts, facts_removed
from cubes.amendments.failures import Failures
from cubes.amendments.kinds import KINDS, Kind, R, Values
from cubes.cases.signing import ends_with_its_cause, needs_no_second
from cubes.models import Mix
from cubes.models.lab import Amendment
from qcsite.core.acting import Act, Actor, acting, needs_reason
from qcsite.core.actions.notices import members, tell
from qcsite.core.added_fields import is_as_seen
from qcsite.core.models import Project, Record, Role, User
from qcsite.core.refusal import Refusal
from qcsite.core.words import Phrase, phrase

# True while a change is made that will be undone, or has been approved, if it removes anything adverse.
on_trial: ContextVar[bool] = ContextVar("on_trial", default=False)

_LISTED_AGAIN = gettext_noop("Listed again what a change would remove")


def unless_it_removes_failures(
    mixes: Collection[Mix],
    change: Callable[[], object],
    pours_too: bool = True,
    allowed: Collection[Phrase] = (),
    project: Project | None = None,
    guards: Callable[[Project], Failures] = lambda project: {},
) -> list[Phrase]:
    """Makes the change and returns nothing, or undoes it and returns the adverse facts that it would remove.

    Call it inside `acting` and outside `judged_together`, as it reads verdicts.
    """
    project = project or next((mix.project for mix in mixes), None)

    def standing() -> Failures:
        return adverse_facts(project, mixes, pours_too) | guards(project) if project else {}

    before = standing()
    with transaction.atomic():
        token = on_trial.set(True)
        try:
            change()
        finally:
            on_trial.reset(token)
        gone = facts_removed(before, standing()) if before else []
        if all(failure in allowed for failure in gone):
            return []
        transaction.set_rollback(True)
    return gone


def amend(act: Act, kind: Kind[R], subject: R, reason: str, values: Values) -> Amendment | None:
    """Makes the change now, or returns the request that now waits for approval."""
    gone, ended = _attempt(act, kind, subject, reason, values)
    if not gone:
        return None
    request = {
        "kind": kind.name,
        "subject_model": subject._meta.label_lower,
        "subject_id": subject.pk,
        "subject_seen": subject.fingerprint,
        "author": act.user,
    }
    stored = _spelt(subject, values)
    for earlier in act.project.amendments.filter(state=Amendment.State.WAITING, **request):
        if earlier.values == stored:
            return earlier
    amendment = Amendment(
        project=act.project,
        subject_label=str(subject)[:300],
        before={name: value for name, value in subject.snapshot().items() if name in stored},
        values=stored,
        removes=gone,
        ends_cases=ended,
        reason=needs_reason(reason),
        asked_at=act.at,
        **request,
    )
    act.create(amendment, gettext_noop("Asked for approval of a change"), reason)
    message = gettext_noop("A change to %(subject)s would remove something adverse, and waits for your approval.")
    _tell(amendment, set(approvers(amendment)) - {act.user}, message)
    return amendment


def waiting_on(by: Actor, subject: Record) -> Amendment | None:
    """Their latest request on the record as it now stands. For an action that returns its record, changed or not."""
    return Amendment.objects.filter(
        state=Amendment.State.WAITING,
        subject_model=subject._meta.label_lower,
        subject_id=subject.pk,
        subject_seen=subject.fingerprint,
        author=by if isinstance(by, User) else None,
    ).last()


def approvers(amendment: Amendment) -> list[User]:
    alone = needs_no_second(amendment.project)
    return [person for person in members(amendment.project, Role.QA) if alone or person != amendment.author]


def approve(by: User, amendment: Amendment, comment: str = "", seen: str | None = None) -> Amendment:
    with acting(by, amendment.project, Role.QA) as act:
        _still_waiting(act, amendment)
        if seen and seen != amendment.fingerprint:
            raise Refusal(_removes_more())
        if by not in approvers(amendment):
            raise Refusal(_("You asked for this change, so another QA manager must approve it."))
        subject = amendment.subject()
        if not is_as_seen(subject, amendment.subject_seen):
            message = _("%(subject)s has changed since this was asked for. Reject it, and have it asked for again.")
            raise Refusal(message % {"subject": subject})
        with transaction.atomic():
            _decide(act, amendment, Amendment.State.APPROVED, gettext_noop("Approved a change"), comment)
            # The trail shows the approval, and then the change under its author's name.
            as_author = replace(act, by=amendment.author or by)
            values = _typed(amendment, subject)
            kind = KINDS[amendment.kind]
            gone, ended = _attempt(as_author, kind, subject, amendment.reason, values, amendment.removes)
            transaction.set_rollback(bool(gone))
        if not gone:
            _tell(amendment, {amendment.author} - {by}, gettext_noop("Your change to %(subject)s was approved."))
            return amendment
        # Nobody may approve more than they were shown.
        act.update(amendment, _LISTED_AGAIN, removes=gone, ends_cases=ended)
    raise Refusal(_removes_more())


def list_again(act: Act, amendment: Amendment) -> None:
    """After an upgrade, so that the approver reads what the change would remove by the present rules and words."""
    subject = amendment.subject()
    if not is_as_seen(subject, amendment.subject_seen):
        return
    as_author = replace(act, by=amendment.author or act.by)
    try:
        with transaction.atomic():
            kind = KINDS[amendment.kind]
            gone, ended = _attempt(as_author, kind, subject, amendment.reason, _typed(amendment, subject))
            transaction.set_rollback(True)
    except (Refusal, PermissionDenied):
        return  # Its approver will be told why.
    if gone:
        act.update(amendment, _LISTED_AGAIN, removes=gone, ends_cases=ended)


def reject(by: User, amendment: Amendment, comment: str) -> Amendment:
    with acting(by, amendment.project, Role.QA) as act:
        _still_waiting(act, amendment)
        comment = needs_reason(comment, "comment")
        _decide(act, amendment, Amendment.State.REJECTED, gettext_noop("Rejected a change"), comment)
        _tell(amendment, [amendment.author], gettext_noop("Your change to %(subject)s was rejected."))
    return amendment


def take_back(by: User, amendment: Amendment, comment: str = "") -> Amendment:
    with acting(by, amendment.project, Role.TECHNICIAN) as act:
        _still_waiting(act, amendment)
        if amendment.author != by:
            raise PermissionDenied(_("Only its author can take a change back."))
        _decide(act, amendment, Amendment.State.TAKEN_BACK, gettext_noop("Took back a change"), comment)
    return amendment


def _spelt(subject: Record, values: Values) -> Values:
    """The subject's own fields as the trail spells them. Other values must be fit for JSON already."""
    changed = copy(subject)
    changed.__dict__.update(values)
    snapshot = changed.snapshot()
    return {
        name: value if isinstance(value, list | dict) else snapshot.get(name, value) for name, value in values.items()
    }


def _typed(amendment: Amendment, subject: Record) -> Values:
    """The stored values, with those that are the subject's own fields as dates and numbers again."""
    fields = {field.attname: field for field in subject._meta.concrete_fields}
    return {
        name: fields[name].to_python(value) if name in fields and value is not None else value
        for name, value in amendment.values.items()
    }


def _attempt(
    act: Act, kind: Kind[R], subject: R, reason: str, values: Values, allowed: Collection[Phrase] = ()
) -> tuple[list[Phrase], list[int]]:
    """What the change would remove, and the keys of the cases that could then be closed."""
    ended: list[int] = []
    causeless = act.project.cases.filter(cause_gone=True)

    def change() -> None:
        before = list(causeless.values_list("pk", flat=True))
        kind.apply(act, subject, reason, values)
        ended.extend(case.pk for case in causeless.exclude(pk__in=before) if ends_with_its_cause(case))

    gone = unless_it_removes_failures(
        kind.mixes(subject, values), change, kind.moves_pours, allowed, act.project, kind.guards
    )
    subject.refresh_from_db()
    if isinstance(subject, Project):
        act.project.refresh_from_db()
    return gone, sorted(ended)


def _still_waiting(act: Act, amendment: Amendment) -> None:
    act.reload(amendment)
    if not amendment.is_waiting:
        values = {"who": amendment.decided_by, "state": amendment.get_state_display()}
        raise Refusal(_("%(who)s has dealt with this already: %(state)s.") % values)


def _decide(act: Act, amendment: Amendment, state: Amendment.State, action: str, comment: str) -> None:
    own = state == Amendment.State.APPROVED and amendment.author == act.user
    decided = {"state": state, "decided_by": act.user, "decided_at": act.at, "comment": comment, "own_approval": own}
    act.update(amendment, action, comment, **decided)


def _removes_more() -> str:
    return _("The results have moved on, and this change now removes other failures. Read them, then decide again.")


def _tell(amendment: Amendment, people: Collection[User | None], message: str) -> None:
    key = f"amendment-{amendment.pk}-{amendment.state}"
    text = phrase(message, subject=amendment.subject_label)
    tell(amendment.project, [person for person in people if person], key, text, amendment.get_absolute_url())
