"""Every adverse fact that stands. A change is compared by these, so any new kind of case is guarded too."""

from collections.abc import Callable, Collection
from typing import NamedTuple

from django.db.models import Q
from django.utils.translation import gettext_noop

from cubes.amendments.failures import Failures, failures, removed
from cubes.lab.certified import contradiction, lower_than_recorded
from cubes.models import Cube, Mix
from cubes.models.cases import Affected, Case, Finding
from cubes.models.cores import CoreSet
from qcsite.core.models import Project
from qcsite.core.words import Phrase, phrase

# For a fact that can go while its case's cause stands, such as one of two wrong loads. Each gives a phrase by a key.
sources: list[Callable[[Project], Failures]] = []

_AMONG_FAILURES = (Case.Kind.LOW, Case.Kind.MEAN, Case.Kind.WEAK_CUBE)


class _Flag(NamedTuple):
    """A finding that is no failure, on a sample or a pour."""

    kind: str
    sample: int | None
    pour: int | None = None


def adverse_facts(project: Project, mixes: Collection[Mix], pours_too: bool = True) -> Failures:
    """What follows from cube results is looked for in these mixes only, and all else in the whole project."""
    found = failures(mixes, pours_too) | _findings(mixes) | _causes(project)
    if pours_too:
        found |= _pours(project) | _cores(project)
    for source in sources:
        found |= source(project)
    return found


def facts_removed(before: Failures, after: Failures) -> list[Phrase]:
    """Policy: a flag that gives way to a failure does not hold the change up, or bad news would wait with it."""
    new = after.keys() - before.keys()
    if any(not isinstance(key, _Flag) or key.kind == Case.Kind.DISREGARDED for key in new):
        before = {key: said for key, said in before.items() if not isinstance(key, _Flag)}
    return removed(before, after)


def lower_certificates(project: Project) -> Failures:
    """Correcting the result to agree ends one at once. Withdrawing the certificate does not."""
    lines = lower_than_recorded(Cube.objects.filter(project=project))
    return {("certificate", line.pk): contradiction(line) for line in lines}


def _findings(mixes: Collection[Mix]) -> Failures:
    touched = Q(series__mix__in=mixes) | Q(series__mix=None, series__project__in={mix.project_id for mix in mixes})
    standing = Finding.objects.filter(touched, stands=True).exclude(kind__in=_AMONG_FAILURES).order_by("last_key", "pk")
    return {_Flag(kind, sample): line for kind, sample, line in standing.values_list("kind", "sample", "line")}


def _causes(project: Project) -> Failures:
    """Those outside the cube results: a wrong grade, a failed coupler, a striking with no permit."""
    standing = Case.objects.filter(project=project, cause_gone=False).exclude(key="").order_by("number")
    return {("case", pk): summary for pk, summary in standing.values_list("pk", "summary")}


def _pours(project: Project) -> Failures:
    links = Affected.objects.filter(case__project=project, stands=True).order_by("case__number", "pour")
    named = links.filter(Q(named=True) | Q(case__kind=Case.Kind.STOP)).select_related("case", "pour")
    message = gettext_noop("The pour %(pour)s of %(day)s is in case %(case)s.")
    # Any other pour is in its case by a failure or a finding, which has its own words.
    flagged = links.filter(case__kind=Case.Kind.SENSITIVE).values_list("pour", flat=True)
    found: Failures = {_Flag(Case.Kind.SENSITIVE, None, pour): None for pour in flagged}
    for link in named:
        found["in case", link.pour_id, link.case_id] = phrase(
            message, pour=link.pour, day=link.pour.cast_on, case=link.case
        )
    return found


def _cores(project: Project) -> Failures:
    standing = CoreSet.objects.filter(project=project, void=False, pour__withdrawn=False).select_related("pour__mix")
    message = gettext_noop("The cores from %(location)s in %(pour)s (%(strengths)s MPa) are not acceptable.")
    return {
        ("cores", one.pk): phrase(message, location=one, pour=one.pour, strengths=", ".join(one.strengths.split()))
        for one in standing
        if not one.assessment.acceptable
    }
