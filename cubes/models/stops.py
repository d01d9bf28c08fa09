"""Stops under conditions (iv) and (v) of clause 10.3.4.2, and the resumptions that people record."""

from datetime import date

from django.db import models
from django.utils.translation import gettext_lazy as _

from cubes.models.cases import Case
from cubes.models.samples import Sample
from cubes.models.series import Series
from qcsite.core.clock import day_of
from qcsite.core.models import Record, User


class Stop(Record):
    series = models.ForeignKey(Series, models.PROTECT, related_name="stops", verbose_name=_("series"))
    case = models.ForeignKey(Case, models.PROTECT, related_name="stops", verbose_name=_("case"))
    sample = models.ForeignKey(Sample, models.PROTECT, related_name="+", verbose_name=_("last sample of the set"))
    summary = models.JSONField(_("summary"))  # A phrase.
    stopped_at = models.DateTimeField(_("stopped at"))  # When the app found it: nobody could have stopped sooner.
    ended_at = models.DateTimeField(_("ended at"), null=True)
    cause_gone = models.BooleanField(_("cause removed"), default=False)  # It ended by a correction.

    class Meta:
        verbose_name = _("stop")
        ordering = ["pk"]
        constraints = [
            models.UniqueConstraint(fields=["series"], condition=models.Q(ended_at=None), name="one_stop_at_a_time")
        ]

    def __str__(self) -> str:
        return str(self.case)

    def get_absolute_url(self) -> str:
        return f"{self.case.get_absolute_url()}#stop"

    @property
    def temporary(self) -> "Resumption | None":
        """The temporary resumption that stands."""
        standing = (one for one in self.resumptions.all() if not one.permanent and not one.lapsed_at)
        return None if self.ended_at else next(standing, None)

    @property
    def spells(self) -> list[tuple[date, date]]:
        """Each time that concreting was forbidden: the day it began, and the day that work could go on."""
        spells, began = [], self.stopped_at
        for resumption in self.resumptions.all():
            spells.append((day_of(began), day_of(resumption.resumed_at)))
            if not resumption.lapsed_at:
                return spells
            began = resumption.lapsed_at
        return [*spells, (day_of(began), day_of(self.ended_at) if self.ended_at else date.max)]


class Resumption(Record):
    class Kind(models.TextChoices):
        TEMPORARY = "temporary", _("Temporary, during the investigation")
        STRAY = "stray", _("Permanent: the cause was stray individual results")
        REMEDIED = "remedied", _("Permanent: the root causes are remedied")

    stop = models.ForeignKey(Stop, models.PROTECT, related_name="resumptions", verbose_name=_("stop"))
    kind = models.CharField(_("kind"), max_length=9, choices=Kind)
    grounds = models.JSONField(_("grounds"))  # Phrases: (vi) and (vii) as they stood.
    explanation = models.TextField(_("explanation"), blank=True)
    resumed_at = models.DateTimeField(_("resumed at"))
    resumed_by = models.ForeignKey(User, models.PROTECT, related_name="+", verbose_name=_("resumed by"))
    lapsed_at = models.DateTimeField(_("lapsed at"), null=True)

    class Meta:
        verbose_name = _("resumption")
        ordering = ["pk"]

    def __str__(self) -> str:
        return str(self.stop)

    @property
    def permanent(self) -> bool:
        return self.kind != self.Kind.TEMPORARY
