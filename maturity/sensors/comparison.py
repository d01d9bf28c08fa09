"""Readings on offer, compared with those that a sensor has."""

from dataclasses import dataclass
from datetime import timedelta

from maturity.models.readings import Temperatures, temperatures_of
from maturity.models.sensors import Sensor
from maturity.rules.copied_logs import SAME_WITHIN

# No two clocks agree to the second.
CLOCK_GRACE = timedelta(minutes=1)


@dataclass(frozen=True)
class Comparison:
    """Readings on offer, against those that their sensor has."""

    new: Temperatures
    same: Temperatures
    differing: Temperatures
    # What is stored at the differing times.
    stored: Temperatures


def compare(sensor: Sensor | None, offered: Temperatures) -> Comparison:
    held = temperatures_of(sensor, min(offered), max(offered)) if sensor and offered else {}
    comparison = Comparison({}, {}, {}, {})
    for second, celsius in offered.items():
        if second not in held:
            comparison.new[second] = celsius
        elif abs(held[second] - celsius) < SAME_WITHIN:
            comparison.same[second] = held[second]
        else:
            comparison.differing[second], comparison.stored[second] = celsius, held[second]
    return comparison
