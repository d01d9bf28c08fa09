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
    """Policy: by a cube's certificate, or else its dispatch, or else the project's own laboratory."""
    known = project.laboratories.in_bulk()
    usual = usual_laboratory(project, list(known.values()))
    sent = SentCube.objects.filter(dispatch__project=project, taken_off=False)
    sent_to = dict(sent.values_list("cube", "dispatch__laboratory"))
    lines = standing_lines().filter(project=project).values_list("cube", "accreditation", "laboratory")
    stated = {key: (number, name) for key, number, name in lines}
    found = []
    for cube in (cube for cube in cubes if cube.is_tested):
        laboratory = known[sent_to[cube.pk]] if cube.pk in sent_to else usual
        number, name = stated.get(cube.pk, ("", ""))
        if (number or name) and not (laboratory := _stated(number, name, known.values())):
            message = gettext_noop("The certificate is from %(laboratory)s, which is none of the listed laboratories.")
            found.append(Tested(cube, None, phrase(message, laboratory=" ".join(filter(None, [name, number])))))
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


def _stated(accreditation: str, name: str, laboratories: Iterable[Laboratory]) -> Laboratory | None:
    """By its number, where the certificate gives one. A letterhead may add words to the listed name."""
    if number := _number_in(accreditation):
        return next((each for each in laboratories if _number_in(each.accreditation) == number), None)
    said = _letters(name)
    return next((each for each in laboratories if _letters(each.name) and _letters(each.name) in said), None)


def _letters(name: str) -> str:
    return "".join(re.findall(r"[^\W_]+", re.sub(r"\b(?:limited|ltd|company|co)\b", "", name.casefold())))


def _number_in(accreditation: str) -> str:
    """HOKLAS 012 and No. 12 are one number."""
    digits = re.search(r"[0-9]+", accreditation)
    return str(int(digits[0])) if digits else ""
