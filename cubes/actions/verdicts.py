"""Keeps the stored verdicts equal to a fresh judgement. Every action that touches a sample ends here."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from datetime import date
from functools import cache

from django.db.models import QuerySet
from django.utils.translation import gettext_noop

from cubes import hooks
from cubes.actions.case_detection import after_judging
from cubes.models import Mix, Pour, Sample, Series
from cubes.models.samples import day_of_key
from cubes.rules.series import Verdict
from cubes.verdicts.judgement import UNJUDGED, gather, judge_stored, stopping_sample_id
from qcsite.core.acting import Act
from qcsite.core.rows import update_rows

_put_off: ContextVar[set[int] | None] = ContextVar("put_off", default=None)


@contextmanager
def judged_together(act: Act) -> Iterator[None]:
    """Judges once, at the end, for all the actions inside. They must not read verdicts meanwhile."""
    sample_ids: set[int] = set()
    token = _put_off.set(sample_ids)
    try:
        yield
    finally:
        _put_off.reset(token)
    refresh(act, Sample.objects.filter(pk__in=sample_ids))


def series_for(act: Act, mix: Mix, cube_size: int) -> Series:
    own = None if act.project.pools_mixes else mix
    series = Series.objects.current(act.project).filter(mix=own, grade=mix.grade, cube_size=cube_size).first()
    return series or act.create(
        Series(project=act.project, mix=own, grade=mix.grade, cube_size=cube_size), gettext_noop("Began a series")
    )


def refresh(act: Act, samples: QuerySet[Sample]) -> None:
    """Call after any change to these samples, their cubes or their pours: it judges again all that they touch."""
    _tell_hooks(act, _refresh(act, samples))


def _refresh(act: Act, samples: QuerySet[Sample]) -> set[int]:
    """Gives the pours that the hooks must then hear of."""
    if (put_off := _put_off.get()) is not None:
        put_off.update(samples.values_list("pk", flat=True))
        return set()

    @cache
    def series_id(mix_id: int, cube_size: int) -> int:
        return series_for(act, Mix.objects.get(pk=mix_id), cube_size).pk

    touched: dict[int, date] = {}
    changed, left = [], []
    pour_ids = set(samples.values_list("pour_id", flat=True))
    for sample in gather(samples):
        now_in = series_id(sample.mix_id, sample.cube_size) if sample.live else None
        if (now_in, sample.values) == (sample.stored_series_id, sample.stored):
            continue
        changed.append((now_in, *sample.values, sample.pk))
        if now_in:
            touched[now_in] = min(sample.cast_on, touched.get(now_in, date.max))
        else:
            left.append((*UNJUDGED, sample.pk))
        if was_in := sample.stored_series_id:
            touched[was_in] = min(day_of_key(sample.stored[0]), touched.get(was_in, date.max))
    update_rows(Sample, Sample.GATHERED, changed)
    update_rows(Sample, Sample.JUDGED, left)
    series = Series.objects.filter(pk__in=touched).select_related("project", "mix")
    return pour_ids | _rejudge(act, [(one, touched[one.pk]) for one in series])


def refresh_pour(act: Act, pour: Pour) -> None:
    """As `refresh`, after a change to the pour itself, which may lie within a failed group and have no sample."""
    pour_ids = _refresh(act, Sample.objects.filter(pour=pour))
    for series in Series.objects.of_mix(pour.mix):
        if series.failed or series.stopped_by_id:
            after_judging(act, series, pour.cast_on)
    _tell_hooks(act, pour_ids | {pour.pk})


def rejudge(act: Act, *series: Series) -> None:
    """Judges whole series again, after a change to what they are judged by."""
    for one in series:
        one.refresh_from_db()
    _tell_hooks(act, _rejudge(act, [(one, date.min) for one in series]))


def _rejudge(act: Act, touched: Iterable[tuple[Series, date]]) -> set[int]:
    judged = []
    pour_ids: set[int] = set()
    for series, touched_from in touched:
        fresh = judge_stored(series, touched_from)
        update_rows(Sample, Sample.JUDGED, fresh.differing)
        derived = fresh.summary | {
            "failed": Sample.objects.filter(series=series, verdict=Verdict.FAIL).count(),
            "stopped_by_id": stopping_sample_id(series),
            "judgements": series.judgements + 1,
        }
        for name, value in derived.items():
            setattr(series, name, value)
        series.save(update_fields=list(derived))
        judged.append((series, fresh.since))
        if fresh.differing:
            mixes = {"mix": series.mix} if series.mix else {"project": act.project, "mix__grade": series.grade}
            pour_ids.update(Pour.objects.filter(**mixes, cast_on__gte=_eve(fresh.since)).values_list("pk", flat=True))
    # Only once every series is right, since a sample may have moved between two.
    for series, since in judged:
        after_judging(act, series, since)
    return pour_ids


def _eve(day: date) -> date:
    """A pour may run past midnight."""
    return date.fromordinal(max(1, day.toordinal() - 1))


def _tell_hooks(act: Act, pour_ids: set[int]) -> None:
    if pour_ids:
        for hook in hooks.pours_changed:
            hook(act, pour_ids)
