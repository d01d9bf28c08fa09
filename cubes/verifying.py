"""Compares all that is derived from the cubes with a fresh working, for the `verify` command."""

from collections.abc import Iterator

from django.utils.translation import gettext as _

from cubes.actions.affecting import links_of
from cubes.causes import HAS_CAUSE, causes_of
from cubes.judging import UNJUDGED, Row, gather, judge_stored, stopping_sample_id
from cubes.models import Pour, Sample, Series
from cubes.models.cases import Affected, Case, Finding
from cubes.rules.series import Verdict
from qcsite.core.models import Project

_AT_ONCE = 5000


def verdicts() -> Iterator[str]:
    for project in Project.objects.all():
        yield from _gathered(project)
        for series in Series.objects.filter(project=project).select_related("project", "mix"):
            yield from _judged(series)


def cases() -> Iterator[str]:
    for project in Project.objects.all():
        yield from _findings(project)
        yield from _affected(project)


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


def _findings(project: Project) -> Iterator[str]:
    standing = Finding.objects.filter(case__project=project, stands=True).select_related("case")
    stored = {(finding.sample_id, finding.kind): finding for finding in standing}
    for series in Series.objects.filter(project=project).select_related("project"):
        for sample in series.samples.filter(HAS_CAUSE).select_related("group_first"):
            for kind, line in causes_of(sample, series.specification).items():
                finding = stored.pop((sample.pk, kind), None)
                if finding is None or finding.line["values"] != line["values"]:
                    message = _("%(project)s: no case shows the finding “%(kind)s” on sample %(sample)s as it stands.")
                    yield message % {"project": project, "kind": kind.label, "sample": sample}
    for finding in stored.values():
        message = _("%(project)s: case %(case)s has a finding on sample %(sample)s that its cubes do not bear out.")
        yield message % {"project": project, "case": finding.case, "sample": finding.sample}


def _affected(project: Project) -> Iterator[str]:
    days = list(Pour.objects.filter(project=project, withdrawn=False).order_by("cast_on").values_list("pk", "cast_on"))
    stored = set(Affected.objects.filter(case__project=project, stands=True).values_list("case", "pour"))
    for start in range(0, len(days), _AT_ONCE):
        for case_id, pour_id in set(links_of(project.pk, dict(days[start : start + _AT_ONCE]))) - stored:
            named = {"project": project, "case": Case.objects.get(pk=case_id), "pour": Pour.objects.get(pk=pour_id)}
            yield _("%(project)s: case %(case)s leaves out the affected pour %(pour)s.") % named
