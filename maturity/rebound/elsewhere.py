"""The coverage as the due list, the tower picture and a submission ask for it."""

from collections.abc import Collection
from datetime import date, timedelta

from django.db.models import Q
from django.urls import reverse
from django.utils.translation import gettext as _

from cubes.building.hooks import FloorNote
from cubes.lab.due import Due
from cubes.models import Pour
from cubes.submission.hooks import ReboundCover
from maturity.models.rebound import MemberGroup
from maturity.rebound.coverage import Storey, storeys_of
from maturity.rules.rebound import FIRST_DAY, witnesses_needed
from qcsite.core import clock
from qcsite.core.models import Project

# A test that was missed leaves the due list three weeks after casting. Its floor and the submission go on showing it.
_LISTED_FOR = timedelta(days=21)


def url_of(pour: Pour) -> str:
    return reverse("rebound-pour", args=[pour.project_id, pour.pk])


def standing_of(storey: Storey) -> tuple[str, str]:
    if storey.alerts:
        return "bad", _("Alert")
    if storey.is_short:
        return ("warn", _("Tests missed")) if storey.is_missed else ("info", _("Tests to do"))
    return ("warn", _("Too few witnessed")) if storey.lacks_a_witness else ("good", _("Covered"))


def due(project: Project, by: date) -> list[Due]:
    days = clock.today() - _LISTED_FOR, by - timedelta(days=FIRST_DAY)
    recent = MemberGroup.objects.filter(project=project, pour__cast_on__range=days)
    pours = project.pours.filter(Q(pk__in=recent.values("pour")) | Q(floor__in=recent.values("pour__floor")))
    rows = []
    for each in (each for storey in storeys_of(pours) for each in storey.progress):
        pour, count = each.group.pour, each.to_do + len(each.kickers_to_do)
        if count and days[0] <= pour.cast_on <= days[1]:
            values = {"count": count, "kind": each.group.get_kind_display()}
            rows.append(
                Due(_("Rebound tests to do: %(count)d (%(kind)s)") % values, str(pour), url_of(pour), *each.days)
            )
    return rows


def floor_notes(project: Project) -> dict[int, list[FloorNote]]:
    notes = {}
    for storey in storeys_of(project.pours.filter(floor__isnull=False)):
        tone, word = standing_of(storey)
        words = _("Rebound %(done)d of %(needed)d") % {"done": storey.done, "needed": storey.needed}
        if storey.counted:
            words += " · " + _("%(part)d of %(all)d witnessed") % {"part": storey.witnessed, "all": storey.counted}
        assert storey.pour.floor_id
        notes[storey.pour.floor_id] = [FloorNote(tone, f"{words} · {word}", url_of(storey.pour))]
    return notes


def covers(project: Project, pour_ids: Collection[int]) -> list[ReboundCover]:
    wanted, found, counted, witnessed = set(pour_ids), [], 0, 0
    for storey in storeys_of(project.pours.all()):
        own = [cover for cover in storey.covers if any(each.group.pour_id in wanted for each in cover.pours)]
        for cover in own:
            key, label, url = f"{storey.key}:{cover.kind}", f"{storey}: {cover.label}", url_of(storey.pour)
            found.append(ReboundCover(key, label, url, cover.needed, cover.done))
            if kickers := cover.kickers_needed:
                label = _("%(members)s (kickers)") % {"members": label}
                found.append(ReboundCover(f"{key}:kickers", label, url, kickers, kickers - cover.kickers_short))
        if own:
            counted, witnessed = counted + storey.counted, witnessed + storey.witnessed
    if counted:
        label, url = _("Witnessed by the RSE's T3"), reverse("rebound", args=[project.pk])
        found.append(ReboundCover("witnessed", label, url, witnesses_needed(counted), witnessed))
    return found
