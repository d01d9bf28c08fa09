"""What a laboratory's certificate says of a cube, and on which page."""

from django.db import models
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from cubes.models.cubes import Cube
from cubes.models.submissions import LabCertificate
from cubes.rules.strength import PLACES
from qcsite.core.models import Project, Record


class CertificateLine(Record):
    """A cube's latest line governs. Its result is certified only while it equals that line's, whatever befalls it."""

    class Reading(models.TextChoices):
        TEXT = "text", _("Read from the PDF's text")
        SCAN = "scan", _("Read from a scan, and borne out by its load")
        CONFIRMED = "confirmed", _("Read from a scan, and confirmed against the picture")

    project = models.ForeignKey(Project, models.PROTECT, related_name="+", verbose_name=_("project"))
    cube = models.ForeignKey(Cube, models.PROTECT, related_name="certificate_lines", verbose_name=_("cube"))
    certificate = models.ForeignKey(
        LabCertificate, models.PROTECT, related_name="lines", verbose_name=_("laboratory certificate")
    )
    page = models.PositiveSmallIntegerField(_("page"))  # Of the file.
    strength = models.DecimalField(_("strength (MPa)"), max_digits=3 + PLACES, decimal_places=PLACES)
    tested_on = models.DateField(_("date tested"), null=True, blank=True)
    reading = models.CharField(_("how it was read"), max_length=9, choices=Reading, default=Reading.TEXT)
    amended = models.BooleanField(_("from an amended report"), default=False)
    # As the certificate states them, if it does.
    laboratory = models.CharField(_("laboratory"), max_length=200, blank=True)
    accreditation = models.CharField(_("accreditation number"), max_length=50, blank=True)
    withdrawn = models.BooleanField(_("withdrawn"), default=False)

    class Meta:
        verbose_name = _("line of a certificate")

    def __str__(self) -> str:
        return f"{self.certificate.report_number}: {self.cube.mark}"

    def get_absolute_url(self) -> str:
        return f"{reverse('lab-certificate-page', args=[self.project_id, self.certificate_id])}?page={self.page}"
