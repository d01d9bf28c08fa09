"""What, in a stored judgement, calls for a case."""

from django.db.models import Q
from django.utils.translation import gettext_noop

from cubes.models import Sample
from cubes.models.cases import Case
from cubes.rules.limits import ACCEPTED_AGES, Specification
from cubes.rules.series import Reason
from cubes.verdicts import explanations
from qcsite.core.figures import plain
from qcsite.core.words import Phrase, phrase

Kind = Case.Kind

# These belong to a group of results, and those that overlap are one case.
GROUP_KINDS = (Kind.MEAN, Kind.SENSITIVE)

# The samples for which `causes_of` has something to say.
HAS_CAUSE = (
    Q(reasons__contains=Reason.INDIVIDUAL.value)
    | Q(reasons__contains=Reason.PAIR_15.value)
    | Q(reasons__contains=Reason.PAIR_20.value)
    | Q(group_failed=True)
    | Q(group_sensitive=True)
    | Q(weak_lone_cube=True)
    | Q(cube_lost=True)
    | Q(test_age__lt=ACCEPTED_AGES[0])
    | Q(test_age__gt=ACCEPTED_AGES[-1])
)


def causes_of(sample: Sample, specification: Specification) -> dict[Kind, Phrase]:
    """Each cause with its working, the gravest first. Select the sample's `group_first` with it."""
    found, reasons = {}, sample.reason_list
    if Reason.INDIVIDUAL in reasons:
        found[Kind.LOW] = explanations.individual_line(sample, specification).phrase
    if sample.group_failed:
        found[Kind.MEAN] = explanations.group_line(sample, specification).phrase
    if {Reason.PAIR_15, Reason.PAIR_20}.intersection(reasons) and (pair := explanations.pair_line(sample)):
        a, b = (plain(cube, 1) for cube in sample.pair_mpa)
        message = gettext_noop("Sample %(number)s gave %(a)s and %(b)s. %(line)s")
        kind = Kind.DISREGARDED if Reason.PAIR_20 in reasons else Kind.PAIR
        found[kind] = phrase(message, number=sample.number, a=a, b=b, line=pair.phrase)
    if sample.weak_lone_cube:
        message = gettext_noop("The lone cube of %(number)s gave %(cube)s, under %(limit)d (Table 10.2).")
        cube, limit = plain(sample.pair_mpa[0], 1), specification.individual_limit
        found[Kind.WEAK_CUBE] = phrase(message, number=sample.number, cube=cube, limit=limit)
    if sample.cube_lost:
        message = gettext_noop("Sample %(number)s has no result: a cube is lost, damaged or voided (10.3.4.2).")
        found[Kind.LOST] = phrase(message, number=sample.number)
    if sample.test_age is not None and sample.test_age not in ACCEPTED_AGES:
        message = gettext_noop("Sample %(number)s was crushed at %(age)d days, not 28 (10.3.4.2). It still counts.")
        found[Kind.OFF_DAY] = phrase(message, number=sample.number, age=sample.test_age)
    if sample.group_sensitive:
        found[Kind.SENSITIVE] = explanations.sensitive_line(sample, specification).phrase
    return found
