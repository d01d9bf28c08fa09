"""What other actions do to a case: open it, add to its story, and unsettle it when its evidence changes."""

from collections.abc import Collection, Sequence
from dataclasses import replace
from datetime import date, timedelta
from typing import Any

from django.db.models import Max, QuerySet
from django.utils import translation
from django.utils.translation import gettext_noop

from cubes import hooks
from cubes.models import Pour
from cubes.models.cases import Affected, Case, CaseNote
from cubes.models.cores import Decision
from qcsite.core.acting import THE_APP, Act
from qcsite.core.actions.notices import members, tell
from qcsite.core.clock import day_of
from qcsite.core.models import Role, User
from qcsite.core.words import Phrase, phrase, same_facts, say

TIME_ALLOWED = timedelta(days=14)  # Policy: a new case's due date, until someone sets another.


def as_app(act: Act) -> Act:
    """What follows by rule from a person's write stands on the trail under the app's name, not theirs."""
    return replace(act, by=THE_APP, source=THE_APP.source)


def open_case(
    act: Act, kind: Case.Kind, summary: Phrase, *, key: str, pours: Sequence[Pour] = (), url: str = ""
) -> Case:
    """For a cause outside the cube results. The same `key` gives the same case."""
    case = Case.objects.filter(project=act.project, key=key).first()
    if case is None:
        days = [pour.cast_on for pour in pours] or [day_of(act.at)]
        case = new_case(as_app(act), kind, summary, days, key=key, url=url)
        name_pours(case, pours)
    return case


def follow_cause(
    act: Act, kind: Case.Kind, summary: Phrase | None, *, key: str, pours: Sequence[Pour] = (), url: str = ""
) -> Case | None:
    """Keeps a case in step with a cause outside the cube results. No `summary` says that there is no such cause now.

    It opens the case, restates it, or notes that its cause has gone or come back, and writes nothing if all is as it
    was. An action that can take the cause away must go through `amend`.
    """
    case = Case.objects.filter(project=act.project, key=key).first()
    if case is None:
        if summary is None:
            return None
        case = open_case(act, kind, summary, key=key, pours=pours, url=url)
    elif summary is None:
        if case.cause_gone:
            return case
        set_cause(act, case, stands=False)
    elif case.cause_gone or not same_facts(case.summary, summary):
        app = as_app(act)
        app.update(case, gettext_noop("Restated a case's cause"), summary=summary)
        outdate(act, case.decisions.filter(pour__in=pours))
        name_pours(case, pours)
        if case.cause_gone:
            set_cause(act, case, stands=True)
        else:
            unsettle(app, case, phrase(gettext_noop("The figures have changed. %(summary)s"), summary=summary))
    else:
        return case
    tell_hooks(act, list(case.affected.values_list("pour", flat=True)))
    return case


def outdate(act: Act, decisions: QuerySet[Decision]) -> None:
    """They were made before the latest evidence against the concrete, so they do not answer it."""
    for decision in decisions.filter(outdated=False):
        as_app(act).update(decision, gettext_noop("Noted evidence that came after a decision"), outdated=True)


def tell_hooks(act: Act, pour_ids: Collection[int]) -> None:
    """What doubts these pours may have changed, and their permits with it."""
    for hook in hooks.pours_changed if pour_ids else ():
        hook(act, set(pour_ids))


def new_case(act: Act, kind: str, summary: Phrase, days: Sequence[date], **details: Any) -> Case:
    last = Case.objects.filter(project=act.project).aggregate(last=Max("number"))["last"] or 0
    case = Case(
        project=act.project,
        number=last + 1,
        kind=kind,
        summary=summary,
        opened_at=act.at,
        opened_by=act.user,
        due_on=day_of(act.at) + TIME_ALLOWED,
        first_day=min(days),
        last_day=max(days),
        **details,
    )
    act.create(case, gettext_noop("Opened a case"))
    announce(act, case)
    return case


def announce(act: Act, case: Case) -> None:
    if case.kind == Case.Kind.STOP:
        return  # The stop itself is announced, to everyone.
    if case.series:
        text = phrase(gettext_noop("New case %(case)s on %(series)s. %(summary)s"), series=case.series, **_named(case))
    else:
        text = phrase(gettext_noop("New case %(case)s. %(summary)s"), **_named(case))
    # Site engineers too, as they may be about to strike or load that concrete.
    people = [person for person in members(act.project, Role.ENGINEER) if person != act.user]
    tell(act.project, people, f"case:{case.pk}:{case.kind}", text, case.get_absolute_url())


def name_pours(case: Case, pours: Sequence[Pour]) -> None:
    Affected.objects.filter(case=case, pour__in=pours).update(stands=True, named=True)
    Affected.objects.bulk_create([Affected(case=case, pour=pour, named=True) for pour in pours], ignore_conflicts=True)
    widen(case, [pour.cast_on for pour in pours])


def widen(case: Case, days: Sequence[date]) -> None:
    span = min([case.first_day, *days]), max([case.last_day, *days])
    if span != (case.first_day, case.last_day):
        case.first_day, case.last_day = span
        case.save(update_fields=["first_day", "last_day"])


def record_event(act: Act, case: Case, event: Phrase, text: str = "") -> CaseNote:
    note = CaseNote(case=case, written_at=act.at, written_by=act.user, event=event, text=text)
    return act.create(note, gettext_noop("Noted an event on a case"))


def set_cause(act: Act, case: Case, stands: bool) -> None:
    """The case says that its cause has gone, or come back. Only a person closes it."""
    act = as_app(act)
    if not act.update(case, gettext_noop("Noted whether a case's cause stands"), cause_gone=not stands):
        return
    if stands:
        why = phrase(gettext_noop("The cause stands again."))
    else:
        why = phrase(gettext_noop("A correction, a later result or a change of setting has removed the cause."))
    if not case.closed:  # A closed one reopens, which is announced.
        told = phrase(gettext_noop("Case %(case)s. %(why)s"), case=case, why=why)
        tell(act.project, concerned(act, case), f"cause:{case.pk}:{case.notes.count()}", told, case.get_absolute_url())
    unsettle(act, case, why)


def unsettle(act: Act, case: Case, why: Phrase, text: str = "") -> None:
    """Notes a change to the evidence. What was concluded or signed on the old evidence must be done again."""
    note = record_event(act, case, why, text)
    case.refresh_from_db()
    if case.status not in (Case.Status.DECIDED, Case.Status.CLOSED) or (case.merged_into_id and not act.user):
        return
    with translation.override(None):
        reason = text or say(why)
    if not case.closed:
        act.update(case, gettext_noop("Sent a case back to investigation"), reason, status=Case.Status.INVESTIGATING)
        return
    closure = case.closures.get(reopened_at=None)
    act.update(closure, gettext_noop("Set a closure aside"), reason, reopened_at=act.at)
    due_on = max(case.due_on, day_of(act.at) + TIME_ALLOWED)
    act.update(case, gettext_noop("Reopened a case"), reason, status=Case.Status.INVESTIGATING, due_on=due_on)
    told = phrase(gettext_noop("Case %(case)s is open again. %(why)s"), case=case, why=why)
    tell(act.project, concerned(act, case), f"reopened:{note.pk}", told, case.get_absolute_url())


def concerned(act: Act, case: Case) -> set[User]:
    """The QA managers and the owner, less whoever is acting."""
    people = {*members(act.project, Role.QA), case.owner}
    return {person for person in people if person and person != act.user}


def _named(case: Case) -> dict[str, Any]:
    return {"case": case, "summary": case.summary}
