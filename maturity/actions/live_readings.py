"""Readings that come one by one. Each costs the same however long the log, and a gateway's day is one batch.

Their pours are judged by the worker, a minute later at most. Nothing rests on that: pages and permits never believe a
stale summary, and a reading that could undermine an approved permit is judged at once.
"""

from collections import defaultdict
from collections.abc import Mapping
from datetime import date, timedelta

from django.db.models import Sum
from django.utils.translation import gettext_noop

from maturity.actions.readings import check, take, write_days
from maturity.actions.sensors import announce
from maturity.models.elements import Permit
from maturity.models.readings import Batch, BatchPart, Temperatures, Token, moment_of, pack, unpack
from maturity.models.sensors import Sensor
from maturity.sensors.comparison import CLOCK_GRACE, Comparison
from maturity.sensors.copies import refuse_a_copy
from maturity.sensors.digests import digest_of, is_intact, toggled
from qcsite.core import clock
from qcsite.core.acting import THE_APP, Act, acting
from qcsite.core.models import Project, Role

# A request that spans more is a stored log, and a batch of its own.
_MOST_DAYS = 2
# So that a backlog, sent a reading at a time, is one batch too.
_OPEN_AT_LEAST = timedelta(hours=1)


def take_live(act: Act, token: Token, comparisons: Mapping[Sensor, Comparison]) -> None:
    check(comparisons, act.at)
    new = {sensor: found.new for sensor, found in comparisons.items() if found.new}
    days: defaultdict[date, defaultdict[Sensor, Temperatures]] = defaultdict(lambda: defaultdict(dict))
    for sensor, readings in new.items():
        for second, celsius in readings.items():
            days[moment_of(second).date()][sensor][second] = celsius
    if len(days) > _MOST_DAYS:
        take(act, comparisons, Batch.Origin.GATEWAY, name=token.name)
        return
    for day, of_sensors in days.items():
        _add_to_day(act, token, day, of_sensors)
    for sensor, readings in new.items():
        refuse_a_copy(sensor, readings)
        write_days(sensor, readings)
    urgent = [sensor for sensor, readings in new.items() if len(readings) > 1 or _bears_on_a_permit(sensor, readings)]
    Sensor.objects.filter(pk__in=[sensor.pk for sensor in new if sensor not in urgent]).update(unannounced=True)
    announce(act, urgent)


def announce_waiting() -> None:
    """A pour at a time, so that the project's lock is never held for long."""
    waiting = Sensor.objects.filter(unannounced=True)
    for project_id, pour_id in set(waiting.values_list("pour__project", "pour")):
        with acting(THE_APP, Project(pk=project_id), Role.QA) as act:
            sensors = list(waiting.filter(pour=pour_id).select_related("pour"))
            waiting.filter(pour=pour_id).update(unannounced=False)
            announce(act, sensors)


def seal_days() -> None:
    """Puts the digest of each day that is over on the audit trail."""
    over = Batch.objects.filter(digest="", day__lt=clock.today(), added_at__lte=clock.now() - _OPEN_AT_LEAST)
    for batch in over.select_related("project"):
        with acting(THE_APP, batch.project, Role.QA) as act:
            act.reload(batch)
            if batch.is_open and is_intact(batch):  # An altered one is left for `verify` to find.
                total = batch.parts.aggregate(total=Sum("count"))["total"] or 0
                digest = digest_of(batch.parts.all())
                act.update(batch, gettext_noop("Sealed a day's readings"), new=total, digest=digest)


def _add_to_day(act: Act, token: Token, day: date, readings: Mapping[Sensor, Temperatures]) -> None:
    batch = Batch.objects.filter(token=token, day=day, digest="", withdrawn_at=None).first()
    if batch is None:
        details = {"project": act.project, "origin": Batch.Origin.GATEWAY, "name": token.name, "added_at": act.at}
        batch = Batch(token=token, day=day, new=sum(map(len, readings.values())), corrected=0, **details)
        act.create(batch, gettext_noop("Added readings"))
    held = {part.sensor_id: part for part in batch.parts.filter(sensor__in=readings)}
    digest = toggled(batch.running_digest, held.values())
    for sensor, new in readings.items():
        part = held.setdefault(sensor.pk, BatchPart(batch=batch, sensor=sensor, packed=b""))
        said = unpack([part.packed]) | new
        part.count, part.packed = len(said), pack(said)
        part.first_at, part.last_at = moment_of(min(said)), moment_of(max(said))
        part.save()
    Batch.objects.filter(pk=batch.pk).update(running_digest=toggled(digest, held.values()))


def _bears_on_a_permit(sensor: Sensor, readings: Temperatures) -> bool:
    """A permit is judged as at its approval, so only a reading from before then can undermine it."""
    since = moment_of(min(readings)) - CLOCK_GRACE
    return Permit.objects.filter(element__pour=sensor.pour_id, approved_at__gte=since).exists()
