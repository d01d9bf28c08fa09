"""Begins and ends stops as the judgement requires, and lets a temporary resumption lapse."""

from django.utils.translation import gettext_noop

from cubes.actions.case_events import name_pours, new_case, record_event, set_cause, unsettle
from cubes.actions.case_pours import follow_pours
from cubes.models import Pour, Sample, Series
from cubes.models.cases import Case
from cubes.models.stops import Stop
from cubes.rules.production import Production
from cubes.verdicts.explanations import stop_phrase
from qcsite.core.acting import Act
from qcsite.core.actions.notices import members, tell
from qcsite.core.clock import day_of
from qcsite.core.words import Phrase, phrase, same_facts


def follow_stop(act: Act, series: Series) -> None:
    known = list(Stop.objects.filter(series=series).prefetch_related("case", "sample__set_first"))
    for stop in known:
        if stop.ended_at and not stop.cause_gone and stop.sample.series_id in (series.pk, None):
            _restate(act, series, stop, stop.sample)
    current = next((stop for stop in known if not stop.ended_at), None)
    end = Sample.objects.select_related("set_first").get(pk=series.stopped_by_id) if series.stopped_by_id else None
    if current:
        _restate(act, series, current, end)
        _lapse(act, series, current)
    elif end:
        _begin(act, series, end, known[-1] if known else None)


def tell_everyone(act: Act, stop: Stop, key: str, text: Phrase) -> None:
    tell(act.project, members(act.project), key, text, stop.case.get_absolute_url())


def _begin(act: Act, series: Series, end: Sample, last: Stop | None) -> None:
    summary = stop_phrase(end, series.specification)
    if last and last.cause_gone and (last.sample_id == end.pk or not last.case.closed):
        case = last.case  # The correction that lifted it has been undone.
        set_cause(act, case, stands=True)
        name_pours(case, list(Pour.objects.filter(affected__case=case, withdrawn=False)))
    else:
        days = [(end.set_first or end).cast_on, end.cast_on, day_of(act.at)]
        case = new_case(act, Case.Kind.STOP, summary, days, series=series)
    stop = Stop(series=series, case=case, sample=end, summary=summary, stopped_at=act.at)
    act.create(stop, gettext_noop("Stopped concreting"))
    message = gettext_noop("Stop concreting permanent works with %(series)s (case %(case)s). %(summary)s")
    tell_everyone(act, stop, f"stop:{stop.pk}", phrase(message, series=series, case=case, summary=summary))
    # A pour logged earlier today may have given its reason under a stop that has ended since.
    follow_pours(act, set(act.project.pours.filter(cast_on__gte=day_of(act.at)).values_list("pk", flat=True)))


def _restate(act: Act, series: Series, stop: Stop, end: Sample | None) -> None:
    """`end` is the sample that now ends the stop's set."""
    if end and end.over_stop:
        summary = stop_phrase(end, series.specification)
        if end.pk != stop.sample_id or not same_facts(stop.summary, summary):
            act.update(stop, gettext_noop("Restated a stop's figures"), sample=end, summary=summary)
            act.update(stop.case, gettext_noop("Restated a case's cause"), summary=summary)
            unsettle(act, stop.case, phrase(gettext_noop("The figures have changed. %(summary)s"), summary=summary))
        if stop.case.cause_gone:
            set_cause(act, stop.case, stands=True)
    elif stop.ended_at:
        # It was in force, and was answered by a resumption: that history stands.
        if not stop.case.cause_gone:
            set_cause(act, stop.case, stands=False)
    else:
        act.update(stop, gettext_noop("Lifted a stop"), ended_at=act.at, cause_gone=True)
        set_cause(act, stop.case, stands=False)
        follow_pours(act, set(stop.case.affected.values_list("pour_id", flat=True)))
        message = gettext_noop("The stop on %(series)s is lifted: no set of 40 is now over the limit.")
        tell_everyone(act, stop, f"lifted:{stop.pk}", phrase(message, series=series))


def _lapse(act: Act, series: Series, stop: Stop) -> None:
    if series.production == Production.STOPPED and (resumption := stop.temporary):
        act.update(resumption, gettext_noop("A temporary resumption lapsed"), lapsed_at=act.at)
        message = gettext_noop(
            "Stop concreting with %(series)s again: neither (vi) nor (vii) holds, so its temporary resumption lapses."
        )
        why = phrase(message, series=series)
        record_event(act, stop.case, why)
        tell_everyone(act, stop, f"lapsed:{resumption.pk}", why)
