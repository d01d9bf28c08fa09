"""The devices heard lately, each channel beside its place on the register and in the works."""

from collections import defaultdict
from datetime import datetime, timedelta
from typing import NamedTuple

from maturity.models.apparatus import Apparatus
from maturity.models.readings import HeardDevice
from maturity.models.sensors import Sensor
from maturity.sensors.spells import lying_at
from qcsite.core.models import Project

LATELY = timedelta(days=30)
QUIET_AFTER = timedelta(hours=2)


class Channel(NamedTuple):
    name: str
    celsius: float | None
    probe: Apparatus | None
    sensor: Sensor | None


class Device(NamedTuple):
    heard: HeardDevice
    channels: list[Channel]
    is_quiet: bool

    @property
    def unregistered(self) -> list[Channel]:
        return [channel for channel in self.channels if channel.celsius is not None and not channel.probe]


def devices_heard(project: Project, now: datetime) -> list[Device]:
    """In three queries. Those with something to register come first."""
    probes: dict[str, dict[str, Apparatus]] = defaultdict(dict)
    for probe in project.apparatus.exclude(device=""):
        probes[probe.device][probe.channel.lower()] = probe
    uses = defaultdict(list)
    recent = Sensor.objects.filter(pour__project=project, pour__withdrawn=False, pour__cast_on__gte=now - LATELY)
    for sensor in recent.select_related("pour"):
        uses[sensor.apparatus_id].append(sensor)

    def channel(name: str, celsius: float | None, probe: Apparatus | None) -> Channel:
        its = uses[probe.pk] if probe else []
        waiting = [sensor for sensor in its if now < sensor.spell_end]  # In a pour that is still to be cast.
        return Channel(name, celsius, probe, next(iter(lying_at(its, now) or waiting), None))

    devices = []
    for heard in HeardDevice.objects.filter(project=project, heard_at__gte=now - LATELY).order_by("name", "device"):
        own = probes[heard.device]
        channels = [channel(name, value, own.pop(name.lower(), None)) for name, value in sorted(heard.channels.items())]
        channels += [channel(probe.channel, None, probe) for probe in own.values()]
        devices.append(Device(heard, channels, now - heard.heard_at > QUIET_AFTER))
    return sorted(devices, key=lambda device: not device.unregistered)
