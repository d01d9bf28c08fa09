"""What people do with a case, from reporting it to closing it. Each is signed singly: there is no bulk sign-off."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from datetime import date

from django.core.exceptions import PermissionDenied
from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop

from cubes.actions.case_events import name_pours, new_case, record_event, tell_hooks, unsettle
from cubes.cases.changes import changes_in
from cubes.cases.evidence import evidence, fingerprint
from cubes.cases.signing import POURS_ADDED, entered_result, may_close_own, obstacles
from cubes.models import Pour
from cubes.models.cases import Case, CaseNote, Closure
from qcsite.core.acting import Act, acting, needs_reason
from qcsite.core.actions.files import store_file
from qcsite.core.actions.notices import members, tell
from qcsite.core.attachments import check_attachment
from qcsite.core.clock import day_of
from qcsite.core.models import Project, Role, User
from qcsite.core.refusal import Refusal
from qcsite.core.words import Phrase, phrase

_LONGEST_SUMMARY = 160


def report_suspect(by: User, project: Project, description: str, pours: Sequence[Pour]) -> Case:
    with acting(by, project, Role.VIEWER) as act:
        _check_member(by, project)
        if not (description := description.strip()):
            raise Refusal(_("Say what looks wrong."), "description")
        _check_pours(project, pours)
        gist = " ".join(description.split())
        gist = gist if len(gist) <= _LONGEST_SUMMARY else f"{gist[:_LONGEST_SUMMARY]}…"
        summary = phrase(gettext_noop("Reported at %(pour)s: %(text)s"), pour=pours[0], text=gist)
        case = new_case(act, Case.Kind.SUSPECT, summary, [pour.cast_on for pour in pours], description=description)
        name_pours(case, pours)
        tell_hooks(act, [pour.pk for pour in pours])
    return case


@contextmanager
def working_on(by: User, case: Case, role: Role) -> Iterator[Act]:
    """One action on a case that is not closed."""
    with acting(by, case.project, role) as act:
        _check_member(by, act.project)
        act.reload(case)
        if case.closed:
            raise Refusal(_("This case is closed, and its evidence frozen. A QA manager can reopen it."))
        yield act


def start_investigation(by: User, case: Case) -> Case:
    with working_on(by, case, Role.ENGINEER) as act:
        if case.status != Case.Status.OPEN:
            raise Refusal(_("The investigation has started already."))
        act.update(
            case, gettext_noop("Started an investigation"), status=Case.Status.INVESTIGATING, owner=case.owner or by
        )
        record_event(act, case, phrase(gettext_noop("Started the investigation.")))
    return case


def assign(by: User, case: Case, owner: User, due_on: date, seen: str | None = None) -> Case:
    with working_on(by, case, Role.QA) as act:
        act.reload(case, seen)
        if owner not in members(act.project, Role.ENGINEER):
            raise Refusal(_("The owner must be a site engineer or QA manager of this project."), "owner")
        if due_on != case.due_on and due_on < day_of(act.at):
            raise Refusal(_("A new due date cannot be in the past."), "due_on")
        if act.update(case, gettext_noop("Assigned a case"), owner=owner, due_on=due_on):
            message = gettext_noop("%(case)s is assigned to %(owner)s, and due on %(due)s.")
            news = phrase(message, case=case, owner=owner, due=due_on)
            note = record_event(act, case, news)
            tell(act.project, {owner} - {by}, f"assigned:{note.pk}", news, case.get_absolute_url())
    return case


def add_pours(by: User, case: Case, pours: Sequence[Pour]) -> Case:
    """For concrete that the investigation finds to be affected too."""
    with working_on(by, case, Role.ENGINEER) as act:
        _check_pours(act.project, pours)
        name_pours(case, pours)
        names = "; ".join(map(str, pours))
        unsettle(act, case, phrase(POURS_ADDED, pours=names))
        tell_hooks(act, [pour.pk for pour in pours])
    return case


def comment(by: User, case: Case, text: str, file: tuple[str, bytes] | None = None) -> CaseNote:
    """`file` is an attachment's name and content."""
    with working_on(by, case, Role.VIEWER) as act:
        if not text.strip() and not file:
            raise Refusal(_("Write a comment, or choose a file."), "text")
        note = CaseNote(case=case, written_at=act.at, written_by=by, text=text.strip())
        if file:
            note.file = store_file(act, check_attachment(*file), file[1])
        return act.create(note, gettext_noop("Attached a file") if file else gettext_noop("Commented on a case"))


def add_check(by: User, case: Case, title: Phrase, lines: Sequence[tuple[str, Phrase]], url: str = "") -> CaseNote:
    """Keeps a member check's inputs, working and verdict as they are now."""
    with working_on(by, case, Role.ENGINEER) as act:
        working = [[tone, line] for tone, line in lines]
        note = CaseNote(case=case, written_at=act.at, written_by=by, event=title, lines=working, url=url)
        return act.create(note, gettext_noop("Saved a check into a case"))


def conclude(by: User, case: Case, conclusion: str) -> Case:
    with working_on(by, case, Role.QA) as act:
        if not case.under_way:
            raise Refusal(_("Start the investigation first."))
        _check_ready(case)
        if not (conclusion := conclusion.strip()):
            raise Refusal(_("Say what the investigation found."), "conclusion")
        act.update(case, gettext_noop("Decided a case"), status=Case.Status.DECIDED, conclusion=conclusion)
        note = record_event(act, case, phrase(gettext_noop("Decided the case.")), conclusion)
        news = phrase(gettext_noop("Case %(case)s is decided, and waits to be closed."), case=case)
        tell(
            act.project, set(members(act.project, Role.QA)) - {by}, f"decided:{note.pk}", news, case.get_absolute_url()
        )
    return case


def close(by: User, case: Case, seen: str | None = None, read: str | None = None) -> Closure:
    """`seen` is the fingerprint of the evidence that the signer was shown, and `read` of the changes they ticked."""
    with working_on(by, case, Role.QA) as act:
        if case.status != Case.Status.DECIDED:
            raise Refusal(_("Only a decided case can be closed."))
        _check_ready(case)
        own = entered_result(case, by)
        if own and not may_close_own(case):
            raise Refusal(_("You entered a result in this case, so another QA manager must close it."))
        if seen and seen != fingerprint(evidence(case)):
            raise Refusal(_("The case has changed since you opened this page. Read it again, then close it."))
        changes = {"changes": changes_in(case).signed(read)}
        record_event(act, case, phrase(gettext_noop("Closed the case.")))
        closure = Closure(case=case, closed_at=act.at, closed_by=by, own_result=own, evidence=evidence(case) | changes)
        act.create(closure, gettext_noop("Froze a case's evidence"))
        act.update(case, gettext_noop("Closed a case"), status=Case.Status.CLOSED)
        _tell_of_released(act, case)
    return closure


def reopen(by: User, case: Case, reason: str) -> Case:
    with acting(by, case.project, Role.QA) as act:
        act.reload(case)
        if not case.closed:
            raise Refusal(_("This case is not closed."))
        unsettle(act, case, phrase(gettext_noop("A QA manager reopened the case.")), needs_reason(reason))
        _tell_of_released(act, case)
    return case


def _tell_of_released(act: Act, case: Case) -> None:
    """The pours of a failed mean that has gone are in doubt for as long as its case is not closed."""
    if case.cause_gone:
        tell_hooks(act, list(case.affected.filter(stands=False).values_list("pour", flat=True)))


def _check_ready(case: Case) -> None:
    if found := obstacles(case):
        raise Refusal(" ".join(found))


def _check_member(person: User, project: Project) -> None:
    """An administrator reads every project as a viewer does, but writes only to their own."""
    if not project.memberships.filter(user=person).exists():
        raise PermissionDenied(_("Only the project's own people can do this."))


def _check_pours(project: Project, pours: Sequence[Pour]) -> None:
    if not pours or any(pour.project_id != project.pk or pour.withdrawn for pour in pours):
        raise Refusal(_("Choose at least one of this project's pours."), "pours")
