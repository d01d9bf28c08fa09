from django.db import models
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from cubes.models import Pour
from maturity.models.apparatus import Apparatus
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

    # Rises whenever its readings change.
    revision = models.PositiveIntegerField(default=0)
    reading_count = models.PositiveIntegerField(default=0)
    last_reading_at = models.DateTimeField(null=True, blank=True)
    last_celsius = models.FloatField(null=True, blank=True)

    unaudited = ("revision", "reading_count", "last_reading_at", "last_celsius")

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
    def instruments(self) -> list[Apparatus]:
        """All that must be in calibration for its readings to support a permit."""
        return [instrument for instrument in (self.apparatus, self.logger) if instrument]
