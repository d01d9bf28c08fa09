"""Compares the cases' findings and pours with a fresh working, for the `verify` command."""

from collections.abc import Iterator

from django.utils.translation import gettext as _

from cubes.cases.affected_pours import links_of
from cubes.cases.causes import HAS_CAUSE, causes_of
from cubes.models import Pour, Series
from cubes.models.cases import Affected, Case, Finding
from qcsite.core.models import Project

_AT_ONCE = 5000


def cases() -> Iterator[str]:
    for project in Project.objects.all():
        yield from _findings(project)
        yield from _affected(project)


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
