"""Which concrete is stopped, and what the latest results offer for resuming."""

from datetime import date

from django.db.models import QuerySet
from django.utils.translation import gettext_noop

from cubes.models import Mix, Pour, Series
from cubes.models.stops import Stop
from cubes.rules.limits import STOP_VARIATION_PERCENT
from cubes.rules.production import grounds
from cubes.verdicts.explanations import Line
from qcsite.core.figures import figure, plain
from qcsite.core.models import Project
from qcsite.core.words import phrase


def stops() -> QuerySet[Stop]:
    """Those that no correction has undone."""
    related = Stop.objects.select_related("case", "series__mix", "series__project")
    return related.filter(cause_gone=False).prefetch_related("resumptions")


def current_stops(project: Project) -> list[Stop]:
    return list(stops().filter(series__project=project, ended_at=None))


def stop_on(mix: Mix, day: date) -> Stop | None:
    """The stop that forbade concreting with this mix on that day."""
    own = stops().filter(series__in=Series.objects.of_mix(mix))
    return next((stop for stop in own if any(began <= day < ended for began, ended in stop.spells)), None)


def placed_during(stop: Stop, pour: Pour) -> bool:
    """On a spell's first and last days, only the reason given for a pour shows which side of it the pour fell."""
    series = stop.series
    if pour.mix_id != series.mix_id and (series.mix_id or pour.mix.grade != series.grade):
        return False
    if pour.stop_reason:
        return any(began <= pour.cast_on <= ended for began, ended in stop.spells)
    of_series = series.mix_id is not None or pour.mix.cube_size == series.cube_size
    return of_series and any(began < pour.cast_on < ended for began, ended in stop.spells)


def grounds_lines(series: Series) -> list[Line]:
    """Conditions (vi) and (vii), with the figures of the latest 40 results."""
    specification = series.specification
    offered = grounds(specification, series.latest)
    if offered is None:
        return []
    if offered.strong_enough:
        message = gettext_noop(
            "(vi) holds: the latest 40 have a mean of %(mean)s (at least %(mean_limit)d is needed) "
            "and a lowest result of %(lowest)s (at least %(each_limit)d)."
        )
    else:
        message = gettext_noop(
            "(vi) does not hold: the latest 40 have a mean of %(mean)s (at least %(mean_limit)d is needed) "
            "and a lowest result of %(lowest)s (at least %(each_limit)d)."
        )
    strength = phrase(
        message,
        mean=figure(offered.spread.mean, specification.resumption_mean),
        mean_limit=specification.resumption_mean,
        lowest=figure(offered.lowest, specification.resumption_each),
        each_limit=specification.resumption_each,
    )
    if (limit := specification.stop_sd) is not None:
        if offered.steady_again:
            message = gettext_noop("(vii) holds: their SD is %(value)s, under %(limit)s.")
        else:
            message = gettext_noop("(vii) does not hold: their SD is %(value)s, not under %(limit)s.")
        scatter = phrase(message, value=figure(offered.spread.sd, limit, places=2), limit=plain(limit))
    else:
        if offered.steady_again:
            message = gettext_noop("(vii) holds: their coefficient of variation is %(value)s%%, under %(limit)d%%.")
        else:
            message = gettext_noop(
                "(vii) does not hold: their coefficient of variation is %(value)s%%, not under %(limit)d%%."
            )
        value = figure(offered.spread.variation, STOP_VARIATION_PERCENT)
        scatter = phrase(message, value=value, limit=STOP_VARIATION_PERCENT)
    return [
        Line("good" if offered.strong_enough else "bad", strength),
        Line("good" if offered.steady_again else "bad", scatter),
    ]
