"""The one way in for readings, whether from a file, a gateway or a form, and the way out again."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from datetime import datetime
from typing import Any

from django.db.models import Sum
from django.db.models.functions import Length
from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop

from cubes.models import Pour
from maturity.actions.sensors import announce, pour_times
from maturity.models.readings import (
    DAY,
    READING_BYTES,
    Batch,
    BatchPart,
    ReadingDay,
    Temperatures,
    moment_of,
    pack,
    replayed,
    temperatures_of,
    unpack,
)
from maturity.models.sensors import Sensor
from maturity.sensors.comparison import CLOCK_GRACE as CLOCK_GRACE
from maturity.sensors.comparison import Comparison, compare
from maturity.sensors.copies import refuse_a_copy
from maturity.sensors.digests import digest_of, is_intact, toggled
from qcsite.core import words
from qcsite.core.acting import Act, Actor, acting, needs_reason
from qcsite.core.figures import plain
from qcsite.core.models import Project, Role
from qcsite.core.refusal import Refusal


class Conflict(Refusal):
    """A different value for a time that already has one."""


def add_readings(
    by: Actor, sensor: Sensor, readings: Iterable[tuple[datetime, float]], reason: str = ""
) -> Batch | None:
    """Readings typed in. With a reason, they may correct those that are stored."""
    offered = {int(moment.timestamp()): float(celsius) for moment, celsius in readings}
    with acting(by, sensor.pour.project, Role.ENGINEER) as act:
        return take(act, {sensor: compare(sensor, offered)}, Batch.Origin.TYPED, reason)


def check(comparisons: Mapping[Sensor, Comparison], now: datetime, reason: str = "") -> None:
    for sensor, comparison in comparisons.items():
        check_not_future(sensor.name, comparison.new, now)
        if comparison.differing and not reason.strip():
            second = min(comparison.differing)
            raise Conflict(
                _("%(sensor)s already has %(stored)s °C at %(time)s, not %(offered)s. A correction needs a reason.")
                % {
                    "sensor": sensor.name,
                    "stored": plain(comparison.stored[second]),
                    "time": words.moment(moment_of(second)),
                    "offered": plain(comparison.differing[second]),
                },
                "reason",
            )


def check_not_future(name: str, offered: Temperatures, now: datetime) -> None:
    if offered and max(offered) > (now + CLOCK_GRACE).timestamp():
        raise Refusal(
            _("%(sensor)s has a reading at %(time)s, Hong Kong time, which is in the future. Check the clock.")
            % {"sensor": name, "time": words.moment(moment_of(max(offered)))}
        )


def take(
    act: Act, comparisons: Mapping[Sensor, Comparison], origin: Batch.Origin, reason: str = "", **details: Any
) -> Batch | None:
    """Stores what is new and what is corrected. None, with nothing written, if all of it is already there."""
    check(comparisons, act.at, reason)
    changed = {sensor: found for sensor, found in comparisons.items() if found.new or found.differing}
    if not changed:
        return None
    parts = []
    for sensor, found in comparisons.items():
        if said := found.new | found.same | found.differing:
            span = {"first_at": moment_of(min(said)), "last_at": moment_of(max(said))}
            parts.append(
                BatchPart(sensor=sensor, count=len(said), packed=pack(said), replaced=pack(found.stored), **span)
            )
    corrected = sum(len(found.differing) for found in changed.values())
    batch = Batch(
        project=act.project,
        origin=origin,
        added_at=act.at,
        added_by=act.user,
        new=sum(len(found.new) for found in changed.values()),
        corrected=corrected,
        reason=reason.strip() if corrected else "",
        digest=digest_of(parts),
        **details,
    )
    act.create(batch, gettext_noop("Corrected readings") if corrected else gettext_noop("Added readings"), batch.reason)
    for part in parts:
        part.batch = batch
    BatchPart.objects.bulk_create(parts, batch_size=20)
    for sensor, found in changed.items():
        refuse_a_copy(sensor, found.new | found.differing)
        write_days(sensor, found.new | found.differing)
    announce(act, changed)
    return batch


def withdraw_batch(by: Actor, batch: Batch, reason: str, pour: Pour | None = None) -> None:
    """The sensors go back to what the other batches say. Of a gateway's day, one `pour`'s share can go alone."""
    with acting(by, batch.project, Role.ENGINEER) as act:
        act.reload(batch)
        if batch.withdrawn_at:
            raise Refusal(_("These readings have already been withdrawn."))
        reason = needs_reason(reason)
        if pour and batch.day and batch.parts.exclude(sensor__pour=pour).exists():
            batch = _split_off(act, batch, pour)
        act.update(batch, gettext_noop("Withdrew readings"), reason, withdrawn_at=act.at, withdrawn_reason=reason)
        sensors = list(Sensor.objects.filter(parts__batch=batch))
        for sensor in sensors:
            sensor.days.all().delete()
            write_days(sensor, replayed(sensor))
        for part in batch.parts.exclude(replaced=b"").select_related("sensor__pour"):
            refuse_a_copy(part.sensor)  # The values that it corrected have come back.
        announce(act, sensors)


def discrepancies(project: Project) -> Iterator[str]:
    """Where the stored readings are not those that the audited batches brought."""
    for batch in Batch.objects.filter(project=project).prefetch_related("parts").iterator(50):
        if not is_intact(batch):
            yield _("The readings of batch %(number)d (%(name)s) have been altered.") % {
                "number": batch.pk,
                "name": batch,
            }
    for sensor in Sensor.objects.filter(pour__project=project).select_related("pour"):
        if temperatures_of(sensor) != replayed(sensor):
            names = {"sensor": sensor, "pour": sensor.pour}
            yield _("The readings of sensor %(sensor)s in %(pour)s are not those that were brought in.") % names


def _split_off(act: Act, batch: Batch, pour: Pour) -> Batch:
    parts = list(batch.parts.filter(sensor__pour=pour))
    if not parts:
        raise Refusal(_("These readings have already been withdrawn."))
    if not is_intact(batch):  # New digests would hide it.
        raise Refusal(_("These readings have been altered outside the app. Ask an administrator to run verify."))
    count, action = sum(part.count for part in parts), gettext_noop("Set a pour's readings apart")
    same = {name: getattr(batch, name) for name in ("project", "origin", "name", "token", "day", "added_at")}
    own = act.create(Batch(new=count, corrected=0, digest=digest_of(parts), **same), action)
    batch.parts.filter(sensor__pour=pour).update(batch=own)
    if batch.is_open:
        Batch.objects.filter(pk=batch.pk).update(running_digest=toggled(batch.running_digest, parts))
    else:
        act.update(batch, action, new=batch.new - count, digest=digest_of(batch.parts.all()))
    return own


def write_days(sensor: Sensor, changes: Temperatures) -> None:
    days: defaultdict[int, Temperatures] = defaultdict(dict)
    for second, celsius in changes.items():
        days[second // DAY][second] = celsius
    held = dict(sensor.days.filter(day__range=(min(days), max(days))).values_list("day", "packed")) if days else {}
    ReadingDay.objects.bulk_create(
        [ReadingDay(sensor=sensor, day=day, packed=pack(unpack([held.get(day, b"")]) | days[day])) for day in days],
        batch_size=100,
        update_conflicts=True,
        unique_fields=["sensor", "day"],
        update_fields=["packed"],
    )
    latest = unpack(sensor.days.order_by("-day").values_list("packed", flat=True)[:1])
    sensor.refresh_from_db(fields=Sensor.unaudited)
    sensor.compared_for = pour_times(sensor.pour)
    sensor.revision += 1
    sensor.reading_count = (sensor.days.aggregate(size=Sum(Length("packed")))["size"] or 0) // READING_BYTES
    sensor.last_reading_at = moment_of(max(latest)) if latest else None
    sensor.last_celsius = latest[max(latest)] if latest else None
    sensor.save(update_fields=Sensor.unaudited)
