from datetime import date

from django.db import models
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from cubes.models.mixes import CUBE_SIZE_CHOICES, Mix
from cubes.rules import production
from cubes.rules.limits import Criterion, Sets, Specification
from cubes.rules.series import Change, criterion_on
from cubes.rules.spread import Spread
from qcsite.core import clock
from qcsite.core.models import Project, Record


class SeriesQuerySet(models.QuerySet["Series"]):
    def current(self, project: Project) -> "SeriesQuerySet":
        """The series that the project's setting uses. The other kind are kept, for the cases that name them."""
        return self.filter(project=project, mix__isnull=project.pools_mixes).select_related("project", "mix")

    def of_mix(self, mix: Mix) -> "SeriesQuerySet":
        """The series whose failures and stops touch this mix's concrete."""
        current = self.current(mix.project).filter(grade=mix.grade)
        if not mix.project.pools_mixes:
            return current.filter(mix=mix)
        sampled = current.filter(samples__pour__mix=mix).exclude(cube_size=mix.cube_size).values("pk")
        return current.filter(models.Q(cube_size=mix.cube_size) | models.Q(pk__in=sampled))


class Series(Record):
    project = models.ForeignKey(Project, models.PROTECT, related_name="series", verbose_name=_("project"))
    # None where a grade's mixes are pooled.
    mix = models.ForeignKey(Mix, models.PROTECT, null=True, related_name="series", verbose_name=_("mix"))
    grade = models.PositiveSmallIntegerField(_("grade (MPa)"))
    cube_size = models.PositiveSmallIntegerField(_("cube size"), choices=CUBE_SIZE_CHOICES)

    start = models.CharField(_("starting criterion"), max_length=2, default=Criterion.C1.value)
    earlier_sd = models.DecimalField(_("SD of earlier production (MPa)"), max_digits=6, decimal_places=3, null=True)
    earlier_source = models.TextField(_("source of that figure"), blank=True)

    # The last permanent resumption: see `production.Resumed`.
    resumed_after = models.TextField(_("resumed after"), blank=True)
    resumed_while_over = models.BooleanField(_("resumed while over the limit"), default=False)

    counted = models.PositiveIntegerField(default=0)
    failed = models.PositiveIntegerField(default=0)
    latest = models.JSONField(default=list)  # The latest 40 counted results, scaled.
    stored_changes = models.JSONField(default=list)
    stopped_by = models.ForeignKey("cubes.Sample", models.PROTECT, null=True, related_name="+")  # Ends the set.
    judgements = models.PositiveIntegerField(default=0)  # Rises with each judgement, for the charts' cache.

    objects = SeriesQuerySet.as_manager()

    unaudited = ("counted", "failed", "latest", "stored_changes", "stopped_by", "judgements")

    class Meta:
        verbose_name = _("series")
        ordering = ["grade", "cube_size", "mix__code"]
        constraints = [
            models.UniqueConstraint(fields=["mix", "grade", "cube_size"], name="one_series_per_mix"),
            models.UniqueConstraint(
                fields=["project", "grade", "cube_size"], condition=models.Q(mix=None), name="one_series_per_grade"
            ),
        ]

    def __str__(self) -> str:
        usual_size = self.mix.cube_size if self.mix else 100
        return self.name if self.cube_size == usual_size else f"{self.name} ({self.cube_size} mm)"

    def get_absolute_url(self) -> str:
        return reverse("series", args=[self.project_id, self.pk])

    @property
    def name(self) -> str:
        return self.mix.code if self.mix else f"C{self.grade}"

    @property
    def specification(self) -> Specification:
        return Specification(self.grade, self.cube_size, Criterion(self.start), Sets(self.project.sets))

    @property
    def changes(self) -> list[Change]:
        return [Change(date.fromisoformat(on), Criterion(to), *rest) for on, to, *rest in self.stored_changes]

    @property
    def coming_changes(self) -> list[Change]:
        return [change for change in self.changes if change.on > clock.today()]

    def criterion_on(self, cast: date) -> Criterion | None:
        return criterion_on(self.specification, self.changes, cast)

    @property
    def criterion(self) -> Criterion | None:
        return self.criterion_on(clock.today())

    @property
    def spread(self) -> Spread | None:
        return Spread.of(self.latest) if len(self.latest) > 1 else None

    @property
    def resumed(self) -> production.Resumed | None:
        return production.Resumed(self.resumed_after, self.resumed_while_over) if self.resumed_after else None

    @property
    def production(self) -> production.Production:
        return production.state(self.specification, self.latest, stopped=self.stopped_by_id is not None)
