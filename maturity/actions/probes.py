"""Registering a device that has been heard, and moving a probe from pour to pour."""

from dataclasses import replace
from datetime import datetime

from django.utils.translation import gettext as _

from cubes.models import Pour
from maturity.actions.apparatus import add_apparatus
from maturity.actions.readings import take
from maturity.actions.sensors import StillInAPour, add_sensor, change_sensor
from maturity.models.apparatus import Apparatus
from maturity.models.readings import Batch, BatchPart, HeardDevice, moment_of, unpack
from maturity.models.sensors import Sensor
from maturity.sensors.comparison import compare
from maturity.sensors.spells import last_use_of
from qcsite.core.acting import Act, Actor, acting
from qcsite.core.models import Role
from qcsite.core.refusal import Refusal


def register_device(by: Actor, heard: HeardDevice) -> list[Apparatus]:
    """Each channel that has a probe on it. None supports a permit until its certificate is entered."""
    with acting(by, heard.project, Role.ENGINEER) as act:
        known = {probe.channel.lower() for probe in act.project.apparatus.filter(device=heard.device)}
        added = [
            add_apparatus(
                by,
                act.project,
                name=heard.name or heard.device,
                serial_number=f"{heard.device} {channel}"[-60:],
                device=heard.device,
                channel=channel,
            )
            for channel, celsius in sorted(heard.channels.items())
            if celsius is not None and channel.lower() not in known
        ]
        if not added:
            raise Refusal(_("Every probe of this device is on the register already."))
    return added


def move_probe(by: Actor, probe: Apparatus, to: Sensor | Pour, at: datetime | None = None) -> Sensor:
    """Takes it out of the pour that it lies in, and puts it in a sensor's place, or in a pour under its last name."""
    pour = to if isinstance(to, Pour) else to.pour
    with acting(by, pour.project, Role.ENGINEER) as act:
        if probe.sensors.filter(pour=pour, taken_out_at=None).exists():
            raise Refusal(_("Probe %(probe)s is in %(pour)s already.") % {"probe": probe.serial_number, "pour": pour})
        if isinstance(to, Sensor):
            act.reload(to)
            if to.apparatus_id or to.reading_count or pour.withdrawn:
                raise Refusal(_("%(sensor)s has a probe or readings already.") % {"sensor": to})
        try:
            return _put(by, probe, to, at)
        except StillInAPour as still:
            return _put(by, probe, to, still.at)


def gather_readings(act: Act, sensor: Sensor) -> None:
    """A move can be recorded late. What the probe has sent since it went to the pour that it had left."""
    if not (sensor.apparatus and sensor.apparatus.device):
        return
    sent = BatchPart.objects.filter(
        sensor__apparatus=sensor.apparatus,
        batch__origin=Batch.Origin.GATEWAY,
        batch__withdrawn_at=None,
        last_at__gte=sensor.spell_start,
    )
    readings = unpack(sent.exclude(sensor=sensor).order_by("batch_id").values_list("packed", flat=True))
    own = {second: celsius for second, celsius in readings.items() if sensor.lay_there_at(moment_of(second))}
    found = replace(compare(sensor, own), differing={}, stored={})
    take(act, {sensor: found}, Batch.Origin.GATEWAY, name=sensor.apparatus.serial_number)


def _put(by: Actor, probe: Apparatus, to: Sensor | Pour, at: datetime | None) -> Sensor:
    if isinstance(to, Sensor):
        change_sensor(by, to, name=to.name, ambient=to.ambient, apparatus=probe, logger=to.logger, moved_at=at)
        return to
    last = last_use_of(probe)
    namesake = to.sensors.filter(name__iexact=last.name).first() if last else None
    if namesake and not (namesake.apparatus_id or namesake.reading_count):
        return _put(by, probe, namesake, at)
    name = last.name if last and not namesake else probe.serial_number
    ambient, logger = (last.ambient, last.logger) if last else (False, None)
    return add_sensor(by, to, name, ambient=ambient, apparatus=probe, logger=logger, moved_at=at)
