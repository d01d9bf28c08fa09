"""What became of each pour that failed."""

from collections import defaultdict

from cubes.cases.signing import lapse
from cubes.models import Pour
from cubes.models.cases import Case
from cubes.models.cores import Decision
from cubes.rules.pours import PourVerdict
from cubes.submission.contents import Contents

UNDECIDED = "not yet decided"

_FAILURES = (Case.Kind.MEAN, Case.Kind.LOW)
_OUTCOMES: dict[str, str] = {
    Decision.Outcome.CORES: "accepted on cores",
    Decision.Outcome.ASSESSMENT: "accepted on the RSE's assessment",
    Decision.Outcome.REPAIRED: "repaired",
    Decision.Outcome.REMOVED: "removed",
    Decision.Outcome.NO_FAULT: "found to have no fault",
}


def failed_pours(contents: Contents) -> list[Pour]:
    return [contents.pours[pk] for pk, standing in contents.standings.items() if standing.verdict == PourVerdict.FAIL]


def _words(decision: Decision) -> str:
    on_one = decision.outcome == Decision.Outcome.CORES and decision.core_set and decision.core_set.single
    return "accepted on one core only" if on_one else _OUTCOMES[decision.outcome]


def outcomes(contents: Contents) -> dict[str, list[Pour]]:
    """The failed pours by their outcome, such as "accepted on cores (NC-1)". Every case of a failure has its say."""
    cores = defaultdict(list)
    for one in (one for case in contents.cases for one in case.core_sets.all() if not one.void):
        cores[one.pour_id].append(one)
    decided: dict[int, dict[str, list[str]]] = defaultdict(lambda: defaultdict(list))
    for case in (case for case in contents.cases if not case.cause_gone):
        decisions = {one.pour_id: one for one in case.decisions.all() if not lapse(one, cores[one.pour_id])}
        for pour in (affected.pour_id for affected in case.affected.all()):
            if pour in decisions:
                decided[pour][_words(decisions[pour])].append(str(case))
            elif case.kind in _FAILURES:
                decided[pour][UNDECIDED].append(str(case))
    found = defaultdict(list)
    for failed in failed_pours(contents):
        each = (f"{outcome} ({', '.join(cases)})" for outcome, cases in decided[failed.pk].items())
        found[" and ".join(each) or UNDECIDED].append(failed)
    return dict(found)
