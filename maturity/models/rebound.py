"""Rebound hammer tests (PNAP APP-167): the members to be tested, the draw, the tests and the anvil checks."""

from datetime import date
from decimal import Decimal

from django.db import models
from django.urls import reverse
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from cubes.models import Pour
from maturity.models.apparatus import Apparatus
from maturity.rules.rebound import Kind, Set, Table, converted, set_of
from qcsite.core.figures import plain
from qcsite.core.models import Project, Record, User

KINDS = {
    Kind.ON_TRANSFER.value: _("Columns and walls on a weaker foundation or transfer structure"),
    Kind.UNDER_FLOOR.value: _("Columns and walls under weaker beams and slabs"),
    Kind.TRANSFER_BEAM.value: _("Transfer beams"),
    Kind.BEAM.value: _("Beams beside weaker beams and slabs"),
}


def table_from(stored: list[list[str]]) -> Table:
    return [(Decimal(number), Decimal(mpa)) for number, mpa in stored]


class MemberGroup(Record):
    """A pour's elements of one of the note's four kinds."""

    project = models.ForeignKey(Project, models.PROTECT, related_name="+", verbose_name=_("project"))
    pour = models.ForeignKey(Pour, models.PROTECT, related_name="member_groups", verbose_name=_("pour"))
    kind = models.CharField(_("kind of member"), max_length=13, choices=KINDS)
    count = models.PositiveSmallIntegerField(_("number of members"))
    marks = models.TextField(_("member marks"), blank=True)  # One for each member, separated by commas, or none.
    kickers = models.BooleanField(_("they have kickers"), default=False)

    class Meta:
        verbose_name = _("members for rebound tests")
        constraints = [models.UniqueConstraint(fields=["pour", "kind"], name="one_member_group_per_kind")]

    def __str__(self) -> str:
        return str(self.pour)

    def get_absolute_url(self) -> str:
        return reverse("rebound-pour", args=[self.project_id, self.pour_id])

    @property
    def mark_list(self) -> list[str]:
        return self.marks.split(", ") if self.marks else []


class Draw(Record):
    """Members picked at random. A later draw takes its place, and both stay on the record."""

    group = models.ForeignKey(MemberGroup, models.PROTECT, related_name="draws", verbose_name=_("members"))
    marks = models.TextField(_("members drawn"))
    among = models.PositiveSmallIntegerField(_("number drawn from"))
    drawn_by = models.ForeignKey(User, models.PROTECT, null=True, related_name="+", verbose_name=_("drawn by"))
    drawn_at = models.DateTimeField(_("drawn at"))
    reason = models.TextField(_("reason for drawing again"), blank=True)

    class Meta:
        verbose_name = _("draw of members")
        ordering = ["pk"]

    def __str__(self) -> str:
        return self.marks

    @property
    def mark_list(self) -> list[str]:
        return self.marks.split(", ")


class AnvilCheck(Record):
    """A day's first is the standard form's R1, and its last R2."""

    hammer = models.ForeignKey(Apparatus, models.PROTECT, related_name="anvil_checks", verbose_name=_("hammer"))
    checked_on = models.DateField(_("checked on"))
    reading = models.DecimalField(_("reading on the anvil"), max_digits=4, decimal_places=1)
    low = models.PositiveSmallIntegerField(_("lowest reading allowed on the anvil"))
    high = models.PositiveSmallIntegerField(_("highest reading allowed on the anvil"))
    void_reason = models.TextField(_("reason for voiding"), blank=True)

    class Meta:
        verbose_name = _("anvil check")
        ordering = ["checked_on", "pk"]

    def __str__(self) -> str:
        return f"{self.hammer.serial_number}: {plain(self.reading)}"

    @property
    def in_range(self) -> bool:
        return self.low <= self.reading <= self.high


class ReboundTest(Record):
    """One set of readings, on a member or on its kicker."""

    class Tester(models.TextChoices):
        TCP = "tcp", _("Contractor's TCP, grade T1 or above")
        LABORATORY = "laboratory", _("HOKLAS laboratory")

    project = models.ForeignKey(Project, models.PROTECT, related_name="rebound_tests", verbose_name=_("project"))
    pour = models.ForeignKey(Pour, models.PROTECT, related_name="rebound_tests", verbose_name=_("pour"))
    kind = models.CharField(_("kind of member"), max_length=13, choices=KINDS)
    mark = models.CharField(_("member mark"), max_length=30)
    kicker = models.BooleanField(_("this is the member's kicker"), default=False)
    kicker_cast_on = models.DateField(_("kicker cast on, if not with the member"), null=True, blank=True)
    size_measured = models.CharField(_("size as measured (mm)"), max_length=40, blank=True)
    size_approved = models.CharField(_("size on the approved plans (mm)"), max_length=40, blank=True)

    tested_on = models.DateField(_("date of test"))
    hammer = models.ForeignKey(Apparatus, models.PROTECT, related_name="rebound_tests", verbose_name=_("hammer"))
    readings = models.CharField(_("readings"), max_length=300)  # As taken, separated by spaces.
    # The hammer's, as it stood: a new table changes no earlier result.
    conversion = models.JSONField(_("conversion table"), default=list)
    typed_strength = models.DecimalField(
        _("equivalent strength, if typed (MPa)"), max_digits=4, decimal_places=1, null=True, blank=True
    )

    tester = models.CharField(_("tested by"), max_length=100)
    tester_is = models.CharField(_("the tester is"), max_length=10, choices=Tester, default=Tester.TCP)
    witness = models.CharField(_("witnessed by (the RSE's T3)"), max_length=100, blank=True)
    recorded_by = models.ForeignKey(User, models.PROTECT, null=True, related_name="+", verbose_name=_("recorded by"))
    remarks = models.CharField(_("remarks"), max_length=300, blank=True)
    void = models.BooleanField(_("void"), default=False)

    class Meta:
        verbose_name = _("rebound test")

    def __str__(self) -> str:
        return self.mark

    def get_absolute_url(self) -> str:
        return reverse("rebound-test", args=[self.project_id, self.pk])

    @property
    def member(self) -> str:
        return gettext("%(mark)s, kicker") % {"mark": self.mark} if self.kicker else self.mark

    @property
    def cast_on(self) -> date:
        return self.kicker_cast_on or self.pour.cast_on

    @property
    def age(self) -> int:
        return (self.tested_on - self.cast_on).days

    @property
    def set(self) -> Set:
        return set_of([Decimal(reading) for reading in self.readings.split()])

    @property
    def table(self) -> Table:
        return table_from(self.conversion)

    @property
    def strength(self) -> Decimal | None:
        """Policy: where the table gives one and another is typed, the lower governs."""
        given = (converted(self.table, self.set.median), self.typed_strength)
        return min((strength for strength in given if strength is not None), default=None)
