"""Putting right a pour, a sample or a cube's mark. An action that returns an `Amendment` has changed nothing yet."""

from collections.abc import Collection
from datetime import timedelta
from typing import Any

from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy, gettext_noop

from cubes.actions.amendments import amend
from cubes.actions.grades import follow_grades
from cubes.actions.pours import check_mark, check_pour, check_sample, reload_unless_withdrawn
from cubes.actions.results import check_tested, strength_of
from cubes.actions.verdicts import refresh, refresh_pour
from cubes.amendments.kinds import Kind, Values
from cubes.cases.stops import stop_on
from cubes.models import Cube, Mix, Pour, Sample
from cubes.models.deliveries import TIMES
from cubes.models.lab import Amendment
from cubes.pours.trucks import faults_with_mix, totals_of
from qcsite.core.acting import Act, Actor, acting, needs_reason
from qcsite.core.figures import plain
from qcsite.core.models import Record, Role
from qcsite.core.refusal import Refusal
from qcsite.core.words import moment


def change_pour(by: Actor, pour: Pour, reason: str, seen: str | None = None, **values: Any) -> Amendment | None:
    """Its samples and their due dates move with its date. Filling in what was left empty needs no reason."""
    with acting(by, pour.project, Role.ENGINEER) as act:
        reload_unless_withdrawn(act, pour, seen)
        if mix := values.pop("mix", None):
            if mix.project_id != pour.project_id:
                raise Refusal(_("Choose a mix of this project."), "mix")
            values["mix_id"] = mix.pk
        for name in {"floor", "zone"} & values.keys():
            place = values.pop(name)
            values[f"{name}_id"] = place and place.pk
        return amend(act, _CHANGE_POUR, pour, reason.strip(), what_changes(pour, reason, values))


def change_sample(by: Actor, sample: Sample, reason: str, seen: str | None = None, **values: Any) -> Amendment | None:
    """A new cube size works out again each strength that came from a load."""
    with acting(by, sample.project, Role.TECHNICIAN) as act:
        reload_unless_withdrawn(act, sample, seen)
        return amend(act, _CHANGE_SAMPLE, sample, reason.strip(), what_changes(sample, reason, values))


def withdraw_pour(by: Actor, pour: Pour, reason: str, seen: str | None = None) -> Amendment | None:
    """For a pour logged in error. It stays on record, in no judgement, and its marks are free again."""
    with acting(by, pour.project, Role.ENGINEER) as act:
        reload_unless_withdrawn(act, pour, seen)
        return amend(act, _WITHDRAW_POUR, pour, needs_reason(reason), {"withdrawn": True})


def withdraw_sample(by: Actor, sample: Sample, reason: str, seen: str | None = None) -> Amendment | None:
    with acting(by, sample.project, Role.TECHNICIAN) as act:
        reload_unless_withdrawn(act, sample, seen)
        return amend(act, _WITHDRAW_SAMPLE, sample, needs_reason(reason), {"withdrawn": True})


def withdraw_cube(by: Actor, cube: Cube, reason: str, seen: str | None = None) -> None:
    """For an extra cube that was logged and never made."""
    with acting(by, cube.project, Role.TECHNICIAN) as act:
        reload_unless_withdrawn(act, cube, seen)
        if cube.is_compliance or not cube.is_awaited:
            raise Refusal(_("Only an extra cube with no result can be withdrawn by itself."))
        act.update(cube, gettext_noop("Withdrew a cube"), needs_reason(reason), withdrawn=True)
        refresh(act, Sample.objects.filter(pk=cube.sample_id))


def change_mark(by: Actor, cube: Cube, mark: str, reason: str, seen: str | None = None) -> None:
    with acting(by, cube.project, Role.TECHNICIAN) as act:
        reload_unless_withdrawn(act, cube, seen)
        check_mark(act, mark, cube)
        act.update(cube, gettext_noop("Corrected a mark"), needs_reason(reason), mark=mark)


def what_changes(record: Record, reason: str, values: Values) -> Values:
    changed = {name: value for name, value in values.items() if value != getattr(record, name)}
    if not changed:
        raise Refusal(_("Nothing was changed."))
    if any(getattr(record, name) not in (None, "") for name in changed):
        needs_reason(reason)
    return changed


def _change_pour(act: Act, pour: Pour, reason: str, values: Values) -> None:
    was = Pour.objects.get(pk=pour.pk)
    mix = Mix.objects.get(pk=values.get("mix_id", was.mix_id))
    shift = values.get("cast_on", was.cast_on) - was.cast_on
    implied: Values = {name: at + shift for name in ("started_at", "ended_at") if (at := getattr(was, name))}
    moved = bool(shift) or mix != was.mix
    if moved:
        implied["mix_revision"] = mix.revision_on(was.cast_on + shift)
    if moved and not was.stop_reason and stop_on(mix, was.cast_on + shift):
        implied["stop_reason"] = reason
    act.update(pour, gettext_noop("Changed a pour"), reason, **implied | values)
    check_pour(pour)
    for sample in pour.samples.filter(withdrawn=False) if moved else ():
        _update_sample(act, sample, reason, {"cast_on": sample.cast_on + shift})
    for delivery in pour.deliveries.live() if moved else ():
        times = {name: at + shift for name in TIMES if (at := getattr(delivery, name))}
        faults = faults_with_mix(delivery, mix, delivery.faults)
        act.update(delivery, gettext_noop("Changed a truck with its pour"), reason, faults=faults, **times)
    _check_against_trucks(pour, values)
    refresh_pour(act, pour)
    if moved:
        refresh_pour(act, was)  # The groups and the stop that it has left.
    follow_grades(act, [pour])


def _check_against_trucks(pour: Pour, values: Values) -> None:
    """Policy: a pour may hold more than its recorded trucks, and end later, but never less or earlier."""
    trucks = totals_of(pour)
    for name in {"volume", "batches"} & values.keys():
        if (least := getattr(trucks, name)) and (values[name] or 0) < least:
            message = _("Its trucks come to %(total)s. Correct the trucks, and this will follow.")
            raise Refusal(message % {"total": plain(least)}, name)
    last = max((delivery.load.last_seen for delivery in pour.deliveries.placed()), default=None)
    if last and values.get("ended_at") and values["ended_at"] < last:
        message = _("A truck was still there at %(time)s. Correct the trucks, and this will follow.")
        raise Refusal(message % {"time": moment(last)}, "ended_at")


def _change_sample(act: Act, sample: Sample, reason: str, values: Values) -> None:
    _update_sample(act, sample, reason, values)
    refresh_pour(act, sample.pour)


def _update_sample(act: Act, sample: Sample, reason: str, values: Values) -> None:
    cubes = [(cube, cube.strength_is_from_load) for cube in sample.cubes.filter(withdrawn=False).order_by("pk")]
    act.update(sample, gettext_noop("Changed a sample"), reason, **values)
    check_sample(sample)
    for cube, from_load in cubes:
        implied: Values = {"due_on": sample.cast_on + timedelta(days=cube.age)}
        try:
            if cube.is_tested and cube.tested_on:
                check_tested(sample, cube.tested_on, cube.tested_time)
            if from_load:
                implied["strength"] = strength_of(sample.cube_size, None, cube.load, cube.sides)
        except Refusal as refusal:
            message = _("That does not fit the result of %(mark)s. %(why)s")
            raise Refusal(message % {"mark": cube.mark, "why": refusal.message}) from None
        act.update(cube, gettext_noop("Changed a cube with its sample"), reason, **implied)


def _withdraw_pour(act: Act, pour: Pour, reason: str, values: Values) -> None:
    act.update(pour, gettext_noop("Withdrew a pour"), reason, **values)
    withdraw_samples(act, list(pour.samples.filter(withdrawn=False)), reason)
    refresh_pour(act, pour)
    follow_grades(act, [pour])


def _withdraw_sample(act: Act, sample: Sample, reason: str, values: Values) -> None:
    withdraw_samples(act, [sample], reason)
    refresh_pour(act, sample.pour)


def withdraw_samples(act: Act, samples: Collection[Sample], reason: str) -> None:
    for sample in samples:
        act.update(sample, gettext_noop("Withdrew a sample"), reason, withdrawn=True)
        for cube in sample.cubes.filter(withdrawn=False):
            act.update(cube, gettext_noop("Withdrew a cube"), reason, withdrawn=True)


def _mixes_of_pour(pour: Pour, values: Values) -> list[Mix]:
    return list(Mix.objects.filter(pk__in=[pour.mix_id, values.get("mix_id", pour.mix_id)]))


def _mixes_of_sample(sample: Sample, values: Values) -> list[Mix]:
    return _mixes_of_pour(sample.pour, {})


_CHANGE_POUR = Kind("change_pour", gettext_lazy("Change a pour"), _change_pour, _mixes_of_pour)
_WITHDRAW_POUR = Kind("withdraw_pour", gettext_lazy("Withdraw a pour"), _withdraw_pour, _mixes_of_pour)
_CHANGE_SAMPLE = Kind("change_sample", gettext_lazy("Change a sample"), _change_sample, _mixes_of_sample)
_WITHDRAW_SAMPLE = Kind("withdraw_sample", gettext_lazy("Withdraw a sample"), _withdraw_sample, _mixes_of_sample)
