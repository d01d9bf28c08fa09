"""What the laboratory's panels show on the home, series, pour and cube pages. Each makes a fixed number of queries."""

from collections.abc import Iterable, Sequence
from datetime import date, timedelta
from typing import Any

from django import template
from django.db.models import Q
from django.utils.html import format_html
from django.utils.translation import gettext as _

from cubes.advice.outlook import alert, early_of
from cubes.amendments.kinds import KINDS
from cubes.lab.due import due_counts, other_tests_due
from cubes.lab.holidays import holiday_on
from cubes.lab.sampling import Sampled, sampled_pours
from cubes.models import Cube, Pour, Sample, Series
from cubes.models.lab import Amendment, Outlook
from cubes.rules import prediction
from cubes.rules.series import Verdict
from cubes.rules.strength import in_mpa
from qcsite.core import clock, words
from qcsite.core.figures import plain
from qcsite.core.models import Project
from qcsite.core.words import Phrase

register = template.Library()

_MOST_ON_HOME = 6
_MOST_PREDICTIONS = 20


@register.simple_tag
def laboratory_today(project: Project) -> dict[str, Any]:
    outlooks = Outlook.objects.filter(series__project=project, series__mix__isnull=project.pools_mixes)
    warnings = [
        warning | {"series": mix or f"C{grade}"}
        for own, mix, grade in outlooks.values_list("warnings", "series__mix__code", "series__grade")
        for warning in own
    ]
    warnings.sort(key=lambda warning: warning["due"]["day"], reverse=True)
    waiting = project.amendments.filter(state=Amendment.State.WAITING).select_related("author").order_by("pk")
    # While the concrete may still be coming, or yesterday's samples are still to be logged.
    recent = sampled_pours(project, clock.today() - timedelta(days=1))
    return {
        "due": due_counts(project),
        "pouring": [each.pour for each in recent if each.pour.cast_on == clock.today()][:_MOST_ON_HOME],
        "planned": project.plans.waiting().filter(planned_on__lte=clock.today() + timedelta(days=1)).count(),
        "others": other_tests_due(project, clock.today())[:_MOST_ON_HOME],
        "warnings": warnings[:_MOST_ON_HOME],
        "more_warnings": len(warnings[_MOST_ON_HOME:]),
        "waiting": list(waiting[:_MOST_ON_HOME]),
        "short": [sampled for sampled in recent if sampled.short_by][:_MOST_ON_HOME],
    }


@register.simple_tag
def series_ahead(series: Series) -> dict[str, Any]:
    outlook = Outlook.objects.filter(series=series).first() or Outlook()
    return {
        "headroom": _headroom(series),
        "outlook": outlook,
        "warnings": outlook.warnings[-_MOST_PREDICTIONS:],
        "predictions": outlook.predictions[-_MOST_PREDICTIONS:],
        "least_pairs": prediction.LEAST_PAIRS,
        "coverage": prediction.COVERAGE_PERCENT,
    }


@register.simple_tag
def pour_ahead(pour: Pour, samples: Sequence[Sample]) -> dict[str, Any]:
    """The samples' cubes must be prefetched."""
    outlooks = list(Outlook.objects.filter(series__in=Sample.objects.filter(pour=pour).values("series")))
    warnings = (warning for outlook in outlooks for warning in outlook.warnings)
    return {
        "sampled": Sampled(pour, len(samples)),
        "waiting": waiting_changes(pour, samples, [cube for sample in samples for cube in sample.cubes.all()]),
        "predictions": [one for outlook in outlooks for one in outlook.predictions if one["pour"] == pour.pk],
        "warnings": [warning for warning in warnings if warning["pour"] == pour.pk and warning["kind"] != "alert"],
        "coverage": prediction.COVERAGE_PERCENT,
    }


@register.simple_tag
def waiting_for_cube(cube: Cube) -> list[Amendment]:
    return waiting_changes(cube.sample.pour, [cube.sample], [cube])


def waiting_changes(pour: Pour, samples: Iterable[Sample], cubes: Sequence[Cube]) -> list[Amendment]:
    keys = [cube.pk for cube in cubes]
    of_these = (
        Q(subject_model=Pour._meta.label_lower, subject_id=pour.pk)
        | Q(subject_model=Sample._meta.label_lower, subject_id__in=[sample.pk for sample in samples])
        | Q(subject_model=Cube._meta.label_lower, subject_id__in=keys)
    )
    waiting = Amendment.objects.filter(
        of_these | Q(kind="swap"), project=pour.project_id, state=Amendment.State.WAITING
    )
    found = waiting.select_related("author").order_by("pk")
    return [one for one in found if one.kind != "swap" or {one.subject_id, one.values["other"]} & set(keys)]


@register.simple_tag
def day_7_alert(sample: Sample, cubes: Iterable[Cube]) -> Phrase | None:
    return alert(sample.number, early_of(cubes), sample.pour.mix.grade, sample.pour.mix.binder)


@register.filter
def due_day(day: date) -> str:
    """With its weekday, and its name if it is a general holiday."""
    if holiday := holiday_on(day):
        return format_html('{} <span class="status status-warn text-wrap">{}</span>', words.weekday(day), holiday)
    return words.weekday(day)


@register.filter
def has_passed(day: date) -> bool:
    return day < clock.today()


@register.filter
def kind_of_change(amendment: Amendment) -> str:
    return str(KINDS[amendment.kind].label)


def _headroom(series: Series) -> dict[str, str]:
    """For the first awaited sample after the last counted result, or else for one cast today."""
    samples = Sample.objects.filter(series=series)
    last = samples.filter(counted=True).order_by("-order_key").values_list("order_key", flat=True).first()
    later = samples.filter(order_key__gt=last or "", verdict=Verdict.PENDING, cube_lost=False)
    coming = later.order_by("order_key").first()
    criterion = series.criterion_on(coming.cast_on if coming else clock.today())
    room = prediction.headroom(series.specification, criterion, series.latest)
    values = {"least": plain(in_mpa(room.least), 1), "limit": room.mean_limit}
    if room.for_mean is None:
        why = _("That is the limit for each result. It will be the series' first, so no mean applies yet (Table 10.2).")
    elif room.for_mean > room.for_itself:
        why = _("Any less, and the mean of its group is under %(limit)d (Table 10.2).") % values
    else:
        why = (
            _("That is the limit for each result. Its group's mean would still reach %(limit)d (Table 10.2).") % values
        )
    if coming:
        lead = _("The next result, of %(sample)s, must be at least %(least)s MPa.") % (values | {"sample": coming})
    else:
        lead = _("The next result must be at least %(least)s MPa.") % values
    return {"lead": lead, "why": why}
