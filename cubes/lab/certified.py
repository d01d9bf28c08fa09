"""Whether a laboratory's certificate stands behind a result."""

import re
from collections.abc import Iterator
from datetime import date
from decimal import Decimal
from typing import NamedTuple

from django.db.models import Exists, F, OuterRef, QuerySet, TextChoices
from django.utils.translation import gettext_lazy as _
from django.utils.translation import gettext_noop

from cubes.models import Cube
from cubes.models.certificates import CertificateLine
from qcsite.core.figures import plain
from qcsite.core.models import Project
from qcsite.core.words import Phrase, phrase


class Backing(TextChoices):
    CERTIFIED = "certified", _("Certified")
    DIFFERS = "differs", _("Differs from its certificate")
    ATTACHED = "attached", _("Certificate attached, not compared")
    NONE = "none", _("No certificate")

    @property
    def tone(self) -> str:
        return {"certified": "good", "differs": "bad"}.get(self.value, "quiet")


class Result(NamedTuple):
    cube_id: int
    sample_id: int
    mark: str
    backing: Backing


def report_key(text: str) -> str:
    """A file's name cannot hold the slash in LAB/25/001, so numbers are alike whatever separates their parts."""
    return " ".join(re.findall(r"[^\W_]+", text.casefold()))


def standing_lines() -> QuerySet[CertificateLine]:
    """Oldest first, so that a cube's last is the one that governs."""
    return CertificateLine.objects.filter(withdrawn=False, certificate__withdrawn=False).order_by("pk")


def agrees(strength: Decimal | None, tested_on: date | None, stated: Decimal, stated_on: date | None) -> bool:
    return strength == stated and (tested_on == stated_on or None in (tested_on, stated_on))


def backings(project: Project, cubes: QuerySet[Cube]) -> Iterator[Result]:
    """For those of the cubes that have a result, in three queries."""
    tested = cubes.filter(project=project, withdrawn=False, status=Cube.Status.TESTED)
    lines = standing_lines().filter(project=project, cube__in=tested.values("pk"))
    stated = {row[0]: row[1:] for row in lines.values_list("cube_id", "strength", "tested_on")}
    held = project.lab_certificates.filter(withdrawn=False).values_list("report_number", flat=True)
    attached = set(map(report_key, held))
    rows = tested.order_by("pk").values_list("pk", "sample_id", "mark", "strength", "tested_on", "report_number")
    for key, sample_id, mark, strength, tested_on, number in rows:
        if key in stated:
            backing = Backing.CERTIFIED if agrees(strength, tested_on, *stated[key]) else Backing.DIFFERS
        else:
            backing = Backing.ATTACHED if number and report_key(number) in attached else Backing.NONE
        yield Result(key, sample_id, mark, backing)


def lower_than_recorded(cubes: QuerySet[Cube]) -> list[CertificateLine]:
    """The governing lines that give less than their cube's recorded result, with that cube and its sample."""
    lines = standing_lines().filter(cube__in=cubes.filter(withdrawn=False, status=Cube.Status.TESTED))
    later = standing_lines().filter(cube=OuterRef("cube"), pk__gt=OuterRef("pk"))
    return list(lines.filter(~Exists(later), strength__lt=F("cube__strength")).prefetch_related("cube__sample"))


def contradiction(line: CertificateLine) -> Phrase:
    message = gettext_noop("The certificate of %(mark)s gives %(certified)s MPa, under the %(recorded)s on record.")
    certified, recorded = (plain(strength or 0, 1) for strength in (line.strength, line.cube.strength))
    return phrase(message, mark=line.cube.mark, certified=certified, recorded=recorded)
