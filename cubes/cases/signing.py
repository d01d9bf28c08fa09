"""What stands between a case and its decision or closure, and who may sign it."""

from collections.abc import Sequence

from django.db.models import Q, QuerySet
from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop

from cubes.cases.causes import Kind
from cubes.models import Cube, Pour, Sample
from cubes.models.cases import Case
from cubes.models.cores import CoreSet, Decision
from qcsite.core.models import AuditEntry, Project, Role, User

# Policy: while one of these stands, the concrete is at fault or in doubt, and must be accepted on evidence.
_CONDEMNING = (Kind.MEAN, Kind.LOW, Kind.DISREGARDED, Kind.WEAK_CUBE, Kind.STOP, Kind.UNPERMITTED, Kind.WRONG_GRADE)
_RESULT_FIELDS = {"status", "strength", "tested_on"}
_MOST_NAMED = 3
POURS_ADDED = gettext_noop("Added to the pours affected: %(pours)s.")


def outcomes_for(case: Case) -> list[Decision.Outcome]:
    condemned = case.kind in _CONDEMNING and not case.cause_gone
    return [outcome for outcome in Decision.Outcome if not (condemned and outcome == Decision.Outcome.NO_FAULT)]


def objection(case: Case, outcome: str, relied_on: CoreSet | None, core_sets: Sequence[CoreSet]) -> str:
    """Why a pour cannot have this decision, given its core sets that stand. Empty if it can."""
    if outcome not in outcomes_for(case):
        return _("This concrete has failed or is in doubt. Accept it on evidence, repair it or remove it.")
    if outcome in (Decision.Outcome.CORES, Decision.Outcome.NO_FAULT):
        for core_set in core_sets:
            if not core_set.assessment.acceptable:
                return _("The cores from %(location)s are not acceptable (10.3.4.3).") % {"location": core_set}
    if outcome == Decision.Outcome.CORES and relied_on not in core_sets:
        return _("Acceptance on cores needs an acceptable set from this pour. Record one first.")
    return ""


def lapse(decision: Decision, core_sets: Sequence[CoreSet]) -> str:
    """Why a decision no longer holds, given its pour's core sets that stand. Empty if it does."""
    if why := objection(decision.case, decision.outcome, decision.core_set, core_sets):
        return why
    later = any(one.recorded_at > decision.decided_at and not one.assessment.acceptable for one in core_sets)
    if (decision.outdated or later) and decision.outcome != Decision.Outcome.REMOVED:
        return _("Evidence against the concrete has come since. Decide the pour again.")
    return ""


def undecided(case: Case) -> QuerySet[Pour]:
    """In the order of the case's page."""
    pours = Pour.objects.filter(affected__case=case, affected__stands=True)
    return pours.exclude(pk__in=case.decisions.values("pour")).order_by("cast_on", "started_at", "pk")


def obstacles(case: Case) -> list[str]:
    """Why the case cannot yet be decided or closed."""
    pours = Pour.objects.filter(affected__case=case, affected__stands=True).order_by("cast_on", "pk")
    decisions = {decision.pour_id: decision for decision in case.decisions.select_related("core_set")}
    cores = list(CoreSet.objects.filter(pour__in=pours, void=False).select_related("pour__mix"))
    found = []
    for pour in (pour for pour in pours if pour.pk in decisions):
        if why := lapse(decisions[pour.pk], [one for one in cores if one.pour_id == pour.pk]):
            found.append(_("The decision on %(pour)s no longer holds. %(why)s") % {"pour": pour, "why": why})
    if count := undecided(case).count():
        names = "; ".join(map(str, undecided(case)[:_MOST_NAMED])) + ("; …" if count > _MOST_NAMED else "")
        found.append(_("Pours with no decision yet: %(count)d (%(names)s).") % {"count": count, "names": names})
    if case.stops.filter(ended_at=None).exists():
        found.append(_("The stop is still in force. Record a permanent resumption first."))
    return found


def ends_with_its_cause(case: Case) -> bool:
    """Whether its cause has gone and left nothing to look into: no bad cores, and no pour that a person added."""
    if not case.cause_gone or case.merged_into_id or case.stops.filter(ended_at=None).exists():
        return False
    pours = Pour.objects.filter(affected__case=case, affected__stands=True)
    cores = CoreSet.objects.filter(pour__in=pours, void=False).select_related("pour__mix")
    if not all(one.assessment.acceptable for one in cores):
        return False
    # A record that opens a case names its own pour, which is cleared with it.
    added = case.notes.filter(event__message=POURS_ADDED).exists()
    return not obstacles(case) or (bool(case.key) and not added and not case.decisions.exists())


def entered_result(case: Case, person: User) -> bool:
    """Whether they entered, corrected or voided any result that the case rests on, or once did. Cores are results."""
    if CoreSet.objects.filter(Q(case=case) | Q(pk__in=case.decisions.values("core_set")), recorded_by=person).exists():
        return True
    touched = Cube.objects.filter(sample__in=samples_of(case))
    cubes = touched.filter(purpose=Cube.Purpose.COMPLIANCE)
    if cubes.filter(entered_by=person).exists():
        return True
    writes = AuditEntry.objects.filter(model=Cube._meta.label_lower, record_id__in=cubes.values("pk"), user=person)
    # A cube's first entry is only its making, unless it names who entered a result.
    return any(before and _RESULT_FIELDS & before.keys() for before in writes.values_list("before", flat=True))


def may_close_own(case: Case) -> bool:
    return needs_no_second(case.project)


def needs_no_second(project: Project) -> bool:
    """Policy: a project with one QA manager may let them act alone, and the record then says so."""
    managers = project.memberships.filter(role=Role.QA, user__is_active=True)
    return project.may_close_own_case and managers.count() == 1


def samples_of(case: Case) -> QuerySet[Sample]:
    """Those whose results the case rests on, or once did."""
    spans = list(case.findings.values_list("series", "first_key", "last_key"))
    spans += case.stops.exclude(sample__set_first=None).values_list(
        "series", "sample__set_first__order_key", "sample__order_key"
    )
    found = {*case.findings.values_list("sample", flat=True), *case.stops.values_list("sample", flat=True)}
    groups = [span for span in spans if span[1] != span[2]]
    for start in range(0, len(groups), 200):  # SQLite limits the depth of an expression.
        within = Q()
        for series, first, last in groups[start : start + 200]:
            within |= Q(series=series, order_key__range=(first, last))
        found.update(Sample.objects.filter(within).values_list("pk", flat=True))
    return Sample.objects.filter(pk__in=found)
