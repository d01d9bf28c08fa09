"""Where many pours stand, without loading their samples."""

from collections import defaultdict
from collections.abc import Sequence
from datetime import timedelta
from enum import StrEnum

from cubes.cases.doubts import doubts_on
from cubes.models import Pour
from cubes.models.cores import Decision
from cubes.pours.grades import wrong_grades
from cubes.rules.pours import PourVerdict, pour_verdict
from cubes.rules.series import Verdict
from cubes.verdicts.groups import failed_groups, standings
from qcsite.core.models import Project


class Condition(StrEnum):
    """A pour's verdict, with what its grade and its cases add. The least settled comes first."""

    WRONG_GRADE = "wrong_grade"
    FAIL = "fail"
    DISREGARDED = "disregarded"
    DOUBTED = "doubted"
    UNSAMPLED = "unsampled"
    PENDING = "pending"
    ACCEPTED = "accepted"
    PASS = "pass"


_ADVERSE = (Condition.WRONG_GRADE, Condition.FAIL, Condition.DISREGARDED)


def verdicts_of(project: Project, pours: Sequence[Pour]) -> dict[int, PourVerdict]:
    """As `standings` gives them. Select the pours' mixes with them."""
    own = defaultdict(set)
    for pour_id, verdict in project.samples.filter(withdrawn=False).values_list("pour", "verdict"):
        own[pour_id].add(Verdict(verdict))
    spans = failed_groups().filter(project=project).values_list("group_first__cast_on", "cast_on")
    # From the eve of each group, since a pour may run past midnight.
    days = {first + timedelta(days=n) for first, last in spans for n in range(-1, (last - first).days + 1)}
    near = standings([pour for pour in pours if pour.cast_on in days])
    return {p.pk: near[p.pk].verdict if p.pk in near else pour_verdict(own[p.pk], False) for p in pours}


def conditions_of(project: Project, pours: Sequence[Pour]) -> dict[int, Condition]:
    wrong, doubts = wrong_grades(pours), doubts_on(project.pours.all())
    decisions = Decision.objects.filter(pour__project=project, outdated=False).exclude(outcome=Decision.Outcome.REMOVED)
    accepted = set(decisions.values_list("pour", flat=True)) - doubts.keys()
    found = {}
    for key, verdict in verdicts_of(project, pours).items():
        condition = Condition.WRONG_GRADE if key in wrong else Condition(verdict)
        if condition in _ADVERSE:
            found[key] = Condition.ACCEPTED if key in accepted else condition
        else:
            found[key] = Condition.DOUBTED if key in doubts else condition
    return found
