from datetime import date

from django.db import models
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from qcsite.core import clock
from qcsite.core.models import Project, Record, StoredFile


class Supplier(Record):
    project = models.ForeignKey(Project, models.PROTECT, related_name="suppliers", verbose_name=_("project"))
    name = models.CharField(_("name"), max_length=200)

    class Meta:
        verbose_name = _("supplier")
        ordering = ["name"]
        constraints = [models.UniqueConstraint(fields=["project", "name"], name="one_supplier_per_name")]

    def __str__(self) -> str:
        return self.name


class Certificate(Record):
    class Kind(models.TextChoices):
        QSPSC = "qspsc", _("QSPSC")
        EQUIVALENT = "equivalent", _("Equivalent product certification scheme")
        QUALITY_SYSTEM = "quality_system", _("Approved quality system only")

    supplier = models.ForeignKey(Supplier, models.PROTECT, related_name="certificates", verbose_name=_("supplier"))
    kind = models.CharField(_("kind"), max_length=14, choices=Kind, default=Kind.QSPSC)
    number = models.CharField(_("certificate number"), max_length=100)
    issuer = models.CharField(_("scheme or certifying body"), max_length=200, blank=True)
    valid_from = models.DateField(_("valid from"))
    valid_to = models.DateField(_("last valid day"), help_text=_("Bring it forward if the certificate is suspended."))
    file = models.ForeignKey(
        StoredFile, models.PROTECT, null=True, blank=True, related_name="+", verbose_name=_("copy of the certificate")
    )
    void = models.BooleanField(_("entered in error"), default=False)

    class Meta:
        verbose_name = _("supplier's certificate")
        ordering = ["-valid_to", "pk"]

    def __str__(self) -> str:
        return self.number

    def valid_on(self, day: date) -> bool:
        return not self.void and self.valid_from <= day <= self.valid_to

    @property
    def certifies(self) -> bool:
        return self.kind != self.Kind.QUALITY_SYSTEM

    @property
    def standing(self) -> tuple[str, str]:
        """Its state today, as a tone and a word."""
        if self.void:
            return "quiet", gettext("Void")
        if self.valid_on(clock.today()):
            return "good", gettext("Valid")
        return ("quiet", gettext("Expired")) if self.valid_to < clock.today() else ("info", gettext("Not yet valid"))
