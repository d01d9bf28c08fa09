from datetime import date

from django.db import models
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from qcsite.core.models import Project, Record, StoredFile


class Apparatus(Record):
    """A logger or a probe, with its calibration (11.7.5.4(b))."""

    class Kind(models.TextChoices):
        SENSOR = "sensor", _("Sensor, or logger with its own sensor")
        LOGGER = "logger", _("Logger")

    project = models.ForeignKey(Project, models.PROTECT, related_name="apparatus", verbose_name=_("project"))
    kind = models.CharField(_("kind"), max_length=6, choices=Kind, default=Kind.SENSOR)
    name = models.CharField(_("make and model"), max_length=100)
    serial_number = models.CharField(_("serial number"), max_length=60)
    certificate = models.CharField(_("certificate number"), max_length=100)
    certificate_file = models.ForeignKey(
        StoredFile, models.PROTECT, null=True, blank=True, related_name="+", verbose_name=_("copy of the certificate")
    )
    calibrated_on = models.DateField(_("calibrated on"))
    calibration_due = models.DateField(_("calibration due"))
    # Each is [number, first day, last day, file's key]: a new certificate neither ends nor extends an old one.
    earlier_certificates = models.JSONField(_("earlier certificates"), default=list, blank=True)

    class Meta:
        verbose_name = _("apparatus")
        ordering = ["serial_number", "pk"]
        constraints = [models.UniqueConstraint(fields=["project", "serial_number"], name="one_serial_per_project")]

    def __str__(self) -> str:
        return f"{self.serial_number} ({self.name})"

    def get_absolute_url(self) -> str:
        return reverse("apparatus-item", args=[self.project_id, self.pk])

    @property
    def certificates(self) -> list[tuple[str, date, date, int | None]]:
        """Newest first."""
        earlier = [
            (number, date.fromisoformat(first), date.fromisoformat(last), file_id)
            for number, first, last, file_id in reversed(self.earlier_certificates)
        ]
        return [(self.certificate, self.calibrated_on, self.calibration_due, self.certificate_file_id), *earlier]

    def in_calibration_on(self, day: date) -> bool:
        return any(first <= day <= last for _number, first, last, _file in self.certificates)
