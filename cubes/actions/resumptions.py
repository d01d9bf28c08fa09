"""A QA manager lets concreting resume after a stop (10.3.4.2)."""

from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy, gettext_noop

from cubes.actions.amendments import amend
from cubes.actions.case_events import record_event
from cubes.actions.stops import tell_everyone
from cubes.actions.verdicts import rejudge, series_for
from cubes.amendments.kinds import Kind, Values, mixes_of_series
from cubes.cases.stops import current_stops, grounds_lines
from cubes.models import Mix, Sample, Series
from cubes.models.stops import Resumption, Stop
from cubes.rules.production import Production
from qcsite.core.acting import Act, acting
from qcsite.core.changes import word
from qcsite.core.models import Role, User
from qcsite.core.refusal import Refusal
from qcsite.core.words import Phrase, phrase


def resume(by: User, stop: Stop, kind: str, explanation: str = "") -> Resumption:
    """A permanent resumption waits for a second person. Until then the stop holds, and what is returned is unsaved."""
    with acting(by, stop.series.project, Role.QA) as act:
        stop = Stop.objects.select_related("case", "series__project").get(pk=stop.pk)
        if stop.ended_at:
            raise Refusal(_("This stop has ended already."))
        if not stop.case.under_way:
            raise Refusal(_("Work may resume only once the investigation is under way. Start it on the case first."))
        resumption = _resumption(act, stop, kind, explanation)
        if not resumption.permanent:
            _for_now(act, stop, resumption)
        elif not resumption.explanation:
            raise Refusal(_("Say what the cause was, and what has been done about it."), "explanation")
        elif not amend(act, _FOR_GOOD, stop, resumption.explanation, {"resumption": resumption.kind}):
            return stop.resumptions.latest("pk")
    return resumption


def carry_stops_over(act: Act) -> None:
    """Call when the project begins or ceases to pool its mixes, before the samples move to their new series.

    Policy: no setting lifts a stop, and a series that keeps the same samples keeps its permanent resumption.
    """
    if stops := current_stops(act.project):
        message = _("%(series)s is stopped (case %(case)s). This can change only after its permanent resumption.")
        raise Refusal(message % {"series": stops[0].series, "case": stops[0].case}, "series_by")
    for old in Series.objects.filter(project=act.project, samples__isnull=False).exclude(resumed_after="").distinct():
        alike = Sample.objects.filter(project=act.project, series__grade=old.grade, series__cube_size=old.cube_size)
        mix, *others = Mix.objects.filter(pk__in=alike.values("pour__mix"))
        if not others:
            resumed = {"resumed_after": old.resumed_after, "resumed_while_over": old.resumed_while_over}
            act.update(series_for(act, mix, old.cube_size), gettext_noop("Resumed a series"), **resumed)


def _for_now(act: Act, stop: Stop, resumption: Resumption) -> None:
    if stop.temporary:
        raise Refusal(_("A temporary resumption stands already."), "kind")
    if stop.series.production != Production.TEMPORARY_RESUMPTION_ALLOWED:
        raise Refusal(_("Neither (vi) nor (vii) holds, so work cannot resume temporarily (10.3.4.2)."), "kind")
    message = gettext_noop("Concreting with %(series)s may resume temporarily, while (vi) or (vii) holds.")
    _record(act, resumption, message)


def _for_good(act: Act, stop: Stop, explanation: str, values: Values) -> None:
    resumption = _resumption(act, stop, values["resumption"], explanation)
    _record(act, resumption, gettext_noop("Concreting with %(series)s may resume permanently."))
    act.update(stop, gettext_noop("Ended a stop"), explanation, ended_at=act.at)
    latest = stop.series.samples.filter(counted=True).latest("order_key")
    after = {"resumed_after": latest.order_key, "resumed_while_over": latest.over_stop}
    act.update(stop.series, gettext_noop("Resumed a series"), explanation, **after)
    rejudge(act, stop.series)


def _resumption(act: Act, stop: Stop, kind: str, explanation: str) -> Resumption:
    assert act.user
    return Resumption(
        stop=stop,
        kind=Resumption.Kind(kind),
        grounds=[line.phrase for line in grounds_lines(stop.series)],
        explanation=explanation.strip(),
        resumed_at=act.at,
        resumed_by=act.user,
    )


def _record(act: Act, resumption: Resumption, message: str) -> None:
    stop = resumption.stop
    act.create(resumption, gettext_noop("Recorded a resumption"), resumption.explanation)
    news = phrase(message, series=stop.series)
    record_event(act, stop.case, news, resumption.explanation)
    tell_everyone(act, stop, f"resumed:{resumption.pk}", news)


def _explain(stop: Stop, values: Values) -> list[Phrase]:
    kind = word(Resumption.Kind(values["resumption"]).label)
    return [kind, stop.summary, *(line.phrase for line in grounds_lines(stop.series))]


def _mixes(stop: Stop, values: Values) -> list[Mix]:
    return mixes_of_series(stop.series)


_FOR_GOOD = Kind("resume", gettext_lazy("Resume concreting permanently"), _for_good, _mixes, explain=_explain)
