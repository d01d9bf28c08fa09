from datetime import date

from django.core.validators import MaxValueValidator, MinValueValidator
from django.db import models
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from cubes.models.suppliers import Supplier
from cubes.rules.deliveries import LARGEST_SLUMP, WARMEST
from cubes.rules.limits import CUBE_SIZES, cube_size_for
from qcsite.core.models import Project, Record

CUBE_SIZE_CHOICES = [(size, f"{size} mm") for size in CUBE_SIZES]


class Mix(Record):
    class Binder(models.TextChoices):
        PORTLAND = "portland", _("Portland cement only")
        PFA = "pfa", _("With pfa")
        GGBS = "ggbs", _("With ggbs")
        UNSTATED = "unstated", _("Not stated")  # An imported register does not say.

    # A change to any of these is a new revision, which makes the mix's calibrations stale.
    MAKE_UP = ("grade", "largest_aggregate", "binder", "supplier_id", "plant", "proportions")

    project = models.ForeignKey(Project, models.PROTECT, related_name="mixes", verbose_name=_("project"))
    code = models.CharField(_("mix ID"), max_length=100)
    grade = models.PositiveSmallIntegerField(
        _("grade (MPa)"), validators=[MinValueValidator(5), MaxValueValidator(150)]
    )
    largest_aggregate = models.PositiveSmallIntegerField(
        _("largest aggregate (mm)"), default=20, validators=[MinValueValidator(2), MaxValueValidator(150)]
    )
    cube_size = models.PositiveSmallIntegerField(_("cube size"), choices=CUBE_SIZE_CHOICES, default=100)
    binder = models.CharField(_("binder"), max_length=8, choices=Binder, default=Binder.UNSTATED)
    supplier = models.ForeignKey(
        Supplier, models.PROTECT, null=True, blank=True, related_name="mixes", verbose_name=_("supplier")
    )
    plant = models.CharField(_("plant"), max_length=200, blank=True)
    proportions = models.TextField(
        _("materials and proportions"), blank=True, help_text=_("Or the reference of the approved mix design.")
    )
    revision = models.PositiveIntegerField(_("revision"), default=1)
    # A supplier's key or None for each earlier revision, as clause 11.7.1 goes by who supplied the pour.
    earlier_suppliers = models.JSONField(_("suppliers of earlier revisions"), default=list, blank=True)
    revised_on = models.JSONField(_("days of its revisions"), default=list, blank=True)
    early_age = models.PositiveSmallIntegerField(
        _("age of early cubes (days)"), default=7, validators=[MinValueValidator(1), MaxValueValidator(23)]
    )
    early_cubes = models.PositiveSmallIntegerField(
        _("early cubes in the usual set"),
        default=2,
        validators=[MaxValueValidator(6)],
        help_text=_("Made with each sample, beside its two 28-day cubes."),
    )
    other_ages = models.JSONField(_("other ages in the usual set (days)"), default=list, blank=True)  # A pair at each.
    target_slump = models.PositiveSmallIntegerField(
        _("target slump or flow (mm)"), null=True, blank=True, validators=[MaxValueValidator(LARGEST_SLUMP)]
    )
    slump_tolerance = models.PositiveSmallIntegerField(
        _("tolerance on it (± mm)"), null=True, blank=True, validators=[MaxValueValidator(LARGEST_SLUMP)]
    )
    warmest = models.PositiveSmallIntegerField(
        _("placing temperature shown to be harmless (°C)"),
        null=True,
        blank=True,
        validators=[MinValueValidator(WARMEST), MaxValueValidator(50)],
    )

    class Meta:
        verbose_name = _("mix")
        ordering = ["grade", "code"]
        constraints = [models.UniqueConstraint(fields=["project", "code", "grade"], name="one_mix_per_code")]

    def __str__(self) -> str:
        return self.code

    def get_absolute_url(self) -> str:
        return reverse("mix", args=[self.project_id, self.pk])

    def revision_on(self, cast: date) -> int:
        """The make-up of concrete cast that day, however late its pour is logged."""
        return 1 + len([day for day in self.revised_on if day <= cast.isoformat()])

    @property
    def proper_cube_size(self) -> int:
        return cube_size_for(self.largest_aggregate)
