"""POST /api/v1/readings, as docs/api.md describes it. Its messages are for programmers, and stay in English."""

import json
from collections import defaultdict
from collections.abc import Callable
from datetime import datetime
from functools import wraps
from typing import Any

from django.contrib.auth.decorators import login_not_required
from django.http import HttpRequest, JsonResponse
from django.utils import translation
from django.views.decorators.csrf import csrf_exempt

from maturity.actions import gateways
from maturity.actions.readings import CLOCK_GRACE, Conflict
from maturity.loggers.values import LARGEST_VALUE
from maturity.models.readings import Temperatures, Token
from maturity.probes.uplinks import SOLE_CHANNEL, ProbeReading, device_in, is_channel
from maturity.sensors.copies import UsedTwice
from qcsite.core import clock
from qcsite.core.reading.limits import MEGABYTE
from qcsite.core.refusal import Refusal

MOST_BYTES = MEGABYTE
MOST_READINGS = 10_000
_EXAMPLE = '{"readings": [{"sensor": 12, "time": "2025-03-01T14:00:00+08:00", "celsius": 27.5}]}'


class TooLarge(Refusal):
    pass


class NotJson(Refusal):
    pass


_STATUS = {gateways.Revoked: 401, Conflict: 409, UsedTwice: 409, TooLarge: 413, NotJson: 415}


def gateway_view(view: Callable[[HttpRequest, Token], JsonResponse]) -> Callable[[HttpRequest], JsonResponse]:
    """Takes only a POST with a token, and answers a refusal in JSON."""

    @csrf_exempt  # No cookie counts here: only the token does.
    @login_not_required
    @wraps(view)
    def guarded(request: HttpRequest) -> JsonResponse:
        if request.method != "POST":
            return _error(405, "Send readings with POST.", {"Allow": "POST"})
        scheme, _space, secret = request.headers.get("Authorization", "").partition(" ")
        token = gateways.token_for(secret.strip()) if scheme.lower() == "bearer" else None
        if token is None:
            message = "The token is missing, wrong or revoked. Send it as: Authorization: Bearer TOKEN"
            return _error(401, message, {"WWW-Authenticate": "Bearer"})
        try:
            with translation.override("en"):
                return view(request, token)
        except Refusal as refusal:
            return _error(_STATUS.get(type(refusal), 400), refusal.message)

    return guarded


@gateway_view
def readings(request: HttpRequest, token: Token) -> JsonResponse:
    try:
        items = _items(request)
    except Refusal:
        if not gateways.count_request(token):
            return _too_many()
        raise
    if not gateways.count_request(token, single=len(items) == 1):
        return _too_many()
    offered, sent = _sorted_out(items)
    outcome = gateways.receive_from_probes(token, offered, sent)
    counts = {"added": outcome.added, "repeated": max(0, len(items) - outcome.added - outcome.ignored)}
    return JsonResponse(counts | ({"ignored": outcome.ignored} if outcome.ignored else {}))


def document_in(request: HttpRequest) -> Any:
    body = request.read(MOST_BYTES + 1)
    if len(body) > MOST_BYTES:
        raise TooLarge(f"The request is larger than {MOST_BYTES // MEGABYTE} MB. Split it.")
    try:
        return json.loads(body)
    except (ValueError, RecursionError) as error:
        raise NotJson(f"The body is not JSON ({error}).") from error


def _error(status: int, message: str, headers: dict[str, str] | None = None) -> JsonResponse:
    return JsonResponse({"error": message}, status=status, headers=headers)


def _too_many() -> JsonResponse:
    message = (
        f"More than {gateways.MOST_REQUESTS_A_MINUTE} requests in a minute, or {gateways.MOST_SINGLES_A_MINUTE:,} "
        "of one reading each. Send fewer, larger batches."
    )
    return _error(429, message, {"Retry-After": str(60 - clock.now().second)})


def _items(request: HttpRequest) -> list[Any]:
    try:
        document = document_in(request)
    except NotJson as error:
        raise Refusal(f"{error.message} Send it like {_EXAMPLE}") from error
    items = document.get("readings") if isinstance(document, dict) else None
    if not isinstance(items, list):
        raise Refusal(f'The body has no "readings" list. Send it like {_EXAMPLE}')
    if len(items) > MOST_READINGS:
        raise TooLarge(f"The request has more than {MOST_READINGS:,} readings. Split it.")
    return items


def _sorted_out(items: list[Any]) -> tuple[dict[int, Temperatures], list[ProbeReading]]:
    """Those that name a sensor, by its number, and those that name a probe."""
    offered: defaultdict[int, Temperatures] = defaultdict(dict)
    sent = []
    latest = clock.now() + CLOCK_GRACE
    for index, item in enumerate(items):
        where = f"readings[{index}]"
        if not (isinstance(item, dict) and item.keys() >= {"time", "celsius"} and item.keys() & {"sensor", "device"}):
            raise Refusal(f'{where} needs "sensor", "time" and "celsius", or "device" and "channel" for "sensor".')
        sensor, celsius = item.get("sensor"), item["celsius"]
        if "sensor" in item and (type(sensor) is not int or not 0 < sensor < 2**63):
            raise Refusal(f"{where}.sensor must be the number shown on the sensor's page.")
        if type(celsius) not in (int, float) or not -LARGEST_VALUE < celsius < LARGEST_VALUE:
            raise Refusal(f"{where}.celsius must be a temperature, as a number.")
        second = _second(item["time"], f"{where}.time", latest)
        if sensor is None:
            channel = item.get("channel") or SOLE_CHANNEL
            if not (isinstance(channel, str) and is_channel(channel)):
                raise Refusal(f"{where}.channel must be the name of a temperature channel.")
            sent.append(ProbeReading(device_in(item["device"], f"{where}.device"), channel, second, float(celsius)))
        elif offered[sensor].setdefault(second, float(celsius)) != celsius:
            raise Conflict(f"{where} gives sensor {sensor} a second, different value for {item['time']}.")
    return offered, sent


def _second(value: Any, where: str, latest: datetime) -> int:
    try:
        moment = datetime.fromisoformat(value)
    except (TypeError, ValueError) as error:
        raise Refusal(f"{where} must be an ISO 8601 time, like 2025-03-01T14:00:00+08:00.") from error
    if moment.tzinfo is None:
        raise Refusal(f"{where} ({value}) has no offset from UTC. End it with +08:00 or Z.")
    if moment > latest:
        raise Refusal(f"{where} ({value}) is in the future. Check the gateway's clock.")
    if moment.year < 2000:
        raise Refusal(f"{where} ({value}) is before 2000. Check the gateway's clock.")
    return int(moment.timestamp())
