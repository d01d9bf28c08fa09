"""What the RSE vouches for beside the strengths: grades, laboratories, certificates, timeliness and rebound tests."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from cubes.lab.accreditation import Tested, who_tested
from cubes.lab.certified import Backing, backings
from cubes.models import Cube, Pour
from cubes.models.approvals import Approval
from cubes.models.cases import Case
from cubes.models.cores import CoreSet
from cubes.models.deliveries import Delivery
from cubes.models.laboratories import Laboratory
from cubes.pours.grades import Grades, grades_of
from cubes.submission import hooks
from cubes.submission.certificates import certificates_for
from cubes.submission.deadlines import late_results
from cubes.submission.scope import Scope


@dataclass(frozen=True)
class Assurances:
    grades: dict[int, Grades]  # By pour.
    wrong_grade: list[Pour]
    unspecified: list[Pour]  # Structural, and with no grade from the plans.
    laboratories: list[Laboratory]  # Those that made a test within their accreditation.
    unaccredited: list[Tested]
    backed: dict[Backing, set[int]]  # The keys of the samples that have a cube so backed.
    bare_cores: list[CoreSet]  # With no certificate.
    approvals: dict[int, Approval]  # By pour.
    unapproved: list[Pour]  # Of the period, and under none of the project's approvals.
    elsewhere: int  # Pours of the period that are under other approvals than the submission's.
    late: dict[Approval, set[int]]  # The keys of samples.
    faulty_loads: list[Delivery]  # Placed outside a limit.
    rebound: list[hooks.ReboundCover]

    @property
    def rebound_short(self) -> list[hooks.ReboundCover]:
        return [cover for cover in self.rebound if cover.done < cover.needed]


def assurances_of(scope: Scope, pours: Mapping[int, Pour], cases: Sequence[Case]) -> Assurances:
    project, grades = scope.project, grades_of(pours.values())
    structural = (pour for pour in pours.values() if pour.element_type != Pour.Element.NON_STRUCTURAL)
    cubes = Cube.objects.filter(
        sample__in=scope.samples, purpose=Cube.Purpose.COMPLIANCE, status=Cube.Status.TESTED, withdrawn=False
    )
    cores = [one for case in cases for one in case.core_sets.all() if not one.void]
    tests = who_tested(project, cubes.order_by("pk"), cores)
    backed = defaultdict(set)
    for result in backings(project, cubes):
        backed[result.backing].add(result.sample_id)
    held = certificates_for(project, {one.report_number for one in cores} - {""}) if cores else {}
    under = scope.approvals.of(scope.pours)
    unapproved, elsewhere = _not_covered(scope)
    loads = Delivery.objects.placed().filter(pour__in=scope.pours).exclude(faults=[])
    return Assurances(
        grades,
        [pour for pk, pour in pours.items() if grades[pk].causes],
        [pour for pour in structural if grades[pour.pk].specified is None],
        list(dict.fromkeys(test.laboratory for test in tests if test.laboratory and not test.doubt)),
        [test for test in tests if test.doubt],
        {backing: backed[backing] for backing in Backing},
        [one for one in cores if not held.get(one.report_number)],
        under,
        unapproved,
        elsewhere,
        late_results(scope.samples.filter(result__isnull=False), under),
        list(loads.order_by("arrived_at", "pk")),
        hooks.rebound_cover(project, list(pours)),
    )


def _not_covered(scope: Scope) -> tuple[list[Pour], int]:
    if not scope.approvals.by_key:
        return [], 0
    of_the_period = scope.project.pours.filter(cast_on__range=(scope.first, scope.last), withdrawn=False)
    unapproved = list(of_the_period.filter(pk__in=scope.approvals.pours(None)).order_by("cast_on", "pk"))
    if scope.approval is None:
        return unapproved, 0
    return unapproved, of_the_period.exclude(pk__in=scope.approvals.pours(scope.approval)).count() - len(unapproved)
