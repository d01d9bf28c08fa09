"""Policy: a probe lies in one pour at a time, until it is taken out or for 336 h."""

from collections.abc import Iterable, Sequence
from datetime import datetime

from django.db.models import Exists, OuterRef, QuerySet

from cubes.models.plans import PourPlan
from maturity.models.apparatus import Apparatus
from maturity.models.sensors import Sensor


def uses_of(probe: Apparatus) -> QuerySet[Sensor]:
    return probe.sensors.filter(pour__withdrawn=False).select_related("pour")


def last_use_of(probe: Apparatus) -> Sensor | None:
    return uses_of(probe).order_by("pour__cast_on", "pk").last()


def likely_probes(sensors: Sequence[Sensor]) -> dict[int, Sensor]:
    """For each of a pour's empty places, the last sensor of that name whose probe has gone nowhere since."""
    empty = {sensor.name: sensor for sensor in sensors if not (sensor.apparatus_id or sensor.reading_count)}
    if not empty:
        return {}
    pour = sensors[0].pour
    live = Sensor.objects.filter(pour__project=pour.project_id, pour__withdrawn=False)
    moved_on = live.filter(apparatus=OuterRef("apparatus"), pk__gt=OuterRef("pk"))
    namesakes = live.filter(~Exists(moved_on), name__in=empty, apparatus__isnull=False, pour__cast_on__lt=pour.cast_on)
    # Another zone's slab may be younger, and still need its probes.
    if below := PourPlan.objects.filter(pour=pour).values_list("repeats", flat=True).first():
        namesakes = namesakes.filter(pour=below)
    elif pour.zone_id:
        namesakes = namesakes.filter(pour__zone=pour.zone_id)
    latest_last = namesakes.select_related("pour", "apparatus").order_by("pour__cast_on", "pk")
    return {empty[last.name].pk: last for last in latest_last}


def rivals(sensor: Sensor) -> list[Sensor]:
    """The probe's other sensors that it cannot serve at the same time as this one."""
    probe = sensor.apparatus
    if probe is None or not probe.is_probe:
        return []
    others = uses_of(probe).exclude(pk=sensor.pk)
    # Within a pour, one serial number may stand for a logger's several leads. One channel cannot.
    others = others if probe.device else others.exclude(pour=sensor.pour_id)
    # The air is the same beside two pours.
    return list(others.exclude(ambient=True) if sensor.ambient else others)


def overlap(one: Sensor, other: Sensor) -> bool:
    return max(one.spell_start, other.spell_start) < min(one.spell_end, other.spell_end)


def in_the_way(sensor: Sensor, now: datetime) -> list[Sensor]:
    """Where the probe still lies. A pour that it has left only puts off the start of this spell."""

    def has_left(other: Sensor) -> bool:
        came_first = other.taken_out_at is not None and other.spell_start <= sensor.spell_start
        return other.spell_end <= now and (came_first or now <= sensor.spell_end)

    return [other for other in rivals(sensor) if overlap(sensor, other) and not has_left(other)]


def free_from(sensor: Sensor, now: datetime) -> datetime | None:
    """When the probe left the last pour before this one."""
    ends = (other.spell_end for other in rivals(sensor) if other.spell_start < sensor.spell_end)
    return max((end for end in ends if end <= now), default=None)


def likely_move(sensor: Sensor, other: Sensor, now: datetime) -> datetime:
    """The time to offer. It never gives one pour the readings that another has had."""
    if sensor.spell_start < other.spell_start <= now and now > sensor.spell_end:
        return other.spell_start  # An old pour, entered after a later one.
    if other.apparatus and other.apparatus.device and now < other.spell_end:
        return now
    return min(now, other.spell_end, max(sensor.spell_start, other.last_reading_at or sensor.spell_start))


def lying_at(uses: Iterable[Sensor], moment: datetime) -> list[Sensor]:
    """Of one probe's sensors, the one that it lay in, or all the ambient ones that it served."""
    found = [sensor for sensor in uses if sensor.lay_there_at(moment)]
    latest = sorted(found, key=lambda sensor: (sensor.spell_start, sensor.pk))[-1:]
    return found if all(sensor.ambient for sensor in found) else latest
