"""Cores, and the decision on each pour."""

from collections.abc import Sequence
from datetime import date
from decimal import Decimal

from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy, gettext_noop

from cubes.actions.amendments import amend
from cubes.actions.case_events import outdate, tell_hooks, unsettle
from cubes.actions.case_pours import grades_above_mix
from cubes.actions.cases import start_investigation, working_on
from cubes.amendments.kinds import Kind, Values
from cubes.cases.signing import lapse, objection
from cubes.models import Pour
from cubes.models.cases import Case
from cubes.models.cores import CoreSet, Decision
from cubes.rules.strength import checked
from qcsite.core.acting import Act, acting, needs_reason
from qcsite.core.clock import day_of
from qcsite.core.figures import plain
from qcsite.core.models import Role, User
from qcsite.core.refusal import Refusal
from qcsite.core.words import phrase


def record_cores(
    by: User,
    case: Case,
    pour: Pour,
    *,
    location: str,
    tested_on: date,
    strengths: Sequence[Decimal],
    defective: bool = False,
    report_number: str = "",
) -> CoreSet:
    with working_on(by, case, Role.TECHNICIAN) as act:
        _check_affected(case, pour)
        act.reload(pour)
        if not location.strip():
            raise Refusal(_("Say where the cores were cut."), "location")
        if not pour.cast_on <= tested_on <= day_of(act.at):
            raise Refusal(_("Cores are tested after the pour is cast, and not in the future."), "tested_on")
        if not strengths:
            raise Refusal(_("Give each core's estimated in-situ cube strength."), "strengths")
        details = {
            "pour": pour,
            "location": location.strip(),
            "tested_on": tested_on,
            "strengths": " ".join(plain(checked(strength, "strengths"), 1) for strength in strengths),
        }
        if CoreSet.objects.filter(**details, void=False).exists():
            raise Refusal(_("This set of cores is recorded already."))
        core_set = CoreSet(
            project=act.project,
            case=case,
            defective=defective,
            specified_grade=grades_above_mix([pour]).get(pour.pk),
            report_number=report_number,
            recorded_at=act.at,
            recorded_by=by,
            **details,
        )
        act.create(core_set, gettext_noop("Recorded a set of cores"))
        unsettle(act, case, phrase(gettext_noop("Recorded cores from %(location)s."), location=core_set))
        if not core_set.assessment.acceptable:
            outdate(act, Decision.objects.filter(pour=pour))
        tell_hooks(act, [pour.pk])
    return core_set


def void_cores(by: User, core_set: CoreSet, reason: str) -> CoreSet:
    """For a set entered wrongly. It stays on show. An unacceptable set is unchanged until a second person approves."""
    with acting(by, core_set.project, Role.QA) as act:
        act.reload(core_set)
        if core_set.void:
            raise Refusal(_("This set is voided already."))
        amend(act, _VOID, core_set, needs_reason(reason), {"void": True})
    return core_set


def _void(act: Act, core_set: CoreSet, reason: str, values: Values) -> None:
    act.update(core_set, gettext_noop("Voided a set of cores"), reason, **values)
    unsettle(act, core_set.case, phrase(gettext_noop("Voided the cores from %(location)s."), location=core_set), reason)
    tell_hooks(act, [core_set.pour_id])


def decide_pour(by: User, case: Case, pour: Pour, outcome: str, grounds: str = "", seen: str | None = None) -> Decision:
    """`seen` is the fingerprint of the decision that the person was shown, and is empty if they were shown none."""
    with working_on(by, case, Role.QA) as act:
        _check_affected(case, pour)
        core_sets = list(pour.core_sets.filter(void=False).select_related("pour__mix"))
        relied_on = core_sets[-1] if core_sets and outcome == Decision.Outcome.CORES else None
        if why := objection(case, outcome, relied_on, core_sets):
            raise Refusal(why, "outcome")
        if not relied_on and not grounds.strip():
            raise Refusal(_("Give the grounds, such as the RSE's letter or the record of the work."), "grounds")
        if case.status == Case.Status.OPEN:
            start_investigation(by, case)
        values: dict[str, object] = {"outcome": outcome, "core_set": relied_on, "grounds": grounds.strip()}
        values |= {"decided_at": act.at, "decided_by": by, "outdated": False}
        if decision := case.decisions.filter(pour=pour).first():
            same = (decision.outcome, decision.core_set, decision.grounds) == (outcome, relied_on, grounds.strip())
            if same and not lapse(decision, core_sets):
                return decision
            if seen not in (None, decision.fingerprint):
                message = _("%(person)s has decided this pour meanwhile, as shown above. Save again to replace that.")
                raise Refusal(message % {"person": decision.decided_by})
            act.update(decision, gettext_noop("Changed the decision on a pour"), **values)
            unsettle(act, case, phrase(gettext_noop("Changed the decision on %(pour)s."), pour=pour))
        else:
            decision = act.create(Decision(case=case, pour=pour, **values), gettext_noop("Decided on a pour"))
        tell_hooks(act, [pour.pk])
    return decision


def _check_affected(case: Case, pour: Pour) -> None:
    if not case.affected.filter(pour=pour, stands=True).exists():
        raise Refusal(_("%(pour)s is not among this case's pours.") % {"pour": pour}, "pour")


_VOID = Kind("void_cores", gettext_lazy("Void a set of cores"), _void)
