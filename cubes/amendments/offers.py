"""The cases that an approver may close in the same step as a change, and the changes that a case waits for."""

from dataclasses import dataclass

from django.db.models import Q

from cubes.cases.changes import changes_in
from cubes.cases.evidence import Evidence, evidence, fingerprint
from cubes.cases.signing import entered_result, may_close_own
from cubes.models.cases import Case
from cubes.models.cores import CoreSet
from cubes.models.lab import Amendment
from cubes.models.stops import Stop
from cubes.signers.lines import Changes
from qcsite.core.models import User

# One slip can make a low result, a wide pair and a failed mean. More than that are read and signed one by one.
MOST_CASES = 3


@dataclass(frozen=True)
class Offer:
    cases: dict[Case, Evidence]
    changes: Changes

    @property
    def fingerprint(self) -> str:
        return fingerprint({str(case): found for case, found in self.cases.items()})

    @property
    def names(self) -> str:
        return ", ".join(map(str, self.cases))


def offer_to(person: User, amendment: Amendment) -> Offer | None:
    ended = amendment.project.cases.filter(pk__in=amendment.ends_cases, cause_gone=False).order_by("number")
    if not amendment.is_waiting or len(amendment.ends_cases) > MOST_CASES:
        return None
    cases = [case for case in ended if may_close_own(case) or not entered_result(case, person)]
    return Offer({case: evidence(case) for case in cases}, changes_in(*cases)) if cases else None


def waiting_in(case: Case) -> list[Amendment]:
    """The requests that would remove its cause, void its cores or end its stop."""
    own = Q(subject_model=CoreSet._meta.label_lower, subject_id__in=case.core_sets.values("pk"))
    own |= Q(subject_model=Stop._meta.label_lower, subject_id__in=case.stops.values("pk"))
    waiting = case.project.amendments.filter(state=Amendment.State.WAITING).order_by("pk")
    return [one for one in waiting.annotate(own=own) if one.own or case.pk in one.ends_cases]
