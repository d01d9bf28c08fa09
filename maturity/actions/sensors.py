"""Placing sensors in a pour, and setting them aside."""

from collections.abc import Callable, Iterable

from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop

from cubes.models import Pour
from maturity.models.apparatus import Apparatus
from maturity.models.sensors import Sensor
from qcsite.core.acting import Act, Actor, acting, needs_reason
from qcsite.core.models import Role
from qcsite.core.refusal import Refusal

# Called inside the action, when sensors are added or their readings, apparatus or standing change.
sensors_changed: list[Callable[[Act, list[Sensor]], None]] = []


def announce(act: Act, sensors: Iterable[Sensor]) -> None:
    if changed := list(sensors):
        for hook in sensors_changed:
            hook(act, changed)


def add_sensor(
    by: Actor,
    pour: Pour,
    name: str,
    *,
    ambient: bool = False,
    apparatus: Apparatus | None = None,
    logger: Apparatus | None = None,
) -> Sensor:
    with acting(by, pour.project, Role.ENGINEER) as act:
        act.reload(pour)
        if pour.withdrawn:
            raise Refusal(_("This pour has been withdrawn."))
        sensor = Sensor(pour=pour, name=name.strip(), ambient=ambient, apparatus=apparatus, logger=logger)
        _check(sensor)
        act.create(sensor, gettext_noop("Added a sensor"))
        announce(act, [sensor])
    return sensor


def change_sensor(
    by: Actor,
    sensor: Sensor,
    *,
    name: str,
    ambient: bool,
    apparatus: Apparatus | None,
    logger: Apparatus | None = None,
    reason: str = "",
    seen: str | None = None,
) -> None:
    with acting(by, sensor.pour.project, Role.ENGINEER) as act:
        act.reload(sensor, seen)
        changed = Sensor(pk=sensor.pk, pour=sensor.pour, name=name.strip(), apparatus=apparatus, logger=logger)
        _check(changed)
        # Either would be a quiet way round a cold sensor or a lapsed certificate.
        replaces_instrument = any(old not in changed.instruments for old in sensor.instruments)
        if sensor.reading_count and (ambient != sensor.ambient or replaces_instrument):
            reason = needs_reason(reason)
        values = {"name": changed.name, "ambient": ambient, "apparatus": apparatus, "logger": logger}
        if act.update(sensor, gettext_noop("Changed a sensor"), reason, **values):
            announce(act, [sensor])


def set_aside(by: Actor, sensor: Sensor, reason: str) -> None:
    """It then neither governs nor holds its elements. Its readings are kept."""
    with acting(by, sensor.pour.project, Role.ENGINEER) as act:
        act.reload(sensor)
        if sensor.is_set_aside:
            raise Refusal(_("This sensor has already been set aside."))
        reason = needs_reason(reason)
        values = {"set_aside_reason": reason, "set_aside_by": act.user, "set_aside_at": act.at}
        act.update(sensor, gettext_noop("Set a sensor aside"), reason, **values)
        announce(act, [sensor])


def bring_back(by: Actor, sensor: Sensor, reason: str) -> None:
    with acting(by, sensor.pour.project, Role.ENGINEER) as act:
        values = {"set_aside_reason": "", "set_aside_by": None, "set_aside_at": None}
        if not act.update(sensor, gettext_noop("Brought a sensor back into use"), needs_reason(reason), **values):
            raise Refusal(_("This sensor is already in use."))
        announce(act, [sensor])


def _check(sensor: Sensor) -> None:
    if not sensor.name:
        raise Refusal(_("Give the sensor a name."), "name")
    if sensor.pour.sensors.filter(name__iexact=sensor.name).exclude(pk=sensor.pk).exists():
        raise Refusal(_("This pour already has a sensor called %(name)s.") % {"name": sensor.name}, "name")
    if any(instrument.project_id != sensor.pour.project_id for instrument in sensor.instruments):
        raise Refusal(_("That apparatus is not on this project's register."), "apparatus")
    if sensor.logger and not sensor.apparatus:
        raise Refusal(_("Name the sensor's own apparatus as well as its logger."), "apparatus")
