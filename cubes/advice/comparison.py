"""Suppliers, plants and mixes side by side. Unlike grades are compared by their margin over the grade."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from datetime import date
from math import sqrt
from typing import Any

from django.db.models import Count, FloatField, Q, Sum
from django.db.models.functions import Cast
from django.utils.translation import gettext as _

from cubes.models import Mix, Sample
from cubes.rules.series import Verdict
from cubes.rules.strength import SCALE
from qcsite.core.models import Project

Sums = dict[str, Any]


@dataclass(frozen=True)
class Showing:
    """How one supplier, plant or mix has done."""

    name: str
    url: str
    results: int
    margin: float | None  # The mean of result less grade.
    sd: float | None  # Pooled within each mix and cube size, so that differences between them do not count.
    failed: int
    wide_pairs: int

    @property
    def failed_share(self) -> float | None:
        return 100 * self.failed / self.results if self.results else None


@dataclass(frozen=True)
class Comparison:
    suppliers: list[Showing]
    plants: list[Showing]
    mixes: list[Showing]


def compare(project: Project, first: date | None = None, last: date | None = None) -> Comparison:
    mixes = project.mixes.select_related("supplier").in_bulk()
    samples = Sample.objects.filter(project=project, result__isnull=False)
    mpa, counted = Cast("result", FloatField()) / SCALE, Q(counted=True)
    sums = (
        samples.filter(cast_on__range=(first or date.min, last or date.max))
        .values("pour__mix", "cube_size")
        .annotate(
            n=Count("pk", filter=counted),
            total=Sum(mpa, filter=counted, default=0.0),
            squares=Sum(mpa * mpa, filter=counted, default=0.0),
            failed=Count("pk", filter=counted & Q(verdict=Verdict.FAIL)),
            wide_pairs=Count("pk", filter=Q(reasons__contains="pair")),
        )
    )
    parts = [(mixes[row["pour__mix"]], dict(row)) for row in sums]

    def supplier(mix: Mix) -> str:
        return str(mix.supplier or _("Not stated"))

    def by(name: Callable[[Mix], tuple[str, str]]) -> list[Showing]:
        grouped = defaultdict(list)
        for mix, row in parts:
            grouped[name(mix)].append((mix, row))
        return [_showing(*named, grouped[named]) for named in sorted(grouped)]

    return Comparison(
        suppliers=by(lambda mix: (supplier(mix), "")),
        plants=by(lambda mix: (f"{supplier(mix)} · {mix.plant or _('Not stated')}", "")),
        mixes=by(lambda mix: (f"{mix} (C{mix.grade})", mix.get_absolute_url())),
    )


def _showing(name: str, url: str, parts: Sequence[tuple[Mix, Sums]]) -> Showing:
    rows = [row for _mix, row in parts]
    n = sum(row["n"] for row in rows)
    margin = sum(row["total"] - row["n"] * mix.grade for mix, row in parts)
    scatter = sum(row["squares"] - row["total"] ** 2 / row["n"] for row in rows if row["n"])
    freedom = sum(row["n"] - 1 for row in rows if row["n"])
    return Showing(
        name,
        url,
        results=n,
        margin=margin / n if n else None,
        sd=sqrt(max(0, scatter) / freedom) if freedom else None,
        failed=sum(row["failed"] for row in rows),
        wide_pairs=sum(row["wide_pairs"] for row in rows),
    )
