from django.db import models
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from cubes.checks.couplers import TENSILE_STRENGTHS, coupler
from cubes.checks.working import Check, Verdict
from cubes.models.cases import Case
from qcsite.core.models import Project, Record


class CouplerTest(Record):
    """One tested assembly of a type 1 mechanical coupler (3.2.8.3)."""

    project = models.ForeignKey(Project, models.PROTECT, related_name="coupler_tests", verbose_name=_("project"))
    mark = models.CharField(_("specimen mark"), max_length=100)
    tested_on = models.DateField(_("tested on"))
    product = models.CharField(_("make and model"), max_length=200)
    batch = models.CharField(_("batch, and where it is used"), max_length=300, blank=True)
    diameter = models.PositiveSmallIntegerField(_("bar diameter (mm)"), null=True, blank=True)
    grade = models.CharField(
        _("bar grade"), max_length=4, choices=[(grade, grade) for grade in TENSILE_STRENGTHS], default="500B"
    )
    length = models.DecimalField(_("coupler length (mm)"), max_digits=5, decimal_places=1)
    elongation = models.DecimalField(
        _("permanent elongation (mm)"),
        max_digits=6,
        decimal_places=4,
        help_text=_("After loading to 0.6 fy, by ISO 15835-2 clause 5.4 without 5.4.4."),
    )
    tensile_strength = models.DecimalField(_("tensile strength (MPa)"), max_digits=6, decimal_places=2)
    report_number = models.CharField(_("laboratory report number"), max_length=100, blank=True)
    verdict = models.CharField(_("verdict"), max_length=13)
    case = models.ForeignKey(Case, models.PROTECT, null=True, related_name="+", verbose_name=_("case"))
    void_reason = models.TextField(_("reason for voiding"), blank=True)

    class Meta:
        verbose_name = _("coupler test")

    def __str__(self) -> str:
        return self.mark

    def get_absolute_url(self) -> str:
        return reverse("coupler", args=[self.project_id, self.pk])

    @property
    def checks(self) -> list[Check]:
        return coupler(
            grade=self.grade, length=self.length, elongation=self.elongation, tensile_strength=self.tensile_strength
        )

    @property
    def standing(self) -> tuple[str, str]:
        verdict = Verdict(self.verdict)
        return ("quiet", str(_("Void"))) if self.void_reason else (verdict.tone, verdict.label)
