"""Whether an accredited laboratory made each test (PNAP APP-118). It is worked out when asked."""

from collections.abc import Iterable
from datetime import date
from typing import NamedTuple

from django.utils.translation import gettext_noop

from cubes.models import Cube
from cubes.models.checks import CouplerTest
from cubes.models.cores import CoreSet
from cubes.models.laboratories import Laboratory, SentCube
from qcsite.core.models import Project
from qcsite.core.words import Phrase, phrase

Test = Laboratory.Test

_OUT_OF_SCOPE = {
    Test.CUBES: gettext_noop("%(laboratory)s is not accredited to test cubes."),
    Test.CORES: gettext_noop("%(laboratory)s is not accredited to test cores."),
    Test.COUPLERS: gettext_noop("%(laboratory)s is not accredited to test couplers."),
}


class Tested(NamedTuple):
    record: Cube | CoreSet | CouplerTest
    laboratory: Laboratory | None
    doubt: Phrase | None  # Why it cannot be called an accredited test. Tests with one cause have the same phrase.


def who_tested(
    project: Project,
    cubes: Iterable[Cube] = (),
    core_sets: Iterable[CoreSet] = (),
    coupler_tests: Iterable[CouplerTest] = (),
) -> list[Tested]:
    """Policy: a test is put down to the laboratory that its cube was sent to, or else to the project's own."""
    known = project.laboratories.in_bulk()
    usual = usual_laboratory(project, list(known.values()))
    sent = SentCube.objects.filter(dispatch__project=project, taken_off=False)
    sent_to = dict(sent.values_list("cube", "dispatch__laboratory")) if known else {}
    found = []
    for cube in cubes:
        if cube.is_tested:
            laboratory = known[sent_to[cube.pk]] if cube.pk in sent_to else usual
            found.append(Tested(cube, laboratory, doubt_on(laboratory, Test.CUBES, cube.tested_on or cube.due_on)))
    found += [Tested(cores, usual, doubt_on(usual, Test.CORES, cores.tested_on)) for cores in core_sets]
    return found + [Tested(test, usual, doubt_on(usual, Test.COUPLERS, test.tested_on)) for test in coupler_tests]


def usual_laboratory(project: Project, laboratories: list[Laboratory]) -> Laboratory | None:
    """The one that the project's settings name. If they name none, the only one."""
    if name := project.laboratory.strip().casefold():
        return next((laboratory for laboratory in laboratories if laboratory.name.casefold() == name), None)
    return laboratories[0] if len(laboratories) == 1 else None


def doubt_on(laboratory: Laboratory | None, test: Test, day: date) -> Phrase | None:
    if laboratory is None:
        return phrase(gettext_noop("No laboratory with an accreditation is recorded for the test."))
    if not laboratory.accreditation or not laboratory.accredited_from:
        return phrase(gettext_noop("No accreditation is recorded for %(laboratory)s."), laboratory=laboratory)
    if test not in laboratory.scope:
        return phrase(_OUT_OF_SCOPE[test], laboratory=laboratory)
    if day < laboratory.accredited_from:
        message = gettext_noop("The accreditation of %(laboratory)s began later, on %(day)s.")
        return phrase(message, laboratory=laboratory, day=laboratory.accredited_from)
    if not laboratory.accredited_on(day):
        message = gettext_noop("The accreditation of %(laboratory)s ended on %(day)s.")
        return phrase(message, laboratory=laboratory, day=laboratory.accredited_to)
    return None
