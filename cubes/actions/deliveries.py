"""Trucks at the gate. What happened is always recorded, and a step that is sent twice is saved once."""

from copy import copy
from datetime import datetime, timedelta
from decimal import Decimal
from itertools import pairwise
from typing import Any
from uuid import uuid4

from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy, gettext_noop

from cubes.actions.amendments import amend
from cubes.actions.grades import follow_grades
from cubes.actions.pour_changes import what_changes, withdraw_samples
from cubes.actions.pours import NewSample, add_sample, reload_unless_withdrawn, usual_set
from cubes.actions.verdicts import refresh_pour
from cubes.amendments.kinds import Kind, Values
from cubes.models import Mix, Pour, Sample
from cubes.models.cases import Case
from cubes.models.deliveries import FOLLOWED, TIMES, Delivery
from cubes.models.lab import Amendment
from cubes.pours.trucks import faults_of, totals_of
from cubes.rules.deliveries import CLOCK_DRIFT, Placed, followed, no_narrower
from qcsite.core import clock
from qcsite.core.acting import Act, Actor, acting, needs_reason
from qcsite.core.actions.files import store_file
from qcsite.core.attachments import check_attachment
from qcsite.core.models import Role
from qcsite.core.refusal import Refusal
from qcsite.core.words import moment, say

_ON_SAMPLE = ("ticket", "slump", "temperature")


class RepeatedTicket(Refusal):
    """A question, since two suppliers can use one number, and a load can be split between pours."""


def record_delivery(
    by: Actor, pour: Pour, ticket: str, volume: Decimal, arrived_at: datetime, repeat: bool = False, **details: Any
) -> Delivery:
    """The mix is the pour's, unless `mix` is another, or is None beside a `mix_code` and a `grade`.

    `repeat` confirms a ticket that is on record already. A `key` that is on record gives its delivery back.
    """
    with acting(by, pour.project, Role.TECHNICIAN) as act:
        key = details.pop("key", "") or uuid4().hex
        if saved := act.project.deliveries.filter(key=key).first():
            return saved
        reload_unless_withdrawn(act, pour)
        details = _with_mix(pour, {"mix": pour.mix} | details)
        delivery = Delivery(project=act.project, pour=pour, key=key, recorded_by=act.user, **details)
        delivery.ticket, delivery.volume, delivery.arrived_at = ticket.strip(), volume, arrived_at
        _check(act, delivery)
        delivery.faults = faults_of(delivery)
        if delivery.rejected and not (delivery.reason.strip() or delivery.faults):
            raise Refusal(_("Say why the load was rejected."), "reason")
        _check_reason(delivery)
        if not repeat:
            _query_repeat(delivery)
        before = totals_of(pour)
        action = gettext_noop("Rejected a truck") if delivery.rejected else gettext_noop("Recorded a truck")
        act.create(delivery, action, delivery.reason)
        _follow(act, pour, before, FOLLOWED)
    return delivery


def end_discharge(by: Actor, delivery: Delivery, ended_at: datetime, reason: str = "") -> Delivery:
    """The first time given stands. Another is a correction."""
    with acting(by, delivery.project, Role.TECHNICIAN) as act:
        _reload(act, delivery)
        if delivery.ended_at is None:
            ended, before = copy(delivery), totals_of(delivery.pour)
            ended.ended_at, ended.reason = ended_at, " ".join(filter(None, [delivery.reason, reason.strip()]))
            _check(act, ended)
            ended.faults = faults_of(ended)
            _check_reason(ended)
            values = {"ended_at": ended_at, "reason": ended.reason, "faults": ended.faults}
            act.update(delivery, gettext_noop("Recorded the end of a discharge"), reason, **values)
            _follow(act, delivery.pour, before, FOLLOWED)
    return delivery


def sample_from(by: Actor, delivery: Delivery) -> Sample:
    """The mix's usual set, with the truck's ticket, time, slump and temperature."""
    with acting(by, delivery.project, Role.TECHNICIAN) as act:
        _reload(act, delivery)
        if delivery.live_sample:
            return delivery.live_sample
        if delivery.rejected:
            raise Refusal(_("A rejected load counts toward no series, so it gives no sample."))
        if delivery.mix_id != delivery.pour.mix_id:
            message = _(
                "Cubes of %(mix)s belong to another series. Log this load as a pour of that mix, and sample it."
            )
            raise Refusal(message % {"mix": delivery.mix_code})
        taken = (delivery.began_at or delivery.arrived_at).astimezone(clock.HONG_KONG)
        details = {name: getattr(delivery, name) for name in _ON_SAMPLE}
        new = NewSample("", usual_set(delivery.pour.mix), taken.time(), cast_on=taken.date(), **details)
        sample = add_sample(by, delivery.pour, new)
        act.update(delivery, gettext_noop("Sampled a truck"), sample=sample)
    return sample


def attach_photo(by: Actor, delivery: Delivery, name: str, content: bytes) -> Delivery:
    """A later photo takes the place of an earlier one, which stays on the trail."""
    with acting(by, delivery.project, Role.TECHNICIAN) as act:
        _reload(act, delivery)
        name = check_attachment(name, content)
        if not (delivery.photo and delivery.photo.path.read_bytes() == content):
            act.update(delivery, gettext_noop("Attached a ticket's photo"), photo=store_file(act, name, content))
    return delivery


def change_delivery(
    by: Actor, delivery: Delivery, why: str, seen: str | None = None, **values: Any
) -> Amendment | None:
    """`why` is the reason for the change. `reason`, among the values, is that for placing or rejecting the load."""
    with acting(by, delivery.project, Role.TECHNICIAN) as act:
        _reload(act, delivery, seen)
        values = what_changes(delivery, why, _with_mix(delivery.pour, values))
        return amend(act, _CHANGE_DELIVERY, delivery, why.strip(), values)


def withdraw_delivery(by: Actor, delivery: Delivery, reason: str, seen: str | None = None) -> Amendment | None:
    """For a truck entered in error. Any sample stays, to be withdrawn by itself."""
    with acting(by, delivery.project, Role.TECHNICIAN) as act:
        _reload(act, delivery, seen)
        return amend(act, _WITHDRAW_DELIVERY, delivery, needs_reason(reason), {"withdrawn": True})


def _reload(act: Act, delivery: Delivery, seen: str | None = None) -> None:
    act.reload(delivery, seen)
    reload_unless_withdrawn(act, delivery.pour)
    if delivery.withdrawn:
        raise Refusal(_("%(name)s has been withdrawn.") % {"name": delivery})


def _with_mix(pour: Pour, values: Values) -> Values:
    if "mix" not in values:
        return values
    values = dict(values)
    mix = values.pop("mix")
    if mix is None:
        code, grade = values.get("mix_code", "").strip(), values.get("grade")
        if not (code and grade):
            raise Refusal(_("Give the mix and the grade that the ticket shows."), "grade" if code else "mix_code")
        mix = pour.project.mixes.filter(code__iexact=code, grade=grade).first()
        if mix is None:
            return values | {"mix_id": None, "mix_code": code}
    if mix.project_id != pour.project_id:
        raise Refusal(_("Choose a mix of this project."), "mix")
    return values | {"mix_id": mix.pk, "mix_code": mix.code, "grade": mix.grade}


def _check(act: Act, delivery: Delivery) -> None:
    if not delivery.ticket:
        raise Refusal(_("Give the ticket's number."), "ticket")
    if delivery.volume <= 0:
        raise Refusal(_("Give the load's volume."), "volume")
    times = [(name, at) for name in TIMES if (at := getattr(delivery, name))]
    for name, at in times:
        if at > act.at + CLOCK_DRIFT:
            raise Refusal(_("%(time)s is still to come.") % {"time": moment(at)}, name)
    for (_earlier, first), (name, second) in pairwise(times):
        if second < first:
            raise Refusal(_("The times must run in order: batched, arrived, discharge began, discharge ended."), name)
    if not timedelta(0) <= clock.day_of(delivery.arrived_at) - delivery.pour.cast_on <= timedelta(days=1):
        raise Refusal(_("A truck arrives on its pour's day, or after that midnight."), "arrived_at")


def _check_reason(delivery: Delivery) -> None:
    if delivery.faults and not delivery.rejected and not delivery.reason.strip():
        faults = " ".join(map(say, delivery.faults))
        raise Refusal(_("%(faults)s Say why the load was placed, or reject it.") % {"faults": faults}, "reason")


def _query_repeat(delivery: Delivery) -> None:
    if other := delivery.project.deliveries.live().filter(ticket__iexact=delivery.ticket).last():
        message = _("Ticket %(ticket)s is on record already: it came to %(pour)s on %(time)s. Is this another load?")
        values = {"ticket": other.ticket, "pour": other.pour, "time": moment(other.arrived_at)}
        raise RepeatedTicket(message % values, "ticket")


def _follow(act: Act, pour: Pour, before: Placed, action: str, reason: str = "") -> None:
    pour.refresh_from_db()
    stated = Placed._make(getattr(pour, name) for name in Placed._fields)
    figures = followed(stated, before, totals_of(pour))
    if action == FOLLOWED and pour.affected.filter(stands=True, case__kind=Case.Kind.MEAN).exists():
        # Times could put it outside its failed group, and that takes a change to the pour, with its approval.
        figures = no_narrower(stated, figures)
    others = pour.deliveries.placed().exclude(mix=pour.mix_id)
    blended = others.exclude(mix__binder=Mix.Binder.PORTLAND).exists()  # A mix that is not on record may be.
    act.update(pour, action, reason, blended_load=blended, **figures._asdict())
    refresh_pour(act, pour)
    follow_grades(act, [pour])


def _change(act: Act, delivery: Delivery, why: str, values: Values) -> None:
    was = Delivery.objects.get(pk=delivery.pk)
    changed, before = copy(was), totals_of(was.pour)
    for name, value in values.items():
        setattr(changed, name, value)
    _check(act, changed)
    if (changed.load, changed.mix_id, changed.mix_code, changed.grade) != (
        was.load,
        was.mix_id,
        was.mix_code,
        was.grade,
    ):
        changed.faults = faults_of(changed)
    if changed.faults or changed.rejected:
        changed.reason = changed.reason or why
    _check_reason(changed)
    implied = {"faults": changed.faults, "reason": changed.reason}
    act.update(delivery, gettext_noop("Corrected a truck"), why, **values | implied)
    if (sample := delivery.live_sample) and delivery.rejected:
        withdraw_samples(act, [sample], why)
    elif sample:
        copied = {n: values[n] for n in _ON_SAMPLE if n in values and getattr(sample, n) == getattr(was, n)}
        act.update(sample, gettext_noop("Changed a sample"), why, **copied)
    _follow(act, delivery.pour, before, gettext_noop("Changed a pour with its truck"), why)


def _withdraw(act: Act, delivery: Delivery, reason: str, values: Values) -> None:
    before = totals_of(delivery.pour)
    act.update(delivery, gettext_noop("Withdrew a truck"), reason, **values)
    _follow(act, delivery.pour, before, gettext_noop("Changed a pour with its truck"), reason)


def _mixes(delivery: Delivery, values: Values) -> list[Mix]:
    return [delivery.pour.mix]


_CHANGE_DELIVERY = Kind("change_delivery", gettext_lazy("Correct a truck"), _change, _mixes)
_WITHDRAW_DELIVERY = Kind("withdraw_delivery", gettext_lazy("Withdraw a truck"), _withdraw, _mixes)
