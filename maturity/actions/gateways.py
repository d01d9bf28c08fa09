"""Tokens for gateways, and the readings that they send."""

import secrets
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from datetime import datetime
from hashlib import sha256
from itertools import islice

from django.db import transaction
from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop

from maturity.actions.live_readings import take_live
from maturity.actions.readings import Conflict
from maturity.models.readings import HeardDevice, Temperatures, Token, moment_of
from maturity.models.sensors import Sensor
from maturity.probes.routes import routed
from maturity.probes.uplinks import ProbeReading, Uplink
from maturity.sensors.comparison import CLOCK_GRACE, Comparison, compare
from maturity.sensors.copies import UsedTwice
from qcsite.core import clock, words
from qcsite.core.acting import Act, Actor, Agent, acting
from qcsite.core.models import Project, Role
from qcsite.core.models.audit import Source
from qcsite.core.refusal import Refusal

MOST_REQUESTS_A_MINUTE = 60
MOST_SINGLES_A_MINUTE = 3000
_MOST_DEVICES, _MOST_CHANNELS = 1000, 32


class Revoked(Refusal):
    pass


@dataclass
class Outcome:
    added: int = 0
    repeated: int = 0
    ignored: int = 0
    notes: list[str] = field(default_factory=list)

    def note(self, sentence: str) -> None:
        if sentence not in self.notes:
            self.notes.append(sentence)


def make_token(by: Actor, project: Project, name: str) -> tuple[Token, str]:
    """The token, and its secret, which can never be shown again."""
    secret = f"qcs_{secrets.token_urlsafe(32)}"
    with acting(by, project, Role.ENGINEER) as act:
        token = Token(project=project, name=name, secret_hash=_hashed(secret), ending=secret[-4:], made_at=act.at)
        return act.create(token, gettext_noop("Made a gateway token")), secret


def revoke_token(by: Actor, token: Token) -> None:
    with acting(by, token.project, Role.ENGINEER) as act:
        act.reload(token)
        if not token.revoked_at:
            act.update(token, gettext_noop("Revoked a gateway token"), revoked_at=act.at)


def token_for(secret: str) -> Token | None:
    return Token.objects.filter(secret_hash=_hashed(secret), revoked_at=None).select_related("project").first()


def count_request(token: Token, single: bool = False) -> bool:
    """Whether the token is within its rate. The count is in the database, so that it holds across processes.

    A request with a `single` reading costs little, and counts for little.
    """
    with transaction.atomic():
        stored = Token.objects.select_for_update().get(pk=token.pk)
        now = clock.now()
        weight = 1 if single else MOST_SINGLES_A_MINUTE // MOST_REQUESTS_A_MINUTE
        count = weight + _this_minute(stored, now)
        Token.objects.filter(pk=token.pk).update(last_used_at=now, requests_that_minute=count)
    return count <= MOST_SINGLES_A_MINUTE


def receive(token: Token, offered: Mapping[int, Temperatures]) -> list[Comparison]:
    """Stores the readings of each sensor, by its number, or none of them."""
    with _as_gateway(token) as act:
        return _receive(act, token, offered)


def receive_from_probes(token: Token, offered: Mapping[int, Temperatures], sent: Sequence[ProbeReading]) -> Outcome:
    """As `receive`, with readings that name their probe too. Those of a probe that lay in no pour are ignored."""
    with _as_gateway(token) as act:
        merged = defaultdict(dict, {number: dict(readings) for number, readings in offered.items()})
        placed = list(routed(act.project, sent))
        for sensor, reading in placed:
            if merged[sensor.pk].setdefault(reading.second, reading.celsius) != reading.celsius:
                message = _("%(sensor)s is given two different values for %(time)s.")
                raise Conflict(message % {"sensor": sensor, "time": words.moment(moment_of(reading.second))})
        found = _receive(act, token, merged)
        latest: dict[str, dict[str, float | None]] = defaultdict(dict)
        times = {}
        for reading in sorted(sent, key=lambda reading: reading.second):
            latest[reading.device][reading.channel], times[reading.device] = reading.celsius, reading.second
        for device, channels in latest.items():
            _hear(act, device, moment_of(times[device]), channels)
    used = {reading for _sensor, reading in placed}
    return Outcome(sum(len(each.new) for each in found), ignored=sum(reading not in used for reading in sent))


def receive_uplink(token: Token, uplink: Uplink) -> Outcome:
    """Stores what it can, and notes why not the rest: a network can do nothing with a refusal."""
    outcome = Outcome()
    with _as_gateway(token) as act:
        Token.objects.filter(pk=token.pk).update(last_used_at=act.at, requests_that_minute=_this_minute(token, act.at))
        _hear(act, uplink.device, min(uplink.at, act.at), uplink.channels, name=uplink.name, battery=uplink.battery)
        offered: defaultdict[Sensor, Temperatures] = defaultdict(dict)
        for sensor, reading in routed(act.project, list(uplink.readings())):
            if reading.second > (act.at + CLOCK_GRACE).timestamp():
                outcome.note("A reading is in the future, and was left out. Check the clocks.")
            else:
                offered[sensor].setdefault(reading.second, reading.celsius)
        for sensor, readings in offered.items():
            found = compare(sensor, readings)
            if found.differing:
                outcome.note("A time already has another value, which was kept.")
            try:
                with transaction.atomic():
                    take_live(act, token, {sensor: replace(found, differing={}, stored={})})
            except UsedTwice as refusal:
                outcome.note(refusal.message)
            else:
                outcome.added += len(found.new)
                outcome.repeated += len(found.same)
    if not uplink.values:
        outcome.note("The message has no decoded values. Give the device its maker's decoder.")
    elif not (offered or outcome.notes):
        outcome.note("No reading is from a registered probe that lay in a pour at its time.")
    return outcome


@contextmanager
def _as_gateway(token: Token) -> Iterator[Act]:
    with acting(Agent(f"gateway {token.name}", Source.API), token.project, Role.ENGINEER) as act:
        act.reload(token)
        if token.revoked_at:
            raise Revoked(_("The token has been revoked."))
        yield act


def _this_minute(token: Token, now: datetime) -> int:
    same_minute = token.last_used_at and token.last_used_at.timestamp() // 60 == now.timestamp() // 60
    return token.requests_that_minute if same_minute else 0


def _receive(act: Act, token: Token, offered: Mapping[int, Temperatures]) -> list[Comparison]:
    ours = Sensor.objects.filter(pour__project=act.project, pour__withdrawn=False)
    sensors = ours.select_related("pour").in_bulk(offered)
    if unknown := offered.keys() - sensors.keys():
        raise Refusal(_("This project has no sensor %(number)d.") % {"number": min(unknown)})
    comparisons = {sensors[number]: compare(sensors[number], readings) for number, readings in offered.items()}
    take_live(act, token, comparisons)
    return list(comparisons.values())


def _hear(act: Act, device: str, at: datetime, channels: Mapping[str, float | None], **details: str) -> None:
    ours = HeardDevice.objects.filter(project=act.project)
    heard = ours.filter(device=device).first()
    if heard is None:
        ours.filter(pk__in=list(ours.order_by("-heard_at").values_list("pk", flat=True)[_MOST_DEVICES:])).delete()
        heard = HeardDevice(project=act.project, device=device, heard_at=at)
    if at >= heard.heard_at:  # A late message says nothing of how the device is now.
        heard.heard_at = at
        heard.channels = dict(islice((heard.channels | channels).items(), _MOST_CHANNELS))
        heard.name, heard.battery = details.get("name") or heard.name, details.get("battery") or heard.battery
        heard.save()


def _hashed(secret: str) -> str:
    """The secret is 256 random bits, so a slow hash would add nothing."""
    return sha256(secret.encode()).hexdigest()
