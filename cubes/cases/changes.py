"""The changes that whoever closes a case is shown."""

from cubes.cases.signing import samples_of
from cubes.models import Pour
from cubes.models.cases import Case
from cubes.models.checks import CouplerTest
from cubes.signers.changes import changes_to
from cubes.signers.lines import Changes, Line
from qcsite.core.changes import word
from qcsite.core.models import AuditEntry


def changes_in(*cases: Case) -> Changes:
    """To every pour that is or was in these cases of one project, or whose results they rest on."""
    pours = set(Pour.objects.filter(affected__case__in=cases).values_list("pk", flat=True))
    for case in cases:
        pours.update(samples_of(case).values_list("pour", flat=True))
    return changes_to(cases[0].project, pours).plus(_voided_couplers(cases))


def _voided_couplers(cases: tuple[Case, ...]) -> list[Line]:
    """A coupler belongs to no pour."""
    tests = CouplerTest.objects.filter(case__in=cases).values("pk")
    entries = AuditEntry.objects.filter(
        model=CouplerTest._meta.label_lower, record_id__in=tests, before__has_key="void_reason"
    )
    return [Line(str(one.number), one.at, one.who, word(one.action), one.label, reason=one.reason) for one in entries]
