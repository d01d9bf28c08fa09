"""Whether an accredited laboratory made each test (PNAP APP-118). It is worked out when asked."""

import re
from collections.abc import Iterable
from datetime import date
from typing import NamedTuple

from django.utils.translation import gettext_noop

from cubes.lab.certified import standing_lines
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
    """Policy: by the number on a cube's certificate, or else its dispatch, or else the project's own laboratory."""
    known = project.laboratories.in_bulk()
    usual = usual_laboratory(project, list(known.values()))
    sent = SentCube.objects.filter(dispatch__project=project, taken_off=False)
    sent_to = dict(sent.values_list("cube", "dispatch__laboratory"))
    stated = dict(standing_lines().filter(project=project).values_list("cube", "accreditation"))
    numbered = {_number_in(laboratory.accreditation): laboratory for laboratory in known.values()}
    found = []
    for cube in (cube for cube in cubes if cube.is_tested):
        laboratory = known[sent_to[cube.pk]] if cube.pk in sent_to else usual
        if number := _number_in(stated.get(cube.pk, "")):
            laboratory = numbered.get(number)
        if number and not laboratory:
            message = gettext_noop(
                "The certificate gives the accreditation %(number)s, which no listed laboratory has."
            )
            found.append(Tested(cube, None, phrase(message, number=stated[cube.pk])))
        else:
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


def _number_in(accreditation: str) -> str:
    """HOKLAS 012 and No. 12 are one number."""
    digits = re.search(r"[0-9]+", accreditation)
    return str(int(digits[0])) if digits else ""
