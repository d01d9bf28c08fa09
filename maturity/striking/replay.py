"""An element as it would stand now, had some changes not been made. It works on copies, and writes nothing."""

import json
from collections import defaultdict
from collections.abc import Iterable, Sequence
from contextlib import suppress
from copy import copy
from dataclasses import replace
from typing import Any, TypeVar

from django.db.models import JSONField

from cubes.models import Cube, Mix, Pour, Sample
from cubes.models.cores import CoreSet
from cubes.models.deliveries import Delivery
from cubes.rules.limits import Specification
from cubes.rules.pours import PourVerdict
from maturity.calibration.support import support_by
from maturity.models.apparatus import Apparatus
from maturity.models.calibrations import Calibration
from maturity.models.elements import Element
from maturity.models.readings import BatchPart, unpack
from maturity.models.sensors import Sensor
from maturity.striking.crushed import Crushed, crushed_from
from maturity.striking.states import State, of_loads, viewpoints_of
from maturity.striking.summaries import Columns, summaries_for
from qcsite.core.models import AuditEntry, Record

R = TypeVar("R", bound=Record)

_OF_READINGS = {"maturity.batch", "maturity.sensor"}


class Replay:
    """It does not judge the series again, so of 28-day results it sees only what the pour's own cubes show."""

    def __init__(self, state: State) -> None:
        pour = state.curing.pour
        self.state = state
        self.cubes = list(Cube.objects.filter(sample__pour=pour))
        self.samples = list(Sample.objects.filter(pour=pour))
        self.cores = list(CoreSet.objects.filter(pour=pour).order_by("pk"))
        self.loads = list(Delivery.objects.filter(pour=pour))
        self.mixes = Mix.objects.filter(project=pour.project_id).in_bulk()
        approved = Calibration.objects.filter(project=pour.project_id, approved_at__isnull=False)
        self.calibrations = list(approved.order_by("version"))

    def without(self, entries: Iterable[AuditEntry], element: Element | None = None) -> State:
        """For the state's own element, or another of its pour."""
        self._undone: dict[tuple[str, int], list[AuditEntry]] = defaultdict(list)
        for entry in sorted(entries, key=lambda entry: -entry.number):
            self._undone[entry.model, entry.record_id].append(entry)
        state, curing = self.state, self.state.curing
        project, pour, element = map(self._was, (state.element.project, curing.pour, element or state.element))
        pour.mix = self._was(self.mixes[pour.mix_id])
        element.pour, element.project = pour, project

        calibrations = (self._was(each) for each in self.calibrations if each.mix_id == pour.mix_id)
        if calibration := next((each for each in calibrations if each.is_approved), None):
            calibration.mix, calibration.project = pour.mix, project
        support, crushed = support_by(pour, calibration, state.now), self._crushed(pour)
        sensors = [self._sensor(sensor, pour) for sensor in curing.sensors]
        views = viewpoints_of(pour, support, crushed, [(element, [])])
        if _OF_READINGS.intersection(model for model, _key in self._undone):
            summaries = summaries_for(pour, sensors, views, None, self._columns)
        else:
            summaries = summaries_for(pour, sensors, views, curing.summaries.stored)
        others, last = of_loads(
            pour, [load for load in self._were(self.loads) if not (load.withdrawn or load.rejected)]
        )
        crushed = replace(crushed, contradicted=curing.crushed.contradicted)
        judged: dict[str, Any] = {"support": support, "crushed": crushed, "summaries": summaries}
        judged |= {"other_loads": others, "last_load": last}
        viewpoints, leaves = {view.key: view for view in views}, self._were(curing.leaves)
        curing = replace(curing, pour=pour, sensors=sensors, viewpoints=viewpoints, leaves=leaves, **judged)
        return State(element, [], curing, state.now)

    def _entries(self, record: Record) -> list[AuditEntry]:
        return self._undone.get((record._meta.label_lower, record.pk), [])

    def _was(self, record: Any) -> Any:
        was = copy(record)
        for entry in self._entries(record):
            for field in record._meta.concrete_fields:
                if entry.before and field.attname in entry.before and field.name not in record.unaudited:
                    value = entry.before[field.attname]
                    with suppress(ValueError):  # Long JSON is on the trail only as its hash.
                        read = json.loads if isinstance(field, JSONField) else field.to_python
                        setattr(was, field.attname, None if value is None else read(value))
        return was

    def _were(self, records: Sequence[R]) -> list[R]:
        """Less those whose making is undone."""
        return [self._was(one) for one in records if all(entry.before is not None for entry in self._entries(one))]

    def _sensor(self, sensor: Sensor, pour: Pour) -> Sensor:
        was: Sensor = self._was(sensor)
        was.pour = pour
        for name in ("apparatus", "logger"):
            instrument: Apparatus | None = getattr(was, name)
            setattr(was, name, instrument and self._was(instrument))
        return was

    def _columns(self, sensor: Sensor) -> Columns:
        import numpy as np

        blocks: list[bytes | memoryview] = []
        brought_back: list[bytes | memoryview] = []
        for part in BatchPart.objects.filter(sensor=sensor).select_related("batch").order_by("batch_id"):
            if self._was(part.batch).withdrawn_at is None:
                corrections_undone = not self._were([part.batch])
                own = [part.packed, part.replaced] if corrections_undone else [part.packed]
                (brought_back if part.batch.withdrawn_at else blocks).extend(own)
        # Had a withdrawn log stood, the one that took its place could not have replaced its values.
        blocks += brought_back
        first = sensor.placed_at.timestamp() if sensor.placed_at else -np.inf
        last = sensor.taken_out_at.timestamp() if sensor.taken_out_at else np.inf
        log = np.array(sorted(each for each in unpack(blocks).items() if first <= each[0] <= last)).reshape(-1, 2)
        return log[:, 0], log[:, 1]

    def _crushed(self, pour: Pour) -> Crushed:
        samples = [sample for sample in self._were(self.samples) if not sample.withdrawn]
        live = {sample.pk for sample in samples}
        tested = [c for c in self._were(self.cubes) if c.is_tested and not c.withdrawn and c.sample_id in live]
        cores = [core_set for core_set in self._were(self.cores) if not core_set.void]
        for core_set in cores:
            core_set.pour = pour
        return crushed_from(pour, self._verdict(pour, samples, tested), samples, tested, cores)

    def _verdict(self, pour: Pour, samples: list[Sample], tested: list[Cube]) -> PourVerdict:
        verdict = self.state.curing.crushed.verdict
        if verdict is not PourVerdict.PASS:
            return verdict
        for sample in samples:
            pair = [cube for cube in tested if cube.sample_id == sample.pk and cube.is_compliance]
            strengths = [cube.strength for cube in pair if cube.strength]
            if sample.result is None or len(strengths) < (1 if any(cube.is_pair_mean for cube in pair) else 2):
                return PourVerdict.PENDING
            if sum(strengths) / len(strengths) < Specification(pour.mix.grade, sample.cube_size).individual_limit:
                return PourVerdict.FAIL
        return verdict if samples else PourVerdict.UNSAMPLED
