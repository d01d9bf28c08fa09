"""The changes under a request to strike, with those marked that brought the strike forward."""

from collections.abc import Iterable, Iterator
from copy import copy
from dataclasses import replace
from datetime import UTC, datetime, timedelta

from django.db.models import Q, QuerySet
from django.utils.translation import gettext_noop

from cubes.lab.early_strength import too_strong_for_its_age
from cubes.models import Cube, Pour
from cubes.signers.changes import changes_to
from cubes.signers.lines import Changes, Line
from cubes.signers.trail import LATE_AFTER
from maturity.models.elements import Element
from maturity.rules.situation import Specimens
from maturity.rules.stages import Stage
from maturity.striking.evidence import basis_of
from maturity.striking.replay import Replay
from maturity.striking.states import State
from qcsite.core.changes import word
from qcsite.core.models import AuditEntry
from qcsite.core.words import Phrase, phrase

FORWARD = phrase(gettext_noop("This brought the strike forward."))
PERHAPS_FORWARD = phrase(gettext_noop("This may have brought the strike forward."))

_NEVER = datetime.max.replace(tzinfo=UTC)
_SAME_WORK_WITHIN, _SAME_DAY_WITHIN = timedelta(days=7), timedelta(days=2)
# All that these can do to an answer is worked out again. The rest can also act through a verdict or a case.
_REPLAYED = {
    *("maturity.element", "maturity.sensor", "maturity.batch", "maturity.apparatus", "maturity.calibration"),
    *("maturity.leave", "cubes.mix"),
}
_RELEASE_NOTHING = {"core.user", "maturity.reboundtest", "maturity.membergroup", "maturity.draw", "cubes.pourapproval"}
_IN_NO_VERDICT = {"location", "reference", "zone_id", "volume", "batches", "mark", "report_number", "remarks", "ticket"}


def changes_under(state: State, route: str) -> Changes:
    pour = state.curing.pour
    pours = [pour.pk, *_may_stand_in_for(pour).values_list("pk", flat=True)]
    found = changes_to(state.element.project, pours, fill_ins=True, new_too=("cubes.decision",))
    lines = [line for line in found if not line.fills_in or _is_late_detail(line, state)]
    marked = _marked(state, route, lines) if lines else []
    return Changes(marked).plus(_too_strong(pour))


def same_place(pour: Pour) -> QuerySet[Pour]:
    """Other pours that may be the same concrete, logged twice."""
    place = Q(location__iexact=pour.location)
    if pour.floor_id:
        place |= Q(floor=pour.floor_id, zone=pour.zone_id, element_type=pour.element_type)
    days = (pour.cast_on - _SAME_WORK_WITHIN, pour.cast_on + _SAME_WORK_WITHIN)
    return Pour.objects.filter(place, project=pour.project_id, cast_on__range=days).exclude(pk=pour.pk)


def _may_stand_in_for(pour: Pour) -> QuerySet[Pour]:
    """Withdrawn pours at its place; or of about its day, with formwork, since a place is easily reworded."""
    days = (pour.cast_on - _SAME_DAY_WITHIN, pour.cast_on + _SAME_DAY_WITHIN)
    alike = Q(pk__in=same_place(pour).values("pk")) | Q(cast_on__range=days, elements__isnull=False)
    return Pour.objects.filter(alike, project=pour.project_id, withdrawn=True)


def _is_late_detail(line: Line, state: State) -> bool:
    """Filling in is no change, unless it came late and the release hangs on it. A first result is never one."""
    entry = line.entries[0]
    if entry.model == "maturity.sensor":
        return set(entry.after or ()) >= {"placed_at"}  # Its apparatus is beside it on the page.
    return "status" not in (entry.after or ()) and line.at > state.situation.cast + LATE_AFTER


def _marked(state: State, route: str, lines: list[Line]) -> list[Line]:
    """A change is tried alone, and also with all that came after it, since either of two may have been enough."""
    replay = Replay(state)

    def since(undone: Iterable[Line]) -> datetime:
        entries = [entry for line in undone for entry in _to_undo(line)]
        return replay.without(entries).answer(route).since or _NEVER

    now = later = state.answer(route).since or _NEVER
    lines = [line for line in lines if not line.fills_in or now < since([line]) == _NEVER]
    through_verdicts = Stage(state.element.stage).in_flexure and state.curing.pour.affected.exists()
    through_verdicts = through_verdicts or basis_of(state, route) == Specimens.RESULTS
    marks: dict[str, Phrase] = {}
    for place, line in reversed(list(enumerate(lines))) if now < _NEVER else ():
        before = later if line.nearby else since(lines[place:])
        if not line.nearby and (before > later or since([line]) > now or _replaced(replay, line, route, now)):
            marks[line.key] = FORWARD
        elif _is_other_pour(line, state) or (through_verdicts and _can_reach_a_verdict(replay, line)):
            marks[line.key] = PERHAPS_FORWARD
        later = before
    return [replace(line, mark=marks.get(line.key)) for line in lines]


def _to_undo(line: Line) -> list[AuditEntry]:
    entries = [copy(entry) for entry in line.entries]
    for entry in entries if line.fills_in else ():
        entry.before = {name: old for name, old in (entry.before or {}).items() if name != "apparatus_id"}
    return entries


def _replaced(replay: Replay, line: Line, route: str, now: datetime) -> bool:
    """Whether it withdrew a like element, which would have had to wait longer."""
    entry, own = line.entries[0], replay.state.element
    if entry.model != "maturity.element" or not (entry.after or {}).get("withdrawn"):
        return False
    other = Element.objects.filter(pk=entry.record_id, pour=own.pour_id).first()
    if other is None or not (other.stage == own.stage or other.pk < own.pk):
        return False
    return (replay.without([entry], other).answer(route).since or _NEVER) > now


def _is_other_pour(line: Line, state: State) -> bool:
    """The withdrawal of a pour that this one may have been logged in place of."""
    entry = line.entries[0]
    other = entry.model == "cubes.pour" and entry.record_id != state.curing.pour.pk and not line.nearby
    return other and bool((entry.after or {}).get("withdrawn"))


def _can_reach_a_verdict(replay: Replay, line: Line) -> bool:
    entry = line.entries[0]
    if entry.model in _REPLAYED | _RELEASE_NOTHING:
        return False
    if entry.model == "cubes.cube" and any(c.pk == entry.record_id and not c.is_compliance for c in replay.cubes):
        return False
    return not _IN_NO_VERDICT.issuperset(entry.after or entry.before or ())


def _too_strong(pour: Pour) -> Iterator[Line]:
    cubes = Cube.objects.filter(sample__pour=pour, purpose=Cube.Purpose.STRIKING, withdrawn=False)
    for cube in cubes.filter(status=Cube.Status.TESTED).select_related("sample__pour__mix", "entered_by"):
        if not (cube.strength and cube.tested_on and cube.entered_at):
            continue
        if doubt := too_strong_for_its_age(cube, cube.strength, cube.tested_on, cube.tested_time):
            yield Line(
                key=f"too strong:{cube.pk}",
                at=cube.entered_at,
                who=str(cube.entered_by or ""),
                what=word("Recorded a result"),
                subject=cube.mark,
                pour=str(pour),
                mark=doubt,
            )
