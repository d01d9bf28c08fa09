from django import template

from cubes.models import Pour
from maturity.models.sensors import Sensor
from maturity.sensors.spells import likely_probes

register = template.Library()


@register.simple_tag
def sensors_in(pour: Pour) -> list[Sensor]:
    return list(pour.sensors.select_related("apparatus", "logger"))


@register.filter
def with_likely_probes(sensors: list[Sensor]) -> list[tuple[Sensor, Sensor | None]]:
    likely = likely_probes(sensors)
    return [(sensor, likely.get(sensor.pk)) for sensor in sensors]


@register.filter
def is_calibrated(sensor: Sensor) -> bool:
    return all(instrument.in_calibration_on(sensor.pour.cast_on) for instrument in sensor.instruments)
