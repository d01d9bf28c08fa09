"""Which cases still doubt which pours' concrete. Policy: such a case holds the pour's soffits and props."""

from collections import defaultdict
from collections.abc import Collection
from dataclasses import dataclass
from hashlib import sha256

from django.db.models import QuerySet
from django.utils.translation import gettext_noop

from cubes.cases.causes import Kind
from cubes.cases.signing import lapse
from cubes.models import Pour
from cubes.models.cases import Affected, Case
from cubes.models.cores import CoreSet, Decision
from qcsite.core.words import Phrase, phrase

_DOUBTS = {
    Kind.LOW: gettext_noop("Case %(case)s doubts this concrete: a low result."),
    Kind.MEAN: gettext_noop("Case %(case)s doubts this concrete: a failed mean."),
    Kind.DISREGARDED: gettext_noop("Case %(case)s doubts this concrete: a disregarded pair."),
    Kind.WEAK_CUBE: gettext_noop("Case %(case)s doubts this concrete: a weak lone cube."),
    Kind.WRONG_GRADE: gettext_noop("Case %(case)s doubts this concrete: a wrong grade."),
    Kind.SUSPECT: gettext_noop("Case %(case)s doubts this concrete: it was reported as suspect."),
}
_BAD_CORES = gettext_noop("Case %(case)s doubts this concrete: the cores from %(location)s are not acceptable.")
_NOT_CLOSED = gettext_noop("Case %(case)s doubts this concrete: its mean failed, and the case is not yet closed.")


@dataclass(frozen=True)
class Doubt:
    case: Case
    why: Phrase
    core_set: CoreSet | None = None  # Where unacceptable cores are the doubt.

    @property
    def key(self) -> str:
        """Leave given against one doubt does not answer another, such as bad cores that come later."""
        if self.core_set:
            return f"cores:{self.core_set.pk}"
        # A wrong grade's one case takes in each worse load, so its figures are part of the doubt.
        figures = f":{_digest(self.case.summary)}" if self.case.kind == Kind.WRONG_GRADE else ""
        return f"case:{self.case.pk}:{self.case.kind}{figures}"


def _digest(said: Phrase) -> str:
    """Of a phrase's numbers, and not its words."""
    values = (value for _name, value in sorted(said.get("values", {}).items()) if not isinstance(value, str))
    numbers = [_digest(value) if isinstance(value, dict) else value for value in values]
    return sha256(repr(numbers).encode()).hexdigest()[:8]


def doubts_on(pours: Collection[int] | QuerySet[Pour]) -> dict[int, list[Doubt]]:
    """By the pour's key, for those that have any. It takes one query where none has had a case, and else three."""
    links = list(Affected.objects.filter(pour__in=pours).select_related("case").order_by("case__number"))
    if not links:
        return {}
    cores, decisions = defaultdict(list), defaultdict(list)
    for core_set in CoreSet.objects.filter(pour__in=pours, void=False).select_related("pour__mix", "case"):
        cores[core_set.pour_id].append(core_set)
    for decision in Decision.objects.filter(pour__in=pours).select_related("case", "core_set"):
        # Concrete that is to be removed has not been found able to carry itself meanwhile.
        if decision.outcome != Decision.Outcome.REMOVED and not lapse(decision, cores[decision.pour_id]):
            decisions[decision.pour_id].append(decision.case_id)

    found = defaultdict(list)
    for link in links:
        case = link.case
        # A pour named by a person or by a record stays in its case when the cause has gone.
        stands = link.stands and case.kind in _DOUBTS and not (case.cause_gone and case.key)
        if stands and case.pk not in decisions[link.pour_id]:
            found[link.pour_id].append(Doubt(case, phrase(_DOUBTS[Kind(case.kind)], case=case)))
        # One person can clear a failed mean with a late result, so a second must close its case.
        if case.kind == Kind.MEAN and case.cause_gone and not (link.stands or case.closed or case.merged_into_id):
            found[link.pour_id].append(Doubt(case, phrase(_NOT_CLOSED, case=case)))
    for pour_id, core_sets in cores.items():
        for core_set in () if decisions[pour_id] else core_sets:
            if not core_set.assessment.acceptable:
                why = phrase(_BAD_CORES, case=core_set.case, location=core_set)
                found[pour_id].append(Doubt(core_set.case, why, core_set))
    return dict(found)
