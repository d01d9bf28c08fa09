from django.db import models
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from cubes.models.building import Floor, Zone
from cubes.models.mixes import Mix
from cubes.models.pours import Pour
from cubes.rules.sampling import samples_needed
from qcsite.core.models import Project, Record


class PlanQuerySet(models.QuerySet["PourPlan"]):
    def waiting(self) -> "PlanQuerySet":
        return self.filter(cancelled=False, pour=None)


class PourPlan(Record):
    """A pour to come. It has a table of its own and no samples, so that nothing can count it as concrete."""

    # What its pour takes from it.
    PLACE = ("location", "floor", "zone", "element_type", "specified_grade", "reference")

    project = models.ForeignKey(Project, models.PROTECT, related_name="plans", verbose_name=_("project"))
    mix = models.ForeignKey(Mix, models.PROTECT, related_name="plans", verbose_name=_("mix"))
    planned_on = models.DateField(_("day planned"))
    volume = models.DecimalField(_("planned volume (m³)"), max_digits=8, decimal_places=2)
    location = models.CharField(_("location"), max_length=300)
    floor = models.ForeignKey(Floor, models.PROTECT, null=True, related_name="plans", verbose_name=_("floor"))
    zone = models.ForeignKey(Zone, models.PROTECT, null=True, related_name="plans", verbose_name=_("zone"))
    element_type = models.CharField(_("element type"), max_length=14, choices=Pour.Element)
    specified_grade = models.PositiveSmallIntegerField(_("specified grade (MPa)"), null=True)
    reference = models.CharField(_("pour reference"), max_length=100, blank=True)
    # The first of the plans that are cast together. It has none itself.
    cast_with = models.ForeignKey("self", models.PROTECT, null=True, related_name="+", verbose_name=_("cast with"))
    repeats = models.ForeignKey(Pour, models.PROTECT, null=True, related_name="repeats", verbose_name=_("repeat of"))

    # For each sample, its cubes' [mark, purpose, age]. No other cube is offered these marks.
    labels = models.JSONField(_("labels"), default=list)
    spoilt_marks = models.JSONField(_("marks of spoilt labels"), default=list)

    pour = models.OneToOneField(Pour, models.PROTECT, null=True, related_name="plan", verbose_name=_("pour"))
    cancelled = models.BooleanField(_("cancelled"), default=False)

    objects = PlanQuerySet.as_manager()

    class Meta:
        verbose_name = _("planned pour")
        indexes = [models.Index(fields=["project", "planned_on"], name="plans_by_day")]

    def __str__(self) -> str:
        return self.location

    def get_absolute_url(self) -> str:
        return reverse("plan", args=[self.project_id, self.pk])

    @property
    def is_waiting(self) -> bool:
        return not self.cancelled and self.pour_id is None

    @property
    def samples_needed(self) -> int:
        return samples_needed(self.element_type, self.volume, None) or 0

    @property
    def marks(self) -> list[str]:
        return [mark for cubes in self.labels for mark, _purpose, _age in cubes]
