"""The Department's approvals of plans, the pours under each, and the conditions that they impose (PNAP APP-13)."""

from django.core.validators import MaxValueValidator, MinValueValidator
from django.db import models
from django.urls import reverse
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from cubes.models.building import Floor
from cubes.models.pours import Pour
from qcsite.core.models import Project, Record


class Approval(Record):
    project = models.ForeignKey(Project, models.PROTECT, related_name="approvals", verbose_name=_("project"))
    name = models.CharField(_("name"), max_length=100, help_text=_("Such as Foundation or Superstructure."))
    reference = models.CharField(_("reference of the approval letter"), max_length=100)
    approved_on = models.DateField(_("date of approval"))
    days_allowed = models.PositiveSmallIntegerField(
        _("days allowed after testing"),
        null=True,
        blank=True,
        validators=[MinValueValidator(1), MaxValueValidator(730)],
        help_text=_("For submitting cube results, as the letter says. Leave it empty if the letter sets no time."),
    )
    appendix = models.CharField(_("appendix that calls for cube tests"), max_length=100, blank=True)
    wording = models.TextField(
        _("wording for the statement"),
        blank=True,
        help_text=_("Anything that the letter requires the RSE to state. It is printed as typed, and is not checked."),
    )
    takes_the_rest = models.BooleanField(_("it covers every pour that no other approval does"), default=False)
    withdrawn = models.BooleanField(_("withdrawn"), default=False)

    class Meta:
        verbose_name = _("approval of plans")
        ordering = ["approved_on", "pk"]

    def __str__(self) -> str:
        return self.name

    def get_absolute_url(self) -> str:
        return f"{reverse('approvals', args=[self.project_id])}#approval-{self.pk}"


class ApprovedFloors(Record):
    """The floors of one block that an approval covers."""

    approval = models.ForeignKey(Approval, models.PROTECT, related_name="floors", verbose_name=_("approval of plans"))
    lowest = models.ForeignKey(Floor, models.PROTECT, related_name="+", verbose_name=_("from floor"))
    highest = models.ForeignKey(Floor, models.PROTECT, null=True, related_name="+", verbose_name=_("to floor"))

    class Meta:
        verbose_name = _("floors of an approval")
        ordering = ["pk"]

    def __str__(self) -> str:
        if self.highest:
            return gettext("%(lowest)s to %(highest)s") % {"lowest": self.lowest, "highest": self.highest.name}
        return gettext("%(lowest)s and above") % {"lowest": self.lowest}

    def covers(self, floor: Floor) -> bool:
        under_top = self.highest is None or floor.position <= self.highest.position
        return floor.block_id == self.lowest.block_id and self.lowest.position <= floor.position and under_top


class PourApproval(Record):
    """A pour put under an approval by hand, whatever its place."""

    pour = models.OneToOneField(Pour, models.PROTECT, related_name="by_hand", verbose_name=_("pour"))
    approval = models.ForeignKey(Approval, models.PROTECT, related_name="+", verbose_name=_("approval of plans"))

    class Meta:
        verbose_name = _("approval of a pour")

    def __str__(self) -> str:
        return str(self.pour)


class Condition(Record):
    """A row that a person adds to the half-yearly table."""

    class Kind(models.TextChoices):
        OTHER = "other", _("Another condition")
        REBOUND = "rebound", _("Rebound hammer tests")
        COUPLERS = "couplers", _("Coupler tests")

    project = models.ForeignKey(Project, models.PROTECT, related_name="conditions", verbose_name=_("project"))
    approval = models.ForeignKey(Approval, models.PROTECT, related_name="+", verbose_name=_("approval of plans"))
    kind = models.CharField(_("kind"), max_length=8, choices=Kind, default=Kind.OTHER)
    text = models.CharField(_("imposed condition"), max_length=300, blank=True)
    letter = models.CharField(_("letter or appendix"), max_length=100, blank=True)
    submitted_on = models.DateField(
        _("date of submission"), null=True, blank=True, help_text=_("Leave it empty while it is outstanding.")
    )
    remarks = models.CharField(_("remarks"), max_length=300, blank=True)

    class Meta:
        verbose_name = _("row of the half-yearly table")
        ordering = ["pk"]

    def __str__(self) -> str:
        return self.text or self.get_kind_display()
