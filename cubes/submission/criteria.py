"""The changes between C1 and C2, and the stops, each with the set of 40 that caused it."""

from collections.abc import Sequence

from django.db.models import Q

from cubes.models.stops import Resumption, Stop
from cubes.rules.limits import CHANGE_DELAY, Criterion
from cubes.rules.series import Change
from cubes.submission.results import sd_beside
from cubes.submission.scope import Scope
from cubes.submission.section import Row, Section
from cubes.submission.stretch import Stretch
from qcsite.core.clock import day_of
from qcsite.core.figures import plain
from qcsite.core.words import day, say
from qcsite.core.workbooks import Column, Look, Styled, Value, beside

_COLUMNS = (
    Column("Series", 12),
    Column("Event", 17),
    Column("Set of 40", 21),
    Column("Last cubes made", 12),
    Column("SD (MPa)", 8, 2),
    Column("Days later", 7, 0),
    Column("In force from", 13.5),
    Column("Grounds and outcome", 68),
)
_INTRO = (
    f"A change takes effect for concrete cast from the {CHANGE_DELAY.days}th day after the last cubes of its set were "
    "made (clause 10.3.4.2). A stop is dated from the day that its set's last result was entered."
)


def stops_in(scope: Scope) -> list[Stop]:
    """Those that the period's results caused, and earlier ones that still stood in it."""
    stood = Q(ended_at=None) | Q(ended_at__date__gte=scope.first) | Q(sample__cast_on__gte=scope.first)
    # A stop keeps its own series when the project begins or ceases to pool its mixes.
    mixes = Q(series__mix__in=scope.mixes) if scope.pooled else Q(series__mix=None)
    of_series = Q(series__in=scope.series) | (mixes & Q(series__grade__in=[one.grade for one in scope.series]))
    stops = Stop.objects.filter(stood, of_series, series__project=scope.project, sample__cast_on__lte=scope.last)
    related = stops.select_related("case", "sample__set_first", "series__mix", "series__project")
    return list(related.prefetch_related("resumptions__resumed_by"))


def criteria_section(stretches: Sequence[Stretch], stops: Sequence[Stop]) -> Section:
    rows = []
    for stretch in stretches:
        series, changes = stretch.series, stretch.changes
        if series.start == Criterion.C2 and not (changes and changes[0].on <= stretch.scope.first):
            limit = plain(series.specification.switching_sd)
            grounds = f"Earlier production's SD is under {limit} (condition (i)): {series.earlier_source}"
            cells = [str(series), "Started under C2", None, None, series.earlier_sd, None, None, grounds]
            rows.append(Row(f"start:{series.pk}", f"{series}, start", cells))
        rows += [_change_row(stretch, change) for change in changes]
    rows += map(_stop_row, stops)
    empty = "No change of criterion and no stop touches the period."
    return Section("criteria", "Changes and stops", "C1 and C2 changes, and stops", _COLUMNS, rows, _INTRO, empty)


def _change_row(stretch: Stretch, change: Change) -> Row:
    series, scope = stretch.series, stretch.scope
    limit = series.specification.switching_sd
    side, condition = ("under", "iii") if change.to == Criterion.C2 else ("over", "ii")
    grounds = (
        f"The SD is {side} {plain(limit)} (condition ({condition})), so the limit on a mean of 4 becomes "
        f"{series.specification.mean_limit(change.to)} MPa."
    )
    if not scope.covers(change.on):
        grounds += (
            " It was in force when the period began." if change.on < scope.first else " This is after the period."
        )
    cells: list[Value] = [
        str(series),
        f"{change.to.other} to {change.to}",
        f"{change.first} to {change.last}",
        change.set_ended,
        beside(change.sd, limit, places=2),
        CHANGE_DELAY.days,
        change.on,
        grounds,
    ]
    return Row(f"change:{series.pk}:{change.on}", f"{series}, change on {day(change.on)}", cells)


def _stop_row(stop: Stop) -> Row:
    end = stop.sample
    story = [f"{say(stop.summary)} See {stop.case}.", *map(_resumed, stop.resumptions.all())]
    if stop.cause_gone and stop.ended_at:
        story.append(f"It ended on {day(stop.ended_at)}, when a change to the results removed its cause.")
    elif not stop.ended_at:
        story.append("No permanent resumption is recorded.")
    # Where the set has changed since, only the summary still gives the figures that stopped the work.
    as_it_was = end.series_id == stop.series_id and end.over_stop
    cells: list[Value] = [
        str(stop.series),
        Styled("Concreting stopped", Look.BAD),
        f"{end.set_first} to {end}" if as_it_was else f"Ending at {end}",
        end.cast_on,
        sd_beside(end, stop.series.specification) if as_it_was else None,
        None,
        day_of(stop.stopped_at),
        "\n".join(story),
    ]
    return Row(f"stop:{stop.pk}", f"{stop.series}, stop {stop.case}", cells)


def _resumed(resumption: Resumption) -> str:
    said = [f"Resumed on {day(resumption.resumed_at)} by {resumption.resumed_by}. {resumption.get_kind_display()}."]
    said += [*([] if resumption.permanent else map(say, resumption.grounds)), resumption.explanation]
    if resumption.lapsed_at:
        said.append(f"That lapsed on {day(resumption.lapsed_at)}.")
    return " ".join(filter(None, said))
