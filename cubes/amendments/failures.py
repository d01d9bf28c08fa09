"""Everything that stands failed, so that a change can be seen to remove some of it."""

from collections.abc import Collection, Hashable

from django.db.models import Q
from django.utils.translation import gettext_noop

from cubes.models import Mix, Sample, Series
from cubes.rules.production import Production
from cubes.rules.series import Reason, Verdict
from cubes.rules.strength import SCALE
from cubes.verdicts import explanations
from cubes.verdicts.groups import failed_groups, pours_within
from qcsite.core.figures import plain
from qcsite.core.models import Project
from qcsite.core.words import Phrase, phrase

# A failure with no phrase is implied by another, and is kept only to be compared.
Failures = dict[Hashable, Phrase | None]


def failures(mixes: Collection[Mix], pours_too: bool = True) -> Failures:
    """Of every series that these mixes' samples can be in. Pours can be left out where no time or place changes."""
    found: Failures = {}
    if not mixes:
        return found
    project = Project.objects.get(pk=next(iter(mixes)).project_id)  # Its settings may be what is changing.
    touched = Q(mix__in=mixes) | Q(mix=None, grade__in={mix.grade for mix in mixes})
    for series in Series.objects.current(project).filter(touched):
        found |= _stop(series) | _samples(series)
        groups = list(failed_groups().filter(series=series))
        for end in groups:
            # A failed group that loses a member is gone, even if the group that takes its place fails too.
            line = explanations.group_line(end, series.specification)
            found["group", end.group_first_id, end.pk, end.group_size] = line.phrase
        for pour in pours_within(series, groups) if pours_too else ():
            message = gettext_noop("The pour %(pour)s of %(day)s lies within a failed group.")
            found["pour", pour.pk] = phrase(message, pour=pour, day=pour.cast_on)
    return found


def removed(before: Failures, after: Failures) -> list[Phrase]:
    gone = [said for key, said in before.items() if key not in after]
    unnamed = phrase(gettext_noop("A sample would no longer fail, or a pour would leave its case."))
    return [said for said in gone if said] or [unnamed][: len(gone)]


def _stop(series: Series) -> Failures:
    found: Failures = {}
    if series.stopped_by_id:
        found["stop", series.pk] = phrase(gettext_noop("Concreting with %(series)s is stopped."), series=series)
    if series.production == Production.STOPPED:
        message = gettext_noop("The latest 40 results of %(series)s allow no temporary resumption.")
        found["no grounds", series.pk] = phrase(message, series=series)
    return found


def _samples(series: Series) -> Failures:
    """Policy: a cube under the individual limit is guarded too, while it is alone or in a disregarded pair."""
    specification = series.specification
    limit = specification.individual_limit
    found: Failures = {}
    samples = Sample.objects.filter(series=series)
    not_passed = Q(verdict__in=[Verdict.FAIL, Verdict.DISREGARDED]) | Q(verdict=Verdict.PENDING, weak_lone_cube=True)
    for sample in samples.filter(not_passed).order_by("order_key"):
        if Reason.MEAN in sample.reason_list:
            found["mean", sample.pk] = None
        if Reason.INDIVIDUAL in sample.reason_list:
            found["individual", sample.pk] = explanations.individual_line(sample, specification).phrase
            found["low cube", sample.pk] = None
        elif not sample.counted and sample.pair and min(sample.pair) < limit * SCALE:
            message = gettext_noop("A cube of %(number)s is %(cube)s, under %(limit)d.")
            low = plain(min(sample.pair_mpa), 1)
            found["low cube", sample.pk] = phrase(message, number=sample.number, cube=low, limit=limit)
    return found
