"""Which pours the judgement ties to which cases."""

from collections.abc import Iterator
from datetime import date, timedelta

from cubes.cases.causes import GROUP_KINDS, Kind
from cubes.cases.stops import placed_during
from cubes.models import Pour, Series
from cubes.models.cases import Finding
from cubes.models.cores import CoreSet
from cubes.models.samples import day_key, day_of_key
from cubes.models.stops import Stop
from cubes.verdicts.groups import pours_within, standings
from qcsite.core.clock import day_of

_DAY = timedelta(days=1)

Link = tuple[int, int]  # A case's key and a pour's.


def links_of(project_id: int, days: dict[int, date]) -> Iterator[Link]:
    """The cases that the judgement ties these pours to. `days` gives each pour's casting day by its key."""
    if not days:
        return
    standing = Finding.objects.filter(stands=True)
    yield from standing.filter(sample__pour__in=days).exclude(kind__in=GROUP_KINDS).values_list("case", "sample__pour")

    # Unacceptable cores keep their pour in the case, whatever becomes of its first cause.
    cores = CoreSet.objects.filter(pour__in=days, void=False).prefetch_related("pour__mix")
    yield from ((one.case_id, one.pour_id) for one in cores if not one.assessment.acceptable)

    first, last = min(days.values()), max(days.values())
    groups = standing.filter(
        series__in=Series.objects.filter(project=project_id),
        kind__in=GROUP_KINDS,
        last_key__gte=day_key(first),
        first_key__lt=day_key(last + 2 * _DAY),  # A pour may run past midnight.
    )
    failed: dict[int, int] = {}
    near: set[int] = set()
    for finding in groups.defer("line"):
        if finding.kind == Kind.SENSITIVE:
            within = pours_within(finding.series, [finding.sample])
            yield from ((finding.case_id, pour.pk) for pour in within if pour.pk in days)
        else:
            failed[finding.sample_id] = finding.case_id
            eve = day_of_key(finding.first_key) - _DAY
            near.update(range(eve.toordinal(), day_of_key(finding.last_key).toordinal() + 1))
    for pour_id, found in standings(_pours([pk for pk, day in days.items() if day.toordinal() in near])).items():
        yield from ((failed[group.pk], pour_id) for group in found.failed_groups if group.pk in failed)

    for stop in Stop.objects.filter(series__project=project_id, cause_gone=False):
        began, ended = day_of(stop.stopped_at), day_of(stop.ended_at) if stop.ended_at else date.max
        during = _pours([pk for pk, day in days.items() if began <= day <= ended])
        yield from ((stop.case_id, pour.pk) for pour in during if placed_during(stop, pour))


def _pours(keys: list[int]) -> list[Pour]:
    return list(Pour.objects.filter(pk__in=keys).select_related("mix")) if keys else []
