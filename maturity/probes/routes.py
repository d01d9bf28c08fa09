"""A reading goes to the sensor in which its probe lay at the reading's own time."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from datetime import timedelta

from maturity.models.readings import moment_of
from maturity.models.sensors import Sensor
from maturity.probes.uplinks import ProbeReading
from maturity.rules.history import LATEST_H
from maturity.sensors.spells import lying_at
from qcsite.core.models import Project

# Placing can go on for days after the date cast.
_LONGEST_SPELL = timedelta(days=7, hours=LATEST_H)


def routed(project: Project, readings: Sequence[ProbeReading]) -> Iterator[tuple[Sensor, ProbeReading]]:
    """Leaves out those of a probe that is not on the register, or that lay in no pour."""
    if not readings:
        return
    sensors = Sensor.objects.filter(
        apparatus__project=project,
        apparatus__device__in={reading.device for reading in readings},
        pour__withdrawn=False,
        pour__cast_on__gte=(moment_of(min(reading.second for reading in readings)) - _LONGEST_SPELL).date(),
    )
    uses = defaultdict(list)
    for sensor in sensors.select_related("apparatus", "pour"):
        assert sensor.apparatus
        uses[sensor.apparatus.device, sensor.apparatus.channel.lower()].append(sensor)
    for reading in readings:
        for sensor in lying_at(uses[reading.device, reading.channel.lower()], moment_of(reading.second)):
            yield sensor, reading
