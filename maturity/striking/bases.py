"""This app's records among those that a pour rests on. See `cubes.signers.bases`."""

import json
from collections import defaultdict
from collections.abc import Sequence
from statistics import fmean

from django.db.models import Exists, F, OuterRef, Q, QuerySet
from django.utils.translation import gettext_noop

from cubes.models import Pour
from cubes.signers.bases import Basis
from maturity.models.apparatus import Apparatus
from maturity.models.calibrations import Calibration, Validation
from maturity.models.readings import Batch, BatchPart, Temperatures, unpack
from maturity.models.sensors import Sensor
from qcsite.core.changes import NOTHING, Stated
from qcsite.core.figures import figure
from qcsite.core.models import AuditEntry
from qcsite.core.words import Phrase, phrase, verbatim

_EARLIER_CURVES = Calibration.objects.filter(mix=OuterRef("mix"), approved_at__lte=OuterRef("approved_at")).exclude(
    pk=OuterRef("pk")
)


def _sensors(pours: QuerySet[Pour]) -> QuerySet[Sensor]:
    return Sensor.objects.filter(pour__in=pours.values("pk"))


def _apparatus(pours: QuerySet[Pour]) -> QuerySet[Apparatus]:
    sensors = _sensors(pours)
    return Apparatus.objects.filter(Q(pk__in=sensors.values("apparatus")) | Q(pk__in=sensors.values("logger")))


def _batches(pours: QuerySet[Pour]) -> QuerySet[Batch]:
    own = BatchPart.objects.filter(sensor__in=_sensors(pours)).values("batch")
    return Batch.objects.filter(Q(corrected__gt=0) | Q(withdrawn_at__isnull=False), pk__in=own)


def _calibrations(pours: QuerySet[Pour]) -> QuerySet[Calibration]:
    followed = pours.filter(sensors__isnull=False).values("mix")
    return Calibration.objects.filter(mix__in=followed, approved_at__isnull=False)


def _readings(temperatures: Temperatures) -> Phrase:
    message = gettext_noop("%(count)d readings, mean %(mean)s °C")
    return phrase(message, count=len(temperatures), mean=figure(fmean(temperatures.values())))


def _describe_batches(entries: Sequence[AuditEntry]) -> dict[int, dict[str, Stated]]:
    parts = defaultdict(list)
    for part in BatchPart.objects.filter(batch__in=[e.record_id for e in entries]).select_related("sensor__pour"):
        parts[part.batch_id].append(part)
    found: dict[int, dict[str, Stated]] = defaultdict(dict)
    for entry in entries:
        for part in parts[entry.record_id]:
            name = verbatim(f"{part.sensor.pour} · {part.sensor}")
            brought, replaced = unpack([part.packed]), unpack([part.replaced])
            if entry.before is not None and brought:
                found[entry.number][str(part.pk)] = Stated(name, _readings(brought), NOTHING)
            elif replaced:
                corrected = {second: brought[second] for second in replaced}
                found[entry.number][str(part.pk)] = Stated(name, _readings(replaced), _readings(corrected))
    return found


def _describe_elements(entries: Sequence[AuditEntry]) -> dict[int, dict[str, Stated]]:
    """The trail has the keys of the sensors left out, and a reader needs their names."""
    sides = {
        entry.number: [json.loads(side["left_out"]) for side in (entry.before, entry.after)]
        for entry in entries
        if entry.before and entry.after and entry.after.get("left_out", "").startswith("[")
        if entry.before["left_out"].startswith("[")
    }
    keys = [key for pair in sides.values() for side in pair for key in side]
    names = dict(Sensor.objects.filter(pk__in=keys).values_list("pk", "name"))

    def listed(side: list[int]) -> Phrase:
        return verbatim(", ".join(names[key] for key in side)) if side else phrase(gettext_noop("none"))

    label = phrase(gettext_noop("sensors left out"))
    return {number: {"left_out": Stated(label, listed(old), listed(new))} for number, (old, new) in sides.items()}


BASES: dict[str, Basis | None] = {
    "maturity.element": Basis(
        harmless=("case_id", "struck_by_id"),
        details=("stress", "specified", "stated_period_h"),
        routine=("Recorded a striking",),
        new=None,
        describe=_describe_elements,
    ),
    "maturity.permit": None,  # It rests on the pour, and not the pour on it.
    "maturity.membergroup": Basis(details=("marks",), new=None),
    "maturity.draw": Basis(new=~Q(reason="")),  # Only a draw that is made again has one.
    "maturity.reboundtest": Basis(
        harmless=("conversion",), details=("size_measured", "size_approved", "remarks"), new=None
    ),
    "maturity.leave": Basis(harmless=("doubts", "element_name", "stage")),
    "maturity.sensor": Basis(
        details=("apparatus_id", "logger_id", "placed_at"),
        routine_if={"Took a probe out": Q(last_reading_at=None) | Q(last_reading_at__lte=F("taken_out_at"))},
        new=None,
    ),
    "maturity.batch": Basis(
        harmless=("origin", "name", "file_id", "read_as", "added_at", "new", "corrected", "digest", "token_id", "day"),
        routine=("Sealed a day's readings", "Set a pour's readings apart"),
        new=Q(corrected__gt=0),
        find=_batches,
        describe=_describe_batches,
    ),
    "maturity.apparatus": Basis(
        harmless=("earlier_certificates",),
        details=("certificate_file_id", "certificate", "calibrated_on", "calibration_due", "device", "channel"),
        new=None,
        find=_apparatus,
        shared=True,
    ),
    # A mix's first curve is new results. Any later one changes what the same readings give.
    "maturity.calibration": Basis(
        harmless=("validated_on",),
        routine=("Changed a draft calibration", "Chose a calibration's curve"),
        routine_if={"Approved a calibration": Q(~Exists(_EARLIER_CURVES))},
        new=None,
        find=_calibrations,
        shared=True,
    ),
    "maturity.validation": Basis(
        new=None, find=lambda pours: Validation.objects.filter(calibration__in=_calibrations(pours)), shared=True
    ),
}
