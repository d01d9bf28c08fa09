"""Readings are kept twice, both packed: as each batch brought them, and as they now stand, a row for each day.

A pour can have a million of them, so a row for each would slow every page. The batches are the record;
the days can always be made again from them, which is how a batch is withdrawn.
"""

import struct
from collections.abc import Iterable
from datetime import datetime
from typing import TYPE_CHECKING, Any

from django.db import models
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from cubes.models import Pour
from maturity.models.sensors import Sensor
from qcsite.core.clock import HONG_KONG
from qcsite.core.models import Project, Record, StoredFile, User

if TYPE_CHECKING:
    from numpy.typing import NDArray

# °C by whole seconds since 1970.
Temperatures = dict[int, float]

DAY = 86_400
READING_BYTES = 16


def pack(temperatures: Temperatures) -> bytes:
    seconds = sorted(temperatures)
    return struct.pack(f"<{len(seconds)}q{len(seconds)}d", *seconds, *(temperatures[second] for second in seconds))


def unpack(blocks: Iterable[bytes | memoryview]) -> Temperatures:
    """A later block's value replaces an earlier one's."""
    temperatures: Temperatures = {}
    for block in blocks:
        count = len(block) // READING_BYTES
        numbers = struct.unpack(f"<{count}q{count}d", block)
        temperatures.update(zip(numbers[:count], numbers[count:], strict=True))
    return temperatures


def unpack_columns(blocks: Iterable[bytes | memoryview]) -> tuple["NDArray[Any]", "NDArray[Any]"]:
    import numpy as np

    seconds, celsius = np.hstack([np.frombuffer(block, "<i8").reshape(2, -1) for block in (b"", *blocks)])
    return seconds, celsius.view("<f8")


def moment_of(second: int) -> datetime:
    return datetime.fromtimestamp(second, HONG_KONG)


class Token(Record):
    """Lets a gateway send readings to one project. Only its hash is kept."""

    project = models.ForeignKey(Project, models.PROTECT, related_name="+", verbose_name=_("project"))
    name = models.CharField(_("gateway's name"), max_length=100)
    secret_hash = models.CharField(max_length=64, unique=True)
    ending = models.CharField(_("ends in"), max_length=4)
    made_at = models.DateTimeField(_("made at"))
    revoked_at = models.DateTimeField(_("revoked at"), null=True, blank=True)
    last_used_at = models.DateTimeField(_("last used"), null=True, blank=True)
    requests_that_minute = models.PositiveIntegerField(default=0)

    unaudited = ("secret_hash", "last_used_at", "requests_that_minute")

    class Meta:
        verbose_name = _("gateway token")

    def __str__(self) -> str:
        return self.name


class Batch(Record):
    """Readings that came in together: a logger's file, a gateway's request or its day, or a form."""

    class Origin(models.TextChoices):
        FILE = "file", _("Logger file")
        GATEWAY = "gateway", _("Gateway")
        TYPED = "typed", _("Typed in")

    project = models.ForeignKey(Project, models.PROTECT, related_name="+", verbose_name=_("project"))
    origin = models.CharField(_("source"), max_length=7, choices=Origin)
    name = models.CharField(_("name"), max_length=255, blank=True)
    file = models.ForeignKey(StoredFile, models.PROTECT, null=True, related_name="+", verbose_name=_("file"))
    # The choices that a file was read with, which are offered again for the pour's next one.
    read_as = models.JSONField(_("how the file was read"), default=dict)
    added_at = models.DateTimeField(_("added at"))
    added_by = models.ForeignKey(User, models.PROTECT, null=True, related_name="+", verbose_name=_("added by"))
    new = models.PositiveIntegerField(_("new readings"))
    corrected = models.PositiveIntegerField(_("corrected readings"))
    reason = models.TextField(_("reason for the corrections"), blank=True)
    digest = models.CharField(_("SHA-256 of the readings"), max_length=64)
    withdrawn_at = models.DateTimeField(_("withdrawn at"), null=True)
    withdrawn_reason = models.TextField(_("reason for withdrawal"), blank=True)

    # A gateway's live readings of one day are one batch. It has no `digest` until the day is over and it is sealed.
    token = models.ForeignKey(Token, models.PROTECT, null=True, related_name="+", verbose_name=_("gateway token"))
    day = models.DateField(_("day of the readings"), null=True)
    running_digest = models.CharField(max_length=64, blank=True, default="")

    unaudited = ("running_digest",)

    class Meta:
        verbose_name = _("batch of readings")

    def __str__(self) -> str:
        if self.day:
            return f"{self.name}, {self.day.isoformat()}"
        return self.name or str(self.get_origin_display())

    def get_absolute_url(self) -> str:
        return reverse("readings-batch", args=[self.project_id, self.pk])

    @property
    def is_open(self) -> bool:
        return not self.digest


class BatchPart(models.Model):
    """All that a batch says of one sensor, with what was already there: it stands even if an earlier batch goes."""

    batch = models.ForeignKey(Batch, models.PROTECT, related_name="parts")
    sensor = models.ForeignKey(Sensor, models.PROTECT, related_name="parts")
    count = models.PositiveIntegerField()
    first_at = models.DateTimeField()
    last_at = models.DateTimeField()
    packed = models.BinaryField()
    # The values that its corrections replaced.
    replaced = models.BinaryField(default=b"")


class ReadingDay(models.Model):
    sensor = models.ForeignKey(Sensor, models.PROTECT, related_name="days")
    day = models.IntegerField()  # Since 1970, in UTC.
    packed = models.BinaryField()

    class Meta:
        constraints = [models.UniqueConstraint(fields=["sensor", "day"], name="one_block_per_sensor_day")]


class HeardDevice(models.Model):
    """A device's last message, whether or not it is on the register. It is no evidence, and is on no trail."""

    project = models.ForeignKey(Project, models.CASCADE, related_name="+")
    device = models.CharField(max_length=64)
    name = models.CharField(max_length=100, blank=True)
    heard_at = models.DateTimeField()
    channels = models.JSONField(default=dict)  # °C by channel, or None for an absent probe.
    battery = models.CharField(max_length=20, blank=True)

    class Meta:
        constraints = [models.UniqueConstraint(fields=["project", "device"], name="one_row_per_device")]


class LogDraft(models.Model):
    """A logger's file between its upload and its confirmation."""

    pour = models.ForeignKey(Pour, models.CASCADE, related_name="+")
    user = models.ForeignKey(User, models.CASCADE, related_name="+")
    name = models.CharField(max_length=255)
    content = models.BinaryField()
    uploaded_at = models.DateTimeField()


class LogFormat(models.Model):
    """What a person said that the columns hold, for the next file with the same headings."""

    project = models.ForeignKey(Project, models.CASCADE, related_name="+")
    signature = models.CharField(max_length=16)
    roles = models.JSONField()

    class Meta:
        constraints = [models.UniqueConstraint(fields=["project", "signature"], name="one_format_per_signature")]


def temperatures_of(sensor: Sensor, first: int | None = None, last: int | None = None) -> Temperatures:
    """All that it holds, in its spell or not, oldest first. Given a span in seconds, only the days that it touches."""
    days = sensor.days.order_by("day")
    if first is not None and last is not None:
        days = days.filter(day__range=(first // DAY, last // DAY))
    return unpack(days.values_list("packed", flat=True))


def columns_of(sensor: Sensor) -> tuple["NDArray[Any]", "NDArray[Any]"]:
    """The seconds and the °C of its own spell, oldest first: the quickest way to a whole log."""
    seconds, celsius = unpack_columns(sensor.days.order_by("day").values_list("packed", flat=True))
    first = seconds.searchsorted(sensor.placed_at.timestamp()) if sensor.placed_at else 0
    stop = seconds.searchsorted(sensor.taken_out_at.timestamp(), "right") if sensor.taken_out_at else None
    return seconds[first:stop], celsius[first:stop]


def spell_of(sensor: Sensor) -> Temperatures:
    """The readings of its own spell, oldest first."""
    return dict(zip(*(column.tolist() for column in columns_of(sensor)), strict=True))


def readings_of(sensor: Sensor) -> list[tuple[datetime, float]]:
    return [(moment_of(second), celsius) for second, celsius in spell_of(sensor).items()]


def replayed(sensor: Sensor) -> Temperatures:
    """What the batches that still stand add up to."""
    return unpack(sensor.parts.filter(batch__withdrawn_at=None).order_by("batch_id").values_list("packed", flat=True))
