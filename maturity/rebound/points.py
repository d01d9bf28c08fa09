"""Maturity on day 7, which may serve in place of a hammer test. 7-day cubes may not."""

from collections.abc import Iterator
from datetime import timedelta
from decimal import Decimal
from typing import Any, NamedTuple

from django.db.models import F, QuerySet

from cubes.models import Pour
from maturity.models.calibrations import Calibration
from maturity.models.readings import columns_of
from maturity.models.sensors import Sensor
from maturity.rules.history import history_by_age
from maturity.rules.striking import estimate
from maturity.rules.summary import DAY_7_H, summarise
from qcsite.core.edition import edition


class Day7Point(NamedTuple):
    sensor: Sensor
    strength: Decimal | None  # Corrected. None where the curve gives no estimate.
    kept: dict[str, Any]  # What the sensor's `day_7` should hold.

    @property
    def is_calibrated(self) -> bool:
        instruments, day = self.sensor.instruments, self.sensor.pour.cast_on
        return bool(instruments) and all(instrument.in_calibration_on(day) for instrument in instruments)


def points_in(pours: QuerySet[Pour], afresh: bool = False) -> Iterator[Day7Point]:
    """In two queries, and one more for each sensor whose stored figure is out of date, which is never believed."""
    aged = Sensor.objects.filter(last_reading_at__gte=F("pour__ended_at") + timedelta(hours=DAY_7_H))
    counted = aged.filter(pour__in=pours.values("pk"), ambient=False, set_aside_at=None)
    sensors = list(counted.select_related("pour__mix", "apparatus", "logger"))
    if not sensors:
        return
    # A later make-up of the mix, or a lapsed re-validation, casts no doubt on a floor that is long finished.
    stand = (Calibration.Status.APPROVED, Calibration.Status.SUPERSEDED)
    approved = Calibration.objects.filter(mix__in={sensor.pour.mix_id for sensor in sensors}, status__in=stand)
    latest = {(each.mix_id, each.mix_revision): each for each in approved.order_by("version")}
    for sensor in sensors:
        calibration = latest.get((sensor.pour.mix_id, sensor.pour.mix_revision))
        if calibration and not calibration.discredited:
            assert sensor.pour.ended_at
            cast = sensor.pour.ended_at.timestamp()
            basis, kept = f"{edition()} {sensor.revision} {cast} {calibration.pk}", sensor.day_7
            if afresh or kept.get("basis") != basis:
                kept = {"basis": basis, "strength": _strength(sensor, cast, calibration)}
            yield Day7Point(sensor, kept["strength"] and Decimal(kept["strength"]), kept)


def discrepancies() -> Iterator[str]:
    """For `verify`: each stored figure that would be believed, but that the readings do not bear out."""
    for sensor, _strength, kept in points_in(Pour.objects.filter(member_groups__isnull=False), afresh=True):
        if sensor.day_7.get("basis") == kept["basis"] and sensor.day_7 != kept:
            yield f"The day-7 strength stored for sensor {sensor} in {sensor.pour} is not what its readings give."


def _strength(sensor: Sensor, cast: float, calibration: Calibration) -> str | None:
    seconds, celsius = columns_of(sensor)
    history = history_by_age((seconds - cast) / 3600, celsius, calibration.maturity_function)
    point = summarise(history, None, blended=True, strengths=()).day_7
    corrected = estimate(point, calibration.curve, blended=True).corrected if point else None
    return None if corrected is None else str(corrected)
