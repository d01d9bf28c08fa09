"""The Code speaks of each grade. Would judging a grade's mixes as one series fail anything more?"""

from collections import defaultdict

from cubes.models import Sample, Series
from cubes.rules.limits import Sets, Specification
from cubes.rules.series import Verdict, judge
from cubes.submission.scope import Scope
from cubes.verdicts.judgement import entries_of


def failures_if_pooled(scope: Scope) -> set[int]:
    """The keys of the samples that pooling would fail and their own series does not."""
    if scope.pooled:
        return set()
    grades: dict[tuple[int, int], list[Series]] = defaultdict(list)
    for series in scope.every_series:
        grades[series.grade, series.cube_size].append(series)
    failing: set[int] = set()
    for (grade, size), together in grades.items():
        used = [series for series in together if series.counted]
        if len(together) < 2 or not used or not set(together) & set(scope.series):
            continue
        # The pooled series starts under C2 only if every mix in it did.
        start = min(series.specification.start for series in used)
        samples = Sample.objects.filter(series__in=together)
        entries = entries_of(samples)
        keys = {id(entry): pk for pk, entry in entries.items()}
        judgement = judge(Specification(grade, size, start, Sets(scope.project.sets)), entries.values())
        failing |= {keys[id(one.entry)] for one in judgement.samples if one.verdict == Verdict.FAIL}
        failing -= set(samples.filter(verdict=Verdict.FAIL).values_list("pk", flat=True))
    return failing
