"""Which stored groups cover a sample or a pour. A group is given as the sample that ends it."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from datetime import timedelta

from django.db.models import QuerySet

from cubes.models import Pour, Sample, Series
from cubes.models.samples import day_key
from cubes.rules.limits import GROUP_SIZE
from cubes.rules.pours import PourVerdict, Span, lies_within, pour_verdict
from cubes.rules.series import Verdict

_A_NIGHT = timedelta(days=1)  # A pour may run past midnight.


@dataclass(frozen=True)
class Standing:
    verdict: PourVerdict
    samples: list[Sample]
    failed_groups: list[Sample]


def groups_covering(sample: Sample) -> list[Sample]:
    if sample.series_id is None:
        return []
    ends = Sample.objects.filter(series=sample.series_id, counted=True, order_key__gte=sample.order_key)
    later = ends.select_related("group_first").order_by("order_key")[:GROUP_SIZE]
    return [end for end in later if end.group_first and end.group_first.order_key <= sample.order_key]


def failed_groups() -> QuerySet[Sample]:
    return Sample.objects.filter(group_failed=True).select_related("group_first").order_by("order_key")


def standings(pours: Sequence[Pour]) -> dict[int, Standing]:
    """The verdicts of some pours of one project, by key. Select their mixes with them."""
    if not pours:
        return {}
    samples = _samples_of(pours)
    series = {one.pk: one for one in Series.objects.current(pours[0].project)}
    days = [pour.cast_on for pour in pours]
    groups = list(
        failed_groups().filter(
            series__in=series, order_key__gte=day_key(min(days)), group_first__cast_on__lte=max(days) + _A_NIGHT
        )
    )
    by_day = defaultdict(list)
    for group in groups:
        group.series = series[group.series_id]  # type: ignore[index]
        first, _, last, _ = _span(group)
        for day in range(max(first - _A_NIGHT, min(days)).toordinal(), min(last, max(days)).toordinal() + 1):
            by_day[day].append(group)
    found = {}
    for pour in pours:
        own = samples[pour.pk]
        near = [] if pour.withdrawn else by_day[pour.cast_on.toordinal()]
        covering = [group for group in near if _covers(group, pour, own)]
        found[pour.pk] = Standing(pour_verdict([Verdict(s.verdict) for s in own], bool(covering)), own, covering)
    return found


def pours_within(series: Series, groups: Sequence[Sample]) -> list[Pour]:
    """Every pour that has a batch in these groups of the series, unsampled ones included."""
    if not groups:
        return []
    spans = [_span(group) for group in groups]
    days = (min(span.first_day for span in spans) - _A_NIGHT, max(span.last_day for span in spans))
    near = Pour.objects.filter(project=series.project_id, mix__grade=series.grade, withdrawn=False, cast_on__range=days)
    pours = list(
        (near.filter(mix=series.mix_id) if series.mix_id else near).select_related("mix").order_by("cast_on", "pk")
    )
    samples = _samples_of(pours)
    for group in groups:
        group.series = series
    return [
        pour
        for pour in pours
        if any(
            span.first_day - _A_NIGHT <= pour.cast_on <= span.last_day and _covers(group, pour, samples[pour.pk])
            for group, span in zip(groups, spans, strict=True)
        )
    ]


def _samples_of(pours: Iterable[Pour]) -> dict[int, list[Sample]]:
    samples = defaultdict(list)
    keys = [pour.pk for pour in pours]
    for start in range(0, len(keys), 10_000):  # SQLite limits a query's parameters.
        for sample in Sample.objects.filter(pour__in=keys[start : start + 10_000], withdrawn=False).order_by(
            "order_key"
        ):
            samples[sample.pour_id].append(sample)
    return samples


def _span(group: Sample) -> Span:
    first = group.group_first or group
    return Span(first.cast_on, first.taken_at, group.cast_on, group.taken_at)


def _covers(group: Sample, pour: Pour, samples: list[Sample]) -> bool:
    series, first = group.series, group.group_first or group
    assert series
    own = [sample for sample in samples if sample.series_id == series.pk]
    if series.mix_id:
        of_series = series.mix_id == pour.mix_id
    else:
        of_series = (series.grade, series.cube_size) == (pour.mix.grade, pour.mix.cube_size)
    if not (own or of_series):
        return False
    if any(first.order_key <= sample.order_key <= group.order_key for sample in own):
        return True
    return lies_within(pour.placing, _span(group), sampled=bool(own))
