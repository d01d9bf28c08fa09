"""Cores, and the decision on each pour that a case touches."""

from decimal import Decimal

from django.db import models
from django.utils.translation import gettext_lazy as _
from django.utils.translation import gettext_noop

from cubes.models.cases import Case
from cubes.models.pours import Pour
from cubes.rules.cores import EACH_PERCENT, MEAN_PERCENT, Assessment
from qcsite.core.figures import figure, plain
from qcsite.core.models import Project, Record, User
from qcsite.core.words import Phrase, phrase

ONE_CORE = gettext_noop("One core only: it stands as both the lowest and the mean.")


class CoreSet(Record):
    project = models.ForeignKey(Project, models.PROTECT, related_name="core_sets", verbose_name=_("project"))
    case = models.ForeignKey(Case, models.PROTECT, related_name="core_sets", verbose_name=_("case"))
    pour = models.ForeignKey(Pour, models.PROTECT, related_name="core_sets", verbose_name=_("pour"))
    location = models.CharField(_("location of the cores"), max_length=300)
    tested_on = models.DateField(_("date tested"))
    strengths = models.TextField(_("estimated in-situ cube strengths (MPa)"))  # With spaces between.
    defective = models.BooleanField(_("a core shows segregation or honeycombing"), default=False)
    report_number = models.CharField(_("laboratory report number"), max_length=100, blank=True)
    recorded_at = models.DateTimeField(_("entered at"))
    recorded_by = models.ForeignKey(User, models.PROTECT, null=True, related_name="+", verbose_name=_("entered by"))
    # Follows the plans, where they ask for more than the pour's mix.
    specified_grade = models.PositiveSmallIntegerField(_("specified grade (MPa)"), null=True, blank=True)
    void = models.BooleanField(_("voided"), default=False)

    class Meta:
        verbose_name = _("core set")
        ordering = ["pk"]

    def __str__(self) -> str:
        return self.location

    def get_absolute_url(self) -> str:
        return f"{self.case.get_absolute_url()}#cores"

    @property
    def single(self) -> bool:
        """Policy: one core is judged as a set, and marked, since its mean says nothing of the scatter."""
        return len(self.strengths.split()) == 1

    @property
    def strengths_mpa(self) -> list[Decimal]:
        return [Decimal(strength) for strength in self.strengths.split()]

    @property
    def assessment(self) -> Assessment:
        """Policy: cores from a pour of too low a mix are judged against the grade that it should have had."""
        return Assessment(
            max(self.pour.mix.grade, self.specified_grade or 0), self.strengths_mpa, sound=not self.defective
        )

    @property
    def lines(self) -> list[tuple[str, Phrase]]:
        """The working, each line with its tone."""
        found = self.assessment
        if found.sound:
            look = gettext_noop("No core shows segregation or honeycombing (10.3.4.3).")
        else:
            look = gettext_noop("A core shows segregation or honeycombing (10.3.4.3).")
        if found.each_holds:
            each = gettext_noop("The lowest core is %(value)s, at least %(limit)s (%(share)d%% of C%(grade)d).")
        else:
            each = gettext_noop("The lowest core is %(value)s, under %(limit)s (%(share)d%% of C%(grade)d).")
        if found.mean_holds:
            mean = gettext_noop("Their mean is %(value)s, at least %(limit)s (%(share)d%% of C%(grade)d).")
        else:
            mean = gettext_noop("Their mean is %(value)s, under %(limit)s (%(share)d%% of C%(grade)d).")

        def compared(message: str, value: Decimal, limit: Decimal, share: int) -> Phrase:
            return phrase(message, value=figure(value, limit), limit=plain(limit), share=share, grade=found.grade)

        lines = [
            (found.sound, phrase(look)),
            (found.each_holds, compared(each, found.lowest, found.each_limit, EACH_PERCENT)),
            (found.mean_holds, compared(mean, found.mean, found.mean_limit, MEAN_PERCENT)),
        ]
        return [("good" if holds else "bad", line) for holds, line in lines]


class Decision(Record):
    """What becomes of one pour. It never alters a cube verdict."""

    class Outcome(models.TextChoices):
        CORES = "cores", _("Accepted on cores")
        ASSESSMENT = "assessment", _("Accepted on the RSE's assessment")
        REPAIRED = "repaired", _("Repaired")
        REMOVED = "removed", _("Removed")
        NO_FAULT = "no_fault", _("No fault found in the concrete")

    case = models.ForeignKey(Case, models.PROTECT, related_name="decisions", verbose_name=_("case"))
    pour = models.ForeignKey(Pour, models.PROTECT, related_name="+", verbose_name=_("pour"))
    outcome = models.CharField(_("decision"), max_length=10, choices=Outcome)
    core_set = models.ForeignKey(CoreSet, models.PROTECT, null=True, related_name="+", verbose_name=_("core set"))
    grounds = models.TextField(_("grounds"), blank=True)
    decided_at = models.DateTimeField(_("decided at"))
    decided_by = models.ForeignKey(User, models.PROTECT, related_name="+", verbose_name=_("decided by"))
    outdated = models.BooleanField(_("overtaken by later evidence"), default=False)

    class Meta:
        verbose_name = _("decision")
        constraints = [models.UniqueConstraint(fields=["case", "pour"], name="one_decision_per_pour")]

    def __str__(self) -> str:
        return f"{self.case}: {self.pour}"
