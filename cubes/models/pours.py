from decimal import Decimal

from django.db import models
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from cubes.models.building import Floor, Zone
from cubes.models.mixes import Mix
from cubes.rules.deliveries import is_short_of_plan
from cubes.rules.pours import Placing
from qcsite.core.models import Project, Record

LIVE = models.Q(withdrawn=False)


class Pour(Record):
    class Element(models.TextChoices):
        SLAB = "slab", _("Slab")
        BEAM = "beam", _("Beam")
        WALL = "wall", _("Wall, other than a shear wall")
        STAIR = "stair", _("Stair")
        COLUMN = "column", _("Column")
        SHEAR_WALL = "shear_wall", _("Shear wall")
        TRANSFER = "transfer", _("Transfer structure")
        CANTILEVER = "cantilever", _("Cantilever over 3 m")
        MAST = "mast", _("Mast")
        PRESTRESSED = "prestressed", _("Prestressed element")
        CRITICAL = "critical", _("Other critical element")
        RAFT = "raft", _("Solid raft")
        PILE_CAP = "pile_cap", _("Pile cap or caisson cap")
        MASS_WALL = "mass_wall", _("Mass concrete retaining wall")
        OTHER = "other", _("Other structural concrete")
        NON_STRUCTURAL = "non_structural", _("Blinding or other non-structural concrete")

    project = models.ForeignKey(Project, models.PROTECT, related_name="pours", verbose_name=_("project"))
    mix = models.ForeignKey(Mix, models.PROTECT, related_name="pours", verbose_name=_("mix"))
    mix_revision = models.PositiveIntegerField(_("mix revision"), default=1)
    reference = models.CharField(_("pour reference"), max_length=100, blank=True)
    cast_on = models.DateField(_("date cast"))
    started_at = models.DateTimeField(_("start of placing"), null=True, blank=True)
    ended_at = models.DateTimeField(_("end of placing"), null=True, blank=True)
    location = models.CharField(_("location"), max_length=300)
    floor = models.ForeignKey(
        Floor, models.PROTECT, null=True, blank=True, related_name="pours", verbose_name=_("floor")
    )
    zone = models.ForeignKey(Zone, models.PROTECT, null=True, blank=True, related_name="pours", verbose_name=_("zone"))
    # Only what was given by hand. `cubes.pours.grades` weighs it with the schedule's.
    specified_grade = models.PositiveSmallIntegerField(_("specified grade (MPa)"), null=True, blank=True)
    # Empty where an imported register does not say.
    element_type = models.CharField(_("element type"), max_length=14, choices=Element, blank=True)
    volume = models.DecimalField(_("volume (m³)"), max_digits=8, decimal_places=2, null=True, blank=True)
    batches = models.PositiveIntegerField(_("batches"), null=True, blank=True)
    planned_volume = models.DecimalField(
        _("planned volume (m³)"), max_digits=8, decimal_places=2, null=True, blank=True
    )
    blended_load = models.BooleanField(_("a load may have had pfa or ggbs"), default=False)  # Of another mix.
    stop_reason = models.TextField(_("reason for concreting during a stop"), blank=True)
    withdrawn = models.BooleanField(_("withdrawn"), default=False)  # Logged in error: kept, but in no judgement.

    class Meta:
        verbose_name = _("pour")
        indexes = [
            models.Index(fields=["project", "cast_on"], condition=LIVE, name="pours_by_day"),
            models.Index(fields=["mix", "cast_on"], name="pours_of_mix"),
        ]

    def __str__(self) -> str:
        return self.location or self.reference or self.cast_on.isoformat()

    def get_absolute_url(self) -> str:
        return reverse("pour", args=[self.project_id, self.pk])

    @property
    def placing(self) -> Placing:
        return Placing(self.cast_on, self.started_at, self.ended_at)

    @property
    def is_short_of_its_plan(self) -> bool:
        return is_short_of_plan(self.volume, self.planned_volume)

    @property
    def volume_to_sample(self) -> Decimal | None:
        """Policy: while trucks may be missing from the record, Table 10.1 is applied to the plan."""
        return self.planned_volume if self.is_short_of_its_plan else self.volume
