"""The grades that the approved plans specify."""

from django.core.validators import MaxValueValidator, MinValueValidator
from django.db import models
from django.urls import reverse
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from cubes.models.building import Block, Floor
from cubes.models.pours import Pour
from qcsite.core.models import Project, Record


class ScheduleLine(Record):
    """One grade, for a range of floors and an element type. An empty end is open, and an empty type is any other."""

    project = models.ForeignKey(Project, models.PROTECT, related_name="schedule_lines", verbose_name=_("project"))
    block = models.ForeignKey(Block, models.PROTECT, related_name="schedule_lines", verbose_name=_("block"))
    lowest = models.ForeignKey(
        Floor, models.PROTECT, null=True, blank=True, related_name="+", verbose_name=_("from floor")
    )
    highest = models.ForeignKey(
        Floor, models.PROTECT, null=True, blank=True, related_name="+", verbose_name=_("to floor")
    )
    element_type = models.CharField(_("element type"), max_length=14, choices=Pour.Element, blank=True)
    grade = models.PositiveSmallIntegerField(
        _("specified grade (MPa)"), validators=[MinValueValidator(5), MaxValueValidator(150)]
    )
    drawing = models.CharField(_("drawing"), max_length=100, blank=True)
    withdrawn = models.BooleanField(_("withdrawn"), default=False)

    class Meta:
        verbose_name = _("line of the schedule of grades")

    def __str__(self) -> str:
        return f"{self.block} · {self.floor_range} · {self.elements} · C{self.grade}"

    def get_absolute_url(self) -> str:
        return reverse("blocks", args=[self.project_id])

    @property
    def elements(self) -> str:
        return self.get_element_type_display() or gettext("Every other element")

    @property
    def floor_range(self) -> str:
        names = {"lowest": self.lowest and self.lowest.name, "highest": self.highest and self.highest.name}
        if self.lowest and self.highest:
            return self.lowest.name if self.lowest == self.highest else gettext("%(lowest)s to %(highest)s") % names
        if self.lowest:
            return gettext("%(lowest)s and above") % names
        return gettext("Up to %(highest)s") % names if self.highest else gettext("All floors")

    def covers(self, floor: Floor) -> bool:
        above_lowest = self.lowest is None or self.lowest.position <= floor.position
        below_highest = self.highest is None or floor.position <= self.highest.position
        return floor.block_id == self.block_id and above_lowest and below_highest
