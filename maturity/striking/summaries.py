"""Each pour's sensors in summary: as they are now, and as at each permit's approval."""

import hashlib
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from datetime import datetime, time, timedelta
from decimal import Decimal
from functools import cache
from typing import TYPE_CHECKING, Any

from cubes.models import Mix, Pour
from maturity.models.calibrations import Calibration
from maturity.models.elements import PourSummary
from maturity.models.readings import columns_of
from maturity.models.sensors import Sensor
from maturity.rules.functions import NURSE_SAUL, MaturityFunction
from maturity.rules.history import LATEST_H, History, history_by_age
from maturity.rules.summary import Difference, Summary, summarise, widest_difference
from qcsite.core.clock import HONG_KONG

if TYPE_CHECKING:
    from numpy.typing import NDArray

Columns = tuple["NDArray[Any]", "NDArray[Any]"]  # Seconds and °C.

# Raise it whenever the rules would summarise the same readings differently.
_EDITION = 2

NOW = "now"


@dataclass(frozen=True)
class Viewpoint:
    """One way to read a pour's logs: by which curve, up to what age, and for which required strengths."""

    key: str
    calibration: Calibration | None
    blended: bool
    strengths: tuple[Decimal, ...]
    tested_h: tuple[float, ...]  # The ages at which specimens were crushed.
    until_h: float = LATEST_H


@dataclass(frozen=True)
class Summaries:
    stored: PourSummary
    renewed: bool

    def of(self, sensor: Sensor, viewpoint: Viewpoint) -> Summary:
        return Summary.from_json(self.stored.content[viewpoint.key][str(sensor.pk)])

    @property
    def difference(self) -> Difference | None:
        values = self.stored.content["difference"]
        return Difference(*values) if values else None


def cast_time(pour: Pour) -> datetime:
    """The end of placing. Where none is recorded nothing is released, and this only dates the page."""
    return pour.ended_at or datetime.combine(pour.cast_on + timedelta(days=1), time.min, HONG_KONG)


def may_be_blended(pour: Pour) -> bool:
    """Only a mix that is known to have been plain Portland cement when this was cast counts as one."""
    return pour.mix.binder != Mix.Binder.PORTLAND or pour.mix_revision != pour.mix.revision or pour.blended_load


def function_of(calibration: Calibration | None) -> MaturityFunction:
    """With no calibration, any function serves to find the faults and the gaps."""
    return calibration.maturity_function if calibration else MaturityFunction(NURSE_SAUL)


def summaries_for(
    pour: Pour,
    sensors: Sequence[Sensor],
    viewpoints: Sequence[Viewpoint],
    stored: PourSummary | None,
    columns: Callable[[Sensor], Columns] = columns_of,
) -> Summaries:
    """The stored ones, unless anything that they rest on has changed: a stale summary is never believed."""
    facts = (
        _EDITION,
        cast_time(pour).timestamp(),
        [(s.pk, s.revision, s.name, s.ambient, s.is_set_aside) for s in sensors],
        [(v.key, v.calibration and v.calibration.pk, v.blended, [*map(float, v.strengths)]) for v in viewpoints],
        viewpoints[0].tested_h,
    )
    basis = hashlib.sha256(repr(facts).encode()).hexdigest()
    if stored and stored.basis == basis:
        return Summaries(stored, renewed=False)
    return Summaries(
        PourSummary(pour=pour, basis=basis, content=_work_out(pour, sensors, viewpoints, columns)), renewed=True
    )


def _work_out(
    pour: Pour, sensors: Sequence[Sensor], viewpoints: Sequence[Viewpoint], columns: Callable[[Sensor], Columns]
) -> dict[str, Any]:
    cast = cast_time(pour).timestamp()

    @cache
    def history_of(sensor: Sensor, function: MaturityFunction) -> History:
        seconds, celsius = columns(sensor)
        return history_by_age((seconds - cast) / 3600, celsius, function)

    content: dict[str, Any] = {}
    for view in viewpoints:
        function, curve = function_of(view.calibration), view.calibration.curve if view.calibration else None
        histories = {sensor.pk: history_of(sensor, function).until(view.until_h) for sensor in sensors}
        content[view.key] = {
            str(key): summarise(each, curve, view.blended, view.strengths, view.tested_h).as_json()
            for key, each in histories.items()
        }
    function = function_of(viewpoints[0].calibration)
    in_concrete = {s.name: history_of(s, function) for s in sensors if not (s.ambient or s.is_set_aside)}
    return content | {"difference": widest_difference(in_concrete)}
