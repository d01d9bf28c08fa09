"""Compares the stored verdicts with a fresh working, for the `verify` command."""

from collections.abc import Iterator

from django.utils.translation import gettext as _

from cubes.models import Sample, Series
from cubes.rules.series import Verdict
from cubes.verdicts.judgement import UNJUDGED, Row, gather, judge_stored, stopping_sample_id
from qcsite.core.models import Project


def verdicts() -> Iterator[str]:
    for project in Project.objects.all():
        yield from _gathered(project)
        for series in Series.objects.filter(project=project).select_related("project", "mix"):
            yield from _judged(series)


def _gathered(project: Project) -> Iterator[str]:
    current = {(s.mix_id or s.grade, s.cube_size, s.grade): s.pk for s in Series.objects.current(project)}
    grades = dict(project.mixes.values_list("pk", "grade"))
    for mix_id, grade in grades.items():
        for sample in gather(Sample.objects.filter(pour__mix=mix_id)):
            place = (grade if project.pools_mixes else mix_id, sample.cube_size, grade)
            fresh = (current.get(place) if sample.live else None, *sample.values)
            if fresh != (sample.stored_series_id, *sample.stored):
                yield from _differences(sample.pk, Sample.GATHERED, fresh)
    for pk, *stored in Sample.objects.filter(project=project, series=None).values_list("pk", *Sample.JUDGED):
        if tuple(stored) != UNJUDGED:
            yield from _differences(pk, Sample.JUDGED, UNJUDGED)


def _judged(series: Series) -> Iterator[str]:
    fresh = judge_stored(series)
    for *row, pk in fresh.differing:
        yield from _differences(pk, Sample.JUDGED, tuple(row))
    summary = fresh.summary | {
        "failed": sum(sample.verdict == Verdict.FAIL for sample in fresh.judgement.samples),
        "stopped_by_id": stopping_sample_id(series),
    }
    for name, value in summary.items():
        if getattr(series, name) != value:
            message = _("%(project)s: the stored %(field)s of series %(series)s differs from a fresh judgement.")
            yield message % {"project": series.project, "field": name, "series": series}


def _differences(pk: int, names: tuple[str, ...], fresh: Row) -> Iterator[str]:
    sample = Sample.objects.select_related("project").get(pk=pk)
    for name, value in zip(names, fresh, strict=True):
        if (stored := getattr(sample, name)) != value:
            message = _(
                "%(project)s: sample %(sample)s has %(field)s %(stored)r, but a fresh judgement gives %(fresh)r."
            )
            yield message % {
                "project": sample.project,
                "sample": sample,
                "field": name,
                "stored": stored,
                "fresh": value,
            }
