"""Keeps each series' outlook up with its results, so that the home page has only to read it."""

from collections.abc import Collection

from django.urls import reverse
from django.utils.translation import gettext_noop

from cubes.advice.outlook import outlook_of
from cubes.models import Mix, Pour, Series
from cubes.models.lab import Outlook
from qcsite.core import clock
from qcsite.core.acting import Act
from qcsite.core.actions.notices import members, tell
from qcsite.core.models import Role
from qcsite.core.words import phrase

_MANY_POURS = 1000


def follow_results(act: Act, pour_ids: Collection[int]) -> None:
    """An early cube changes no judgement, so its series is found through its pour."""
    pours = Pour.objects.filter(pk__in=pour_ids) if len(pour_ids) < _MANY_POURS else act.project.pours.all()
    _renew(act, set(pours.values_list("mix", "mix__grade").distinct()))


def follow_mix(act: Act, mix: Mix) -> None:
    """The binder sets the level of the alert."""
    _renew(act, {(mix.pk, mix.grade)})


def _renew(act: Act, mixes: set[tuple[int, int]]) -> None:
    grades = {grade for _, grade in mixes}
    judged_at = dict(Outlook.objects.filter(series__project=act.project).values_list("series", "judgements"))
    for series in Series.objects.current(act.project):
        touched = (series.mix_id, series.grade) in mixes if series.mix_id else series.grade in grades
        if touched or series.judgements != judged_at.get(series.pk, 0):
            fresh = Outlook(series=series, judgements=series.judgements, **outlook_of(series))
            _tell_of_new_warnings(act, fresh)
            fresh.save()


def _tell_of_new_warnings(act: Act, fresh: Outlook) -> None:
    # A warning about a result that is already due, as in an imported history, is no news.
    ahead = [warning for warning in fresh.warnings if warning["due"]["day"] > clock.today().isoformat()]
    if not ahead:
        return
    earlier = Outlook.objects.filter(pk=fresh.pk).values_list("warnings", flat=True).first() or []
    told = {warning["sample"] for warning in earlier}
    for warning in ahead:
        if warning["sample"] not in told:
            message = gettext_noop("Early warning for %(series)s, not a verdict. %(warning)s")
            text = phrase(message, series=fresh.series, warning=warning["text"])
            url = reverse("pour", args=[act.project.pk, warning["pour"]])
            tell(act.project, members(act.project, Role.ENGINEER), f"early-warning-{warning['sample']}", text, url)
