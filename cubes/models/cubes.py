from decimal import Decimal
from math import prod

from django.db import models
from django.db.models.functions import Upper
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from cubes.models.pours import LIVE
from cubes.models.samples import Sample
from cubes.rules.sides import sides_in
from cubes.rules.slips import density
from cubes.rules.strength import PLACES, from_load
from qcsite.core.figures import rounded
from qcsite.core.models import Project, Record, User


class CubeQuerySet(models.QuerySet["Cube"]):
    def marked(self, project: Project, *marks: str) -> "CubeQuerySet":
        """Marks are alike whatever their letter case."""
        wanted = [Upper(models.Value(mark)) for mark in marks]
        return self.alias(upper=Upper("mark")).filter(LIVE, project=project, upper__in=wanted)

    def awaited(self, project: Project) -> "CubeQuerySet":
        return self.filter(LIVE, project=project, status=Cube.Status.AWAITED)


class Cube(Record):
    class Purpose(models.TextChoices):
        """Fixed when the cube is made. Only compliance cubes are judged (10.3.4.1)."""

        COMPLIANCE = "compliance", _("Compliance")
        EARLY = "early", _("Early strength")
        STRIKING = "striking", _("Site-cured, for striking")
        TRANSFER = "transfer", _("Prestress transfer")
        CALIBRATION = "calibration", _("Maturity calibration")
        OTHER = "other", _("Other")

    class Status(models.TextChoices):
        AWAITED = "awaited", _("Awaited")
        TESTED = "tested", _("Tested")
        VOID = "void", _("Voided")
        LOST = "lost", _("Lost")
        DAMAGED = "damaged", _("Damaged")

    class Fracture(models.TextChoices):
        SATISFACTORY = "satisfactory", _("Satisfactory")
        TENSILE = "tensile", _("Unsatisfactory: tensile cracks")
        UNEVEN = "uneven", _("Unsatisfactory: uneven or other")

    # What a test gives, and a swap exchanges.
    RESULT = ("tested_on", "tested_time", "strength", "load", "mass", "fracture", "report_number", "remarks", "sides")

    project = models.ForeignKey(Project, models.PROTECT, related_name="+", db_index=False, verbose_name=_("project"))
    sample = models.ForeignKey(Sample, models.PROTECT, related_name="cubes", verbose_name=_("sample"))
    mark = models.CharField(_("mark"), max_length=150)
    purpose = models.CharField(_("purpose"), max_length=11, choices=Purpose)
    age = models.PositiveSmallIntegerField(_("age (days)"))  # As intended.
    due_on = models.DateField(_("due"))
    # A register gave only the result: this row stands for both cubes, and there is no pair check.
    is_pair_mean = models.BooleanField(_("mean of a pair"), default=False)
    withdrawn = models.BooleanField(_("withdrawn"), default=False)

    status = models.CharField(_("status"), max_length=7, choices=Status, default=Status.AWAITED)
    tested_on = models.DateField(_("date tested"), null=True, blank=True)
    tested_time = models.TimeField(_("time tested"), null=True, blank=True)
    strength = models.DecimalField(
        _("strength (MPa)"), max_digits=3 + PLACES, decimal_places=PLACES, null=True, blank=True
    )
    load = models.DecimalField(_("load (kN)"), max_digits=8, decimal_places=3, null=True, blank=True)
    mass = models.DecimalField(_("mass (g)"), max_digits=7, decimal_places=1, null=True, blank=True)
    sides = models.CharField(_("measured sides (mm)"), max_length=40, blank=True, default="")  # "100.2 x 100.1".
    fracture = models.CharField(_("fracture"), max_length=12, choices=Fracture, blank=True)
    report_number = models.CharField(_("laboratory report number"), max_length=100, blank=True)
    remarks = models.TextField(_("remarks"), blank=True)
    entered_at = models.DateTimeField(_("entered at"), null=True)
    entered_by = models.ForeignKey(
        User, models.PROTECT, null=True, related_name="+", db_index=False, verbose_name=_("entered by")
    )

    objects = CubeQuerySet.as_manager()

    class Meta:
        verbose_name = _("cube")
        constraints = [models.UniqueConstraint("project", Upper("mark"), condition=LIVE, name="one_cube_per_mark")]
        indexes = [models.Index(fields=["project", "status", "due_on"], condition=LIVE, name="cubes_due")]

    def __str__(self) -> str:
        return self.mark

    def get_absolute_url(self) -> str:
        return reverse("cube", args=[self.project_id, self.pk])

    @property
    def is_awaited(self) -> bool:
        return self.status == self.Status.AWAITED

    @property
    def is_tested(self) -> bool:
        return self.status == self.Status.TESTED

    @property
    def is_compliance(self) -> bool:
        return self.purpose == self.Purpose.COMPLIANCE

    @property
    def keeps_a_day(self) -> bool:
        """Cubes for striking or transfer are crushed when the site needs them."""
        return self.purpose not in (self.Purpose.STRIKING, self.Purpose.TRANSFER)

    @property
    def test_age(self) -> int:
        """An imported result may have no date, and then its stated age stands."""
        return self.age + (self.tested_on - self.due_on).days if self.tested_on else self.age

    @property
    def density(self) -> Decimal | None:
        if self.mass and len(sides := sides_in(self.sides)) == 3:
            return rounded(self.mass * 1_000_000 / prod(sides), 0)
        return density(self.mass, self.sample.cube_size) if self.mass else None

    @property
    def strength_is_from_load(self) -> bool:
        if self.load is None:
            return False
        return self.strength == from_load(self.load, self.sample.cube_size, sides_in(self.sides))
