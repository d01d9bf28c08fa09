from django.core.validators import MaxValueValidator, MinValueValidator
from django.db import models
from django.db.models.functions import Upper
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from qcsite.core.models.record import Record


class Project(Record):
    class SeriesBy(models.TextChoices):
        MIX = "mix", _("A series for each mix")
        GRADE = "grade", _("All mixes of a grade pooled")

    class Sets(models.TextChoices):
        ROLLING = "rolling", _("Rolling: every result from the 40th ends a set")
        BLOCKS = "blocks", _("Blocks: results 1–40, 41–80 and so on")

    class MarkPattern(models.TextChoices):
        DATED = "dated", _("Date, mix, number and letter (20250106-45D-1A)")
        SERIAL = "serial", _("A running serial number")

    code = models.CharField(_("code"), max_length=30, help_text=_("A short name, such as the contract number."))
    name = models.CharField(_("name"), max_length=200)
    bd_reference = models.CharField(_("BD reference"), max_length=100, blank=True)
    address = models.CharField(_("site address"), max_length=300, blank=True)
    rse = models.CharField(_("registered structural engineer (RSE)"), max_length=200, blank=True)
    contractor = models.CharField(_("contractor"), max_length=200, blank=True)
    laboratory = models.CharField(_("laboratory"), max_length=200, blank=True)
    remote_site = models.BooleanField(
        _("remote site"), default=False, help_text=_("Clause 11.7.1 lets a remote site use an uncertified supplier.")
    )

    series_by = models.CharField(_("series"), max_length=5, choices=SeriesBy, default=SeriesBy.MIX)
    sets = models.CharField(_("sets of 40 for C1 and C2"), max_length=7, choices=Sets, default=Sets.ROLLING)
    mark_pattern = models.CharField(_("cube marks"), max_length=6, choices=MarkPattern, default=MarkPattern.DATED)

    discharge_minutes = models.PositiveSmallIntegerField(
        _("longest time from batching to the end of discharge (min)"),
        null=True,
        blank=True,
        validators=[MinValueValidator(1), MaxValueValidator(1440)],
        help_text=_("From the project's specification. The Code sets none."),
    )
    report_days = models.PositiveSmallIntegerField(
        _("a laboratory's report is late after (days)"),
        default=7,
        validators=[MaxValueValidator(90)],
        help_text=_("Counted from the day that the cubes are due to be crushed."),
    )

    revalidation_days = models.PositiveSmallIntegerField(
        _("re-validate a calibration every (days)"),
        default=90,
        validators=[MinValueValidator(1), MaxValueValidator(730)],
    )
    peak_temperature_limit = models.PositiveSmallIntegerField(
        _("alert at a concrete temperature over (°C)"), default=70, validators=[MaxValueValidator(100)]
    )
    temperature_difference_limit = models.PositiveSmallIntegerField(
        _("alert at a difference between sensors over (°C)"), default=20, validators=[MaxValueValidator(100)]
    )

    may_close_own_case = models.BooleanField(
        _("a sole QA manager may approve their own changes, and close a case on a result that they entered"),
        default=False,
        help_text=_("Only while the project has one QA manager. The record then says so."),
    )
    approvers_need_totp = models.BooleanField(_("QA managers must sign in with an authenticator app"), default=False)

    edition = models.CharField(max_length=16, default="", editable=False)  # Of the code that last judged it all.

    unaudited = ("edition",)

    class Meta:
        verbose_name = _("project")
        ordering = ["code"]
        constraints = [models.UniqueConstraint(Upper("code"), name="one_project_per_code")]

    def __str__(self) -> str:
        return self.code

    def get_absolute_url(self) -> str:
        return reverse("home", args=[self.pk])

    @property
    def pools_mixes(self) -> bool:
        return self.series_by == self.SeriesBy.GRADE
