"""What a submission is of: a project, a period of casting, some or all of its series, and perhaps one approval."""

from collections.abc import Collection
from dataclasses import dataclass, replace
from datetime import date
from functools import cached_property

from django.db.models import Max, Min, Q, QuerySet
from django.db.models.lookups import Exact
from django.utils.translation import gettext as _

from cubes.models import Mix, Pour, Sample, Series
from cubes.models.approvals import Approval
from cubes.submission.approvals import Approvals
from qcsite.core import clock
from qcsite.core.models import Project
from qcsite.core.refusal import Refusal
from qcsite.core.words import day


@dataclass(frozen=True)
class Scope:
    project: Project
    first: date
    last: date
    chosen: Collection[int] = ()  # The series' keys. With none, it is of every series, even one begun later.
    approval: Approval | None = None  # Its pours only. Their series still run on across approvals.

    def __post_init__(self) -> None:
        if self.last < self.first:
            values = {"first": day(self.first), "last": day(self.last)}
            raise Refusal(_("The period ends on %(last)s, before it starts on %(first)s.") % values, "last")

    @classmethod
    def of(
        cls,
        project: Project,
        first: date | None,
        last: date | None,
        chosen: Collection[int] = (),
        approval: Approval | None = None,
    ) -> "Scope":
        """An open end reaches the project's first or last concrete."""
        pours = project.pours.filter(withdrawn=False).aggregate(first=Min("cast_on"), last=Max("cast_on"))
        sampled = project.samples.filter(withdrawn=False).aggregate(last=Max("cast_on"))["last"]
        first = first or min(pours["first"] or clock.today(), last or date.max)
        return cls(project, first, last or max(first, pours["last"] or first, sampled or first), chosen, approval)

    @property
    def period(self) -> str:
        return f"{day(self.first)} to {day(self.last)}"

    def covers(self, cast: date) -> bool:
        return self.first <= cast <= self.last

    @cached_property
    def approvals(self) -> Approvals:
        return Approvals(self.project)

    def under_approval(self, to_pour: str = "") -> Q:
        """No subquery: this is nested deeply, and SQLite's parser has little room."""
        return Q(Exact(self.approvals.key(to_pour), self.approval.pk)) if self.approval else Q()

    @cached_property
    def every_series(self) -> list[Series]:
        return list(Series.objects.current(self.project).order_by("grade", "cube_size", "mix__code", "pk"))

    @cached_property
    def series(self) -> list[Series]:
        """Those chosen, but for any that has no concrete under the approval."""
        if not self.approval:
            return self._chosen_series
        pours = self.project.pours.filter(
            self.under_approval(), withdrawn=False, cast_on__range=(self.first, self.last)
        )
        poured: set[tuple[int, int, int | None]] = set(pours.values_list("mix__grade", "mix__cube_size", "mix"))
        poured |= {(grade, size, None) for grade, size, _mix in poured}
        sampled = set(self._samples_of(self._chosen_series).values_list("series", flat=True))
        return [s for s in self._chosen_series if s.pk in sampled or (s.grade, s.cube_size, s.mix_id) in poured]

    @cached_property
    def _chosen_series(self) -> list[Series]:
        """Where the project has since begun or ceased to pool its mixes, a series gives way to those of its grade."""
        if not self.chosen:
            return self.every_series
        former = Series.objects.filter(project=self.project, pk__in=self.chosen, mix__isnull=not self.pooled)
        grades = set(former.values_list("grade", "cube_size"))
        return [one for one in self.every_series if one.pk in self.chosen or (one.grade, one.cube_size) in grades]

    @property
    def pooled(self) -> bool:
        return self.project.pools_mixes

    @property
    def mixes(self) -> QuerySet[Mix]:
        mixes = self.project.mixes.all()
        if not self.chosen:
            return mixes
        if self.pooled:
            return mixes.filter(grade__in=[one.grade for one in self._chosen_series])
        return mixes.filter(pk__in=[one.mix_id for one in self._chosen_series])

    @property
    def samples(self) -> QuerySet[Sample]:
        return self._samples_of(self.series)

    def _samples_of(self, series: list[Series]) -> QuerySet[Sample]:
        days = (self.first, self.last)
        return Sample.objects.filter(self.under_approval("pour__"), series__in=series, cast_on__range=days)

    @property
    def pours(self) -> QuerySet[Pour]:
        """With those begun the night before, whose samples were taken in the period."""
        days = Q(cast_on__range=(self.first, self.last)) | Q(pk__in=self.overnight)
        return Pour.objects.filter(days, self.under_approval(), mix__in=self.mixes, withdrawn=False)

    @cached_property
    def overnight(self) -> set[int]:
        """The keys of those pours."""
        return set(self.samples.filter(cast_on=self.first, pour__cast_on__lt=self.first).values_list("pour", flat=True))

    @cached_property
    def left_out(self) -> list[Series]:
        """The series that have concrete in the period and were not chosen."""
        others = (one for one in self.every_series if one not in self._chosen_series)
        return [one for one in others if replace(self, chosen=[one.pk])._has_concrete(one.cube_size)]

    def _has_concrete(self, cube_size: int) -> bool:
        return self.samples.exists() or self.pours.filter(mix__cube_size=cube_size).exists()
