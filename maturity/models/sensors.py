from datetime import datetime, time, timedelta

from django.db import models
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from cubes.models import Pour
from maturity.models.apparatus import Apparatus
from maturity.rules.history import LATEST_H
from qcsite.core.clock import HONG_KONG
from qcsite.core.models import Record, User


class Sensor(Record):
    """A place in a pour, or in the air beside it, whose temperature is followed."""

    pour = models.ForeignKey(Pour, models.PROTECT, related_name="sensors", verbose_name=_("pour"))
    name = models.CharField(_("name or position"), max_length=100)
    ambient = models.BooleanField(
        _("ambient"), default=False, help_text=_("It is in the air, and never counts toward striking.")
    )
    apparatus = models.ForeignKey(
        Apparatus, models.PROTECT, null=True, blank=True, related_name="sensors", verbose_name=_("apparatus")
    )
    logger = models.ForeignKey(
        Apparatus,
        models.PROTECT,
        null=True,
        blank=True,
        related_name="logged_sensors",
        verbose_name=_("logger, if separate"),
    )
    set_aside_reason = models.TextField(_("reason for setting aside"), blank=True)
    set_aside_by = models.ForeignKey(
        User, models.PROTECT, null=True, blank=True, related_name="+", verbose_name=_("set aside by")
    )
    set_aside_at = models.DateTimeField(_("set aside at"), null=True, blank=True)
    # Its spell. Readings before the first, or after the second, belong to another pour and are not counted.
    placed_at = models.DateTimeField(_("probe put in at"), null=True, blank=True)
    taken_out_at = models.DateTimeField(_("probe taken out at"), null=True, blank=True)

    # Rises whenever its readings or its spell change.
    revision = models.PositiveIntegerField(default=0)
    reading_count = models.PositiveIntegerField(default=0)
    last_reading_at = models.DateTimeField(null=True, blank=True)
    last_celsius = models.FloatField(null=True, blank=True)
    # The pour's times when its log was last compared with other pours'.
    compared_for = models.CharField(max_length=60, blank=True, default="")
    # It has live readings that nobody has yet been told the outcome of.
    unannounced = models.BooleanField(default=False)
    # Its corrected strength on day 7, with all that it was worked out from.
    day_7 = models.JSONField(default=dict, blank=True)

    unaudited = ("revision", "reading_count", "last_reading_at", "last_celsius", "compared_for", "unannounced", "day_7")

    class Meta:
        verbose_name = _("sensor")
        ordering = ["pk"]
        constraints = [models.UniqueConstraint(fields=["pour", "name"], name="one_sensor_name_per_pour")]

    def __str__(self) -> str:
        return self.name

    def get_absolute_url(self) -> str:
        return reverse("sensor", args=[self.pour.project_id, self.pk])

    @property
    def is_set_aside(self) -> bool:
        return self.set_aside_at is not None

    @property
    def spell_start(self) -> datetime:
        start = self.pour.started_at or self.pour.ended_at or self._casting_day
        return max(start, self.placed_at or start)

    @property
    def spell_end(self) -> datetime:
        end = (self.pour.ended_at or self._casting_day + timedelta(days=1)) + timedelta(hours=LATEST_H)
        return min(end, self.taken_out_at or end)

    @property
    def came_late(self) -> bool:
        return self.placed_at is not None and self.placed_at > (self.pour.ended_at or self._casting_day)

    def lay_there_at(self, moment: datetime) -> bool:
        """From the start of the casting day, as the times of placing may yet be corrected."""
        return self._casting_day <= moment <= self.spell_end and not (self.placed_at and moment < self.placed_at)

    @property
    def _casting_day(self) -> datetime:
        return datetime.combine(self.pour.cast_on, time.min, HONG_KONG)

    @property
    def instruments(self) -> list[Apparatus]:
        """All that must be in calibration for its readings to support a permit."""
        return [instrument for instrument in (self.apparatus, self.logger) if instrument]
