"""Cube results. One is never overwritten or deleted: it is corrected or voided, with a reason.

An action that returns an `Amendment` has changed nothing yet: see `amendments`. `seen` is the cube's fingerprint
as a form showed it.
"""

from collections.abc import Callable
from datetime import date, datetime, time
from decimal import Decimal
from typing import Any

from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy, gettext_noop

from cubes.actions.amendments import amend
from cubes.actions.pours import reload_unless_withdrawn
from cubes.actions.verdicts import refresh
from cubes.amendments.kinds import Kind, Values
from cubes.models import Cube, Mix, Sample
from cubes.models.lab import Amendment
from cubes.rules.self_check import STRENGTH_TOLERANCE, checked_sides, strength_against_load
from cubes.rules.sides import sides_in, written
from cubes.rules.strength import HIGHEST, LOWEST, checked, from_load
from qcsite.core import clock
from qcsite.core.acting import Act, Actor, acting, history, needs_reason
from qcsite.core.added_fields import is_as_seen
from qcsite.core.figures import plain
from qcsite.core.forms import Text
from qcsite.core.models import Role
from qcsite.core.refusal import Refusal
from qcsite.core.words import day, moment

AGREEMENT = STRENGTH_TOLERANCE

# These reach no verdict, so one that was left empty can be filled in without a reason.
_PARTICULARS = ("tested_time", "mass", "fracture", "report_number", "remarks", "sides")
_NO_RESULT = {name: Cube._meta.get_field(name).get_default() for name in Cube.RESULT}  # type: ignore[union-attr]


def record_result(
    by: Actor,
    cube: Cube,
    *,
    tested_on: date,
    strength: Decimal | None = None,
    load: Decimal | None = None,
    reason: str = "",
    **details: Any,
) -> Amendment | None:
    """Give the strength in MPa, the load in kN, or both. `reason` says why a test was not on its day.

    A cube's first result never waits. One that follows a result taken off the cube is a correction in two steps.
    """
    with acting(by, cube.project, Role.TECHNICIAN) as act:
        reload_unless_withdrawn(act, cube)
        if not cube.is_awaited:
            raise Refusal(already_has(cube))
        if "sides" in details:
            details["sides"] = written(sides_in(details["sides"]))
        strength = strength_of(cube.sample.cube_size, strength, load, details.get("sides", ""))
        result = {"status": Cube.Status.TESTED, "strength": strength, "load": load, "tested_on": tested_on, **details}
        if taken_off := [entry for entry in history(cube) if entry.before and entry.before.get("strength")]:
            return amend(act, _RECORD_AGAIN, cube, reason.strip() or taken_off[-1].reason, result)
        _record(act, cube, reason, result)
    return None


def correct_result(by: Actor, cube: Cube, reason: str, seen: str | None = None, **values: Any) -> Amendment | None:
    """`values` are any of `Cube.RESULT`. A new strength alone drops the old load; a new load alone gives a strength."""
    with acting(by, cube.project, Role.TECHNICIAN) as act:
        reload_unless_withdrawn(act, cube, seen)
        if cube.strength is None:
            raise Refusal(_("This cube has no result to correct."))
        if "sides" in values:
            values["sides"] = written(sides_in(values["sides"]))
        size, sides = cube.sample.cube_size, values.get("sides", cube.sides)
        if "strength" in values or "load" in values:
            values.setdefault("load", cube.load if values.get("strength") == cube.strength else None)
            values["strength"] = strength_of(size, values.get("strength"), values["load"], sides)
        elif sides != cube.sides:
            strength_of(size, cube.strength, cube.load, sides)
        values["status"] = Cube.Status.TESTED
        changed = {name: value for name, value in values.items() if value != getattr(cube, name)}
        if not changed:
            raise Refusal(_("Nothing was changed."))
        if not only_fills_in(cube, changed):
            needs_reason(reason)
        return amend(act, _CORRECT, cube, reason.strip(), changed)


def void_result(by: Actor, cube: Cube, reason: str, seen: str | None = None) -> Amendment | None:
    """For a test that was not valid. Its figures stay on the cube, and count for nothing."""
    with acting(by, cube.project, Role.TECHNICIAN) as act:
        reload_unless_withdrawn(act, cube, seen)
        if not cube.is_tested:
            raise Refusal(_("This cube has no result to void."))
        return amend(act, _VOID, cube, needs_reason(reason), {"status": Cube.Status.VOID})


def lose_cube(by: Actor, cube: Cube, reason: str, damaged: bool = False, seen: str | None = None) -> Amendment | None:
    with acting(by, cube.project, Role.TECHNICIAN) as act:
        reload_unless_withdrawn(act, cube, seen)
        status = Cube.Status.DAMAGED if damaged else Cube.Status.LOST
        return amend(act, _LOSE, cube, needs_reason(reason), {"status": status})


def await_again(by: Actor, cube: Cube, reason: str, seen: str | None = None) -> Amendment | None:
    """For a cube that has turned up, or that was given another's result and is still in the tank."""
    with acting(by, cube.project, Role.TECHNICIAN) as act:
        reload_unless_withdrawn(act, cube, seen)
        if cube.is_awaited:
            raise Refusal(_("This cube is awaited already."))
        values = {name: value for name, value in _NO_RESULT.items() if value != getattr(cube, name)}
        return amend(act, _AWAIT, cube, needs_reason(reason), {"status": Cube.Status.AWAITED, **values})


def swap_results(by: Actor, cube: Cube, other: Cube, reason: str, seen: str | None = None) -> Amendment | None:
    """Two cubes were mixed up: each takes the other's result, or its lack of one."""
    with acting(by, cube.project, Role.TECHNICIAN) as act:
        reload_unless_withdrawn(act, cube, seen)
        reload_unless_withdrawn(act, other)
        if other == cube or other.project_id != cube.project_id:
            raise Refusal(_("Name another cube of this project."), "other")
        if not (cube.is_tested or other.is_tested):
            raise Refusal(_("Neither cube has a result to swap."), "other")
        if (cube.sample.cube_size, cube.is_pair_mean) != (other.sample.cube_size, other.is_pair_mean):
            raise Refusal(_("These two differ in size or kind. Correct each result by itself."), "other")
        taken = {name: getattr(other, name) for name in ("status", *Cube.RESULT)}
        values = {"other": other.pk, "other_mark": other.mark, "other_seen": other.fingerprint, **taken}
        return amend(act, _SWAP, cube, needs_reason(reason), values)


def strength_of(cube_size: int, strength: Decimal | None, load: Decimal | None, sides: str = "") -> Decimal:
    """A load is taken over the measured face, where `sides` gives it."""
    measured = checked_sides(sides_in(sides), cube_size)
    if load is None:
        if strength is None:
            raise Refusal(_("Give the load or the strength."), "strength")
        if strength.is_finite() and HIGHEST < strength <= HIGHEST * cube_size**2 / 1000:
            message = _(
                "No cube reaches %(value)s MPa. If that is the load in kN, type it as the load: it gives %(meant)s."
            )
            meant = plain(from_load(strength, cube_size, measured), 1)
            raise Refusal(message % {"value": plain(strength), "meant": meant}, "strength")
        return checked(strength)
    if not (load.is_finite() and LOWEST <= load * 1000 / cube_size**2 <= HIGHEST):
        values = {"load": load, "lowest": plain(LOWEST), "highest": plain(HIGHEST)}
        raise Refusal(
            _("A load of %(load)s kN gives a strength outside %(lowest)s to %(highest)s MPa.") % values, "load"
        )
    worked_out = from_load(load, cube_size, measured)
    if strength is not None and strength_against_load(checked(strength), load, cube_size, measured):
        values = {"load": plain(load), "gives": plain(worked_out, 1), "strength": plain(strength, 1)}
        message = _("A load of %(load)s kN gives %(gives)s MPa, not %(strength)s. Keep the one that is right.")
        raise Refusal(message % values, "strength")
    return checked(worked_out if strength is None else strength)


def check_tested(sample: Sample, tested_on: date, tested_time: time | None) -> None:
    if tested_on < sample.cast_on:
        message = _("A cube cannot be tested before it is cast, on %(day)s.")
        raise Refusal(message % {"day": day(sample.cast_on)}, "tested_on")
    if tested_on > clock.today():
        raise Refusal(_("A test cannot be in the future."), "tested_on")
    if tested_time is None:
        return
    if datetime.combine(tested_on, tested_time, clock.HONG_KONG) > clock.now():
        raise Refusal(_("A test cannot be in the future."), "tested_time")
    if tested_on == sample.cast_on and sample.taken_at and tested_time < sample.taken_at:
        message = _("A cube cannot be tested before it is cast, on %(day)s.")
        raise Refusal(message % {"day": moment(datetime.combine(tested_on, sample.taken_at))}, "tested_time")


def only_fills_in(cube: Cube, changed: Values) -> bool:
    return all(name in _PARTICULARS and getattr(cube, name) in (None, "") for name in changed)


def already_has(cube: Cube) -> str:
    if not cube.is_tested or cube.strength is None:
        values = {"mark": cube.mark, "status": cube.get_status_display()}
        return _("%(mark)s is no longer awaited. Its status is: %(status)s.") % values
    values = {"mark": cube.mark, "strength": plain(cube.strength, 1)}
    if not (cube.entered_by and cube.entered_at):
        return _("%(mark)s has the result %(strength)s MPa already. If that is wrong, correct it.") % values
    message = _("%(who)s entered %(strength)s MPa for %(mark)s at %(when)s. If that is wrong, correct it.")
    return message % (values | {"who": str(cube.entered_by), "when": moment(cube.entered_at)})


def _write(act: Act, cube: Cube, action: str, reason: str, values: Values) -> None:
    act.update(cube, action, reason, **values)
    refresh(act, Sample.objects.filter(pk=cube.sample_id))


def _record(act: Act, cube: Cube, reason: str, values: Values) -> None:
    check_tested(cube.sample, values["tested_on"], values.get("tested_time"))
    late = cube.keeps_a_day and values["tested_on"] > cube.due_on
    action = gettext_noop("Recorded a late test") if late else gettext_noop("Recorded a result")
    _write(act, cube, action, reason, values | {"entered_at": act.at, "entered_by": act.user})


def _correct(act: Act, cube: Cube, reason: str, values: Values) -> None:
    if tested_on := values.get("tested_on", cube.tested_on):
        check_tested(cube.sample, tested_on, values.get("tested_time", cube.tested_time))
    elif cube.tested_on:
        raise Refusal(_("Give the date tested."), "tested_on")
    action = gettext_noop("Added to a result") if only_fills_in(cube, values) else gettext_noop("Corrected a result")
    _write(act, cube, action, reason, values)


def _swap(act: Act, cube: Cube, reason: str, values: Values) -> None:
    other = Cube.objects.get(pk=values["other"])
    if not is_as_seen(other, values["other_seen"]):
        raise Refusal(_("%(mark)s has changed since this swap was asked for.") % {"mark": other.mark})
    names = ("status", *Cube.RESULT, "entered_at", "entered_by_id")
    exchanged = [(to, {name: getattr(source, name) for name in names}) for to, source in ((cube, other), (other, cube))]
    for to, result in exchanged:
        if result["tested_on"]:
            check_tested(to.sample, result["tested_on"], result["tested_time"])
        act.update(to, gettext_noop("Swapped two cubes' results"), f"{cube.mark} ↔ {other.mark}: {reason}", **result)
    refresh(act, Sample.objects.filter(pk__in=[cube.sample_id, other.sample_id]))


def _mixes(cube: Cube, values: Values) -> list[Mix]:
    return list(Mix.objects.filter(pours__samples__cubes__in=[cube.pk, values.get("other", cube.pk)]))


def _kind(name: str, label: Text, apply: Callable[[Act, Cube, str, Values], None]) -> Kind[Cube]:
    # A result moves no pour out of a group that still stands.
    return Kind(name, label, apply, _mixes, moves_pours=False)


def _setting(name: str, label: Text, action: str) -> Kind[Cube]:
    return _kind(name, label, lambda act, cube, reason, values: _write(act, cube, action, reason, values))


_CORRECT = _kind("correct", gettext_lazy("Correct a result"), _correct)
_RECORD_AGAIN = _kind("record_again", gettext_lazy("Correct a result"), _record)
_SWAP = _kind("swap", gettext_lazy("Swap two cubes' results"), _swap)
_VOID = _setting("void", gettext_lazy("Void a result"), gettext_noop("Voided a result"))
_LOSE = _setting("lose", gettext_lazy("Mark a cube lost or damaged"), gettext_noop("Marked a cube lost or damaged"))
_AWAIT = _setting(
    "await", gettext_lazy("Put a cube back on the due list"), gettext_noop("Put a cube back on the due list")
)
