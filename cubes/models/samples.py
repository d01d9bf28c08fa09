from datetime import date
from decimal import Decimal

from django.db import models
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from cubes.models.mixes import CUBE_SIZE_CHOICES
from cubes.models.pours import LIVE, Pour
from cubes.models.series import Series
from cubes.rules.limits import COMPLIANCE_AGE
from cubes.rules.series import Reason, Verdict, pair_difference
from cubes.rules.strength import in_mpa
from qcsite.core.models import Project, Record

VERDICT_CHOICES = [
    (Verdict.PASS.value, _("Pass")),
    (Verdict.FAIL.value, _("Fail")),
    (Verdict.PENDING.value, _("Pending")),
    (Verdict.DISREGARDED.value, _("Disregarded")),
]


def stored_key(key: str) -> str:
    """A series-order key in hexadecimal, which every database sorts alike."""
    return key.encode().hex()


def day_key(day: date) -> str:
    """Sorts just before every sample of that day."""
    return stored_key(day.isoformat())


def day_of_key(key: str) -> date:
    return date.fromisoformat(bytes.fromhex(key[:20]).decode())


class Sample(Record):
    project = models.ForeignKey(Project, models.PROTECT, related_name="samples", verbose_name=_("project"))
    pour = models.ForeignKey(Pour, models.PROTECT, related_name="samples", verbose_name=_("pour"))
    number = models.CharField(_("sample number"), max_length=100)
    cast_on = models.DateField(_("date cast"))  # The pour's, or the next day for a batch placed after midnight.
    taken_at = models.TimeField(_("time"), null=True, blank=True)
    cube_size = models.PositiveSmallIntegerField(_("cube size"), choices=CUBE_SIZE_CHOICES)
    ticket = models.CharField(_("delivery ticket"), max_length=100, blank=True)
    slump = models.PositiveSmallIntegerField(_("slump (mm)"), null=True, blank=True)
    temperature = models.DecimalField(_("temperature (°C)"), max_digits=4, decimal_places=1, null=True, blank=True)
    withdrawn = models.BooleanField(_("withdrawn"), default=False)

    # Gathered from the pour and the compliance cubes. Strengths are scaled.
    series = models.ForeignKey(Series, models.PROTECT, null=True, related_name="samples", db_index=False)
    order_key = models.TextField(default="")
    cube_a = models.BigIntegerField(null=True)
    cube_b = models.BigIntegerField(null=True)
    stated = models.BigIntegerField(null=True)
    test_age = models.SmallIntegerField(null=True)  # Of the cube crushed furthest from 28 days.
    cube_lost = models.BooleanField(default=False)  # Or damaged, or its result voided.

    # The judgement.
    result = models.BigIntegerField(null=True)
    counted = models.BooleanField(default=False)
    criterion = models.CharField(max_length=2, default="")
    verdict = models.CharField(max_length=11, choices=VERDICT_CHOICES, default=Verdict.PENDING.value)
    reasons = models.CharField(max_length=40, default="")
    weak_lone_cube = models.BooleanField(default=False)
    group_first = models.ForeignKey("self", models.PROTECT, null=True, related_name="+", db_index=False)
    group_size = models.PositiveSmallIntegerField(default=0)
    mean4 = models.FloatField(null=True)
    group_failed = models.BooleanField(default=False)
    group_sensitive = models.BooleanField(default=False)
    set_first = models.ForeignKey("self", models.PROTECT, null=True, related_name="+", db_index=False)
    mean40 = models.FloatField(null=True)
    sd40 = models.FloatField(null=True)
    over_stop = models.BooleanField(default=False)
    crosses_stop = models.BooleanField(default=False)

    GATHERED = ("series_id", "order_key", "cube_a", "cube_b", "stated", "test_age", "cube_lost")
    JUDGED = (
        *("result", "counted", "criterion", "verdict", "reasons", "weak_lone_cube"),
        *("group_first_id", "group_size", "mean4", "group_failed", "group_sensitive"),
        *("set_first_id", "mean40", "sd40", "over_stop", "crosses_stop"),
    )
    unaudited = tuple(name.removesuffix("_id") for name in GATHERED + JUDGED)

    class Meta:
        verbose_name = _("sample")
        indexes = [
            models.Index(fields=["series", "order_key"], name="series_order"),
            models.Index(fields=["project", "order_key"], condition=LIVE, name="register_order"),
            models.Index(fields=["series", "verdict"], name="series_verdicts"),
            models.Index(fields=["series", "order_key"], condition=models.Q(group_failed=True), name="failed_groups"),
            models.Index(fields=["series", "order_key"], condition=models.Q(over_stop=True), name="sets_over_stop"),
        ]

    def __str__(self) -> str:
        return self.number

    def get_absolute_url(self) -> str:
        return f"{reverse('pour', args=[self.project_id, self.pour_id])}#sample-{self.pk}"

    @property
    def pair(self) -> tuple[int, ...]:
        return tuple(cube for cube in (self.cube_a, self.cube_b) if cube is not None)

    @property
    def pair_mpa(self) -> list[Decimal]:
        return [in_mpa(cube) for cube in self.pair]

    @property
    def pair_difference(self) -> float | None:
        return pair_difference(self.pair)

    @property
    def result_mpa(self) -> Decimal | None:
        return None if self.result is None else in_mpa(self.result)

    @property
    def reason_list(self) -> list[Reason]:
        return [Reason(reason) for reason in self.reasons.split()]

    @property
    def off_day(self) -> bool:
        return self.test_age not in (None, COMPLIANCE_AGE)
