from datetime import date

from django.db import models
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from qcsite.core.models import Project, Record, StoredFile


class Apparatus(Record):
    """A logger, a probe or a rebound hammer, with its calibration (11.7.5.4(b))."""

    class Kind(models.TextChoices):
        SENSOR = "sensor", _("Sensor, or logger with its own sensor")
        LOGGER = "logger", _("Logger")
        HAMMER = "hammer", _("Rebound hammer")

    project = models.ForeignKey(Project, models.PROTECT, related_name="apparatus", verbose_name=_("project"))
    kind = models.CharField(_("kind"), max_length=6, choices=Kind, default=Kind.SENSOR)
    name = models.CharField(_("make and model"), max_length=100)
    serial_number = models.CharField(_("serial number"), max_length=60)
    certificate = models.CharField(_("certificate number"), max_length=100)
    certificate_file = models.ForeignKey(
        StoredFile, models.PROTECT, null=True, blank=True, related_name="+", verbose_name=_("copy of the certificate")
    )
    # Empty for a probe that was registered from its messages, until its certificate is entered.
    calibrated_on = models.DateField(_("calibrated on"), null=True)
    calibration_due = models.DateField(_("calibration due"), null=True)
    # Each is [number, first day, last day, file's key]: a new certificate neither ends nor extends an old one.
    earlier_certificates = models.JSONField(_("earlier certificates"), default=list, blank=True)

    device = models.CharField(
        _("device EUI"), max_length=64, blank=True, default="", help_text=_("For a probe that reports by itself.")
    )
    channel = models.CharField(
        _("channel"), max_length=64, blank=True, default="", help_text=_("As the device names it: temperature_chn1.")
    )

    # A hammer's. Each row is [rebound number, MPa], as text, rising.
    conversion = models.JSONField(_("conversion table"), default=list, blank=True)
    anvil_low = models.PositiveSmallIntegerField(_("lowest reading allowed on the anvil"), null=True, blank=True)
    anvil_high = models.PositiveSmallIntegerField(_("highest reading allowed on the anvil"), null=True, blank=True)

    class Meta:
        verbose_name = _("apparatus")
        ordering = ["serial_number", "pk"]
        constraints = [models.UniqueConstraint(fields=["project", "serial_number"], name="one_serial_per_project")]

    def __str__(self) -> str:
        return f"{self.serial_number} ({self.name})"

    def get_absolute_url(self) -> str:
        return reverse("apparatus-item", args=[self.project_id, self.pk])

    @property
    def is_hammer(self) -> bool:
        return self.kind == self.Kind.HAMMER

    @property
    def is_probe(self) -> bool:
        """It measures in one place. A logger's leads can run to several pours."""
        return self.kind == self.Kind.SENSOR or bool(self.device)

    @property
    def certificates(self) -> list[tuple[str, date, date, int | None]]:
        """Newest first."""
        earlier = [
            (number, date.fromisoformat(first), date.fromisoformat(last), file_id)
            for number, first, last, file_id in reversed(self.earlier_certificates)
        ]
        if not (self.calibrated_on and self.calibration_due):
            return earlier
        return [(self.certificate, self.calibrated_on, self.calibration_due, self.certificate_file_id), *earlier]

    def in_calibration_on(self, day: date) -> bool:
        return any(first <= day <= last for _number, first, last, _file in self.certificates)
