"""Finds a log that another pour already counts."""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Collection
from datetime import timedelta

from django.db.models import QuerySet
from django.utils.translation import gettext as _

from cubes.models import Pour
from maturity.models.readings import (
    DAY,
    READING_BYTES,
    BatchPart,
    ReadingDay,
    Temperatures,
    columns_of,
    moment_of,
    pack,
    unpack,
    unpack_columns,
)
from maturity.models.sensors import Sensor
from maturity.rules.copied_logs import SAME_WITHIN, SHORTEST_RUN, Columns, Run, shared_runs, varies
from maturity.rules.history import LATEST_H
from qcsite.core import words
from qcsite.core.refusal import Refusal

_FEW = 8


class UsedTwice(Refusal):
    pass


def refuse_a_copy(sensor: Sensor, offered: Temperatures | None = None) -> None:
    """With `offered`, only for a run that those readings, not yet stored, would be part of."""
    if sensor.ambient or sensor.is_set_aside or sensor.pour.withdrawn or offered == {}:
        return
    suspects = _alike_at(sensor, offered) if offered and len(offered) <= _FEW else None
    if suspects == set():
        return
    mine = _counted(sensor, offered)
    if len(mine[0]) < SHORTEST_RUN or not varies(mine[1]):
        return
    if suspects is None:
        suspects = set(_days_of_others(sensor, {*(mine[0] // DAY).tolist()}).values_list("sensor", flat=True))
    for other in Sensor.objects.filter(pk__in=suspects).select_related("pour"):
        for run in shared_runs(mine, _counted(other)):
            if offered is None or any(run.first <= second <= run.last for second in offered):
                raise UsedTwice(_refusal(sensor, other, run))


def recorded_elsewhere(sensor: Sensor) -> dict[Pour, int]:
    """The pours that were ever given a run of the readings that it counts, though they no longer count it."""
    mine = _counted(sensor)
    if len(mine[0]) < SHORTEST_RUN or not varies(mine[1]):
        return {}
    others = Sensor.objects.filter(pour__project=sensor.pour.project_id).exclude(pour=sensor.pour_id)
    first, last = moment_of(int(mine[0][0])), moment_of(int(mine[0][-1]))
    parts = BatchPart.objects.filter(sensor__in=others, first_at__lte=last, last_at__gte=first).order_by("pk")
    given: dict[int, Temperatures] = defaultdict(dict)
    for key, packed in parts.values_list("sensor", "packed"):
        given[key] |= unpack([packed])
    found: dict[Pour, int] = {}
    for other in others.filter(pk__in=given).select_related("pour").order_by("pk"):
        if count := sum(run.length for run in shared_runs(mine, unpack_columns([pack(given[other.pk])]))):
            found[other.pour] = max(count, found.get(other.pour, 0))
    return found


def _days_of_others(sensor: Sensor, days: Collection[int]) -> QuerySet[ReadingDay]:
    # Only a pour cast in the fortnight before can count a day's readings.
    first, last = (moment_of(day * DAY).date() for day in (min(days), max(days) + 1))
    counted = Sensor.objects.filter(
        pour__project=sensor.pour.project_id,
        pour__withdrawn=False,
        pour__cast_on__range=(first - timedelta(days=7, hours=LATEST_H), last),
        ambient=False,
        set_aside_at=None,
    )
    return ReadingDay.objects.filter(sensor__in=counted.exclude(pour=sensor.pour_id), day__in=days)


def _alike_at(sensor: Sensor, offered: Temperatures) -> set[int]:
    """The sensors that have one of these very readings: a live reading seldom needs any whole log."""
    found = set()
    for key, block in _days_of_others(sensor, {second // DAY for second in offered}).values_list("sensor", "packed"):
        view, count = memoryview(bytes(block)), len(block) // READING_BYTES
        seconds, celsius = view.cast("q")[:count], view.cast("d")[count:]
        for second, value in offered.items():
            index = bisect_left(seconds, second)
            if index < count and seconds[index] == second and abs(celsius[index] - value) < SAME_WITHIN:
                found.add(key)
    return found


def _counted(sensor: Sensor, offered: Temperatures | None = None) -> Columns:
    import numpy as np

    seconds, celsius = unpack_columns([pack(offered or {})])
    if sensor.pk:
        held = columns_of(sensor)
        seconds, first = np.unique(np.concatenate([seconds, held[0]]), return_index=True)
        celsius = np.concatenate([celsius, held[1]])[first]
    start = max(sensor.spell_start, sensor.pour.ended_at or sensor.spell_start)
    inside = (seconds >= start.timestamp()) & (seconds <= sensor.spell_end.timestamp())
    return seconds[inside], celsius[inside]


def _refusal(sensor: Sensor, other: Sensor, run: Run) -> str:
    parts = other.parts.filter(
        batch__withdrawn_at=None, first_at__lte=moment_of(run.last), last_at__gte=moment_of(run.first)
    )
    message = _(
        "The log of %(sensor)s is already counted for %(pour)s, cast on %(day)s: its sensor %(other)s has the same "
        "%(count)d readings from %(first)s to %(last)s (%(source)s). One log cannot serve two pours. "
        "If the probe was moved, record when it was taken out of the earlier pour. "
        "If the log went to the wrong pour, withdraw it there."
    )
    return message % {
        "sensor": sensor.name,
        "pour": other.pour,
        "day": words.day(other.pour.cast_on),
        "other": other.name,
        "count": run.length,
        "first": words.moment(moment_of(run.first)),
        "last": words.moment(moment_of(run.last)),
        "source": parts.select_related("batch").defer("packed").earliest("pk").batch,
    }
