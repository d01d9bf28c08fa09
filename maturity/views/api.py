"""POST /api/v1/readings, as docs/api.md describes it. Its messages are for programmers, and stay in English."""

import json
from collections import defaultdict
from datetime import datetime
from typing import Any

from django.contrib.auth.decorators import login_not_required
from django.http import HttpRequest, JsonResponse
from django.utils import translation
from django.views.decorators.csrf import csrf_exempt

from maturity.actions import gateways
from maturity.actions.readings import CLOCK_GRACE, Conflict
from maturity.loggers.values import LARGEST_VALUE
from maturity.models.readings import Temperatures
from qcsite.core import clock
from qcsite.core.reading.limits import MEGABYTE
from qcsite.core.refusal import Refusal

MOST_BYTES = MEGABYTE
MOST_READINGS = 10_000
_EXAMPLE = '{"readings": [{"sensor": 12, "time": "2025-03-01T14:00:00+08:00", "celsius": 27.5}]}'


class TooLarge(Refusal):
    pass


_STATUS = {gateways.Revoked: 401, Conflict: 409, TooLarge: 413}


@csrf_exempt  # No cookie counts here: only the token does.
@login_not_required
def readings(request: HttpRequest) -> JsonResponse:
    if request.method != "POST":
        return _error(405, "Send readings with POST.", {"Allow": "POST"})
    scheme, _space, secret = request.headers.get("Authorization", "").partition(" ")
    token = gateways.token_for(secret.strip()) if scheme.lower() == "bearer" else None
    if token is None:
        message = "The token is missing, wrong or revoked. Send it as: Authorization: Bearer TOKEN"
        return _error(401, message, {"WWW-Authenticate": "Bearer"})
    if not gateways.count_request(token):
        message = f"More than {gateways.MOST_REQUESTS_A_MINUTE} requests in a minute. Send fewer, larger batches."
        return _error(429, message, {"Retry-After": str(60 - clock.now().second)})
    try:
        with translation.override("en"):
            items = _items(request.read(MOST_BYTES + 1))
            found = gateways.receive(token, _by_sensor(items))
    except Refusal as refusal:
        return _error(_STATUS.get(type(refusal), 400), refusal.message)
    added = sum(len(comparison.new) for comparison in found)
    return JsonResponse({"added": added, "repeated": len(items) - added})


def _error(status: int, message: str, headers: dict[str, str] | None = None) -> JsonResponse:
    return JsonResponse({"error": message}, status=status, headers=headers)


def _items(body: bytes) -> list[Any]:
    if len(body) > MOST_BYTES:
        raise TooLarge(f"The request is larger than {MOST_BYTES // MEGABYTE} MB. Split it.")
    try:
        document = json.loads(body)
    except (ValueError, RecursionError) as error:
        raise Refusal(f"The body is not JSON ({error}). Send it like {_EXAMPLE}") from error
    items = document.get("readings") if isinstance(document, dict) else None
    if not isinstance(items, list):
        raise Refusal(f'The body has no "readings" list. Send it like {_EXAMPLE}')
    if len(items) > MOST_READINGS:
        raise TooLarge(f"The request has more than {MOST_READINGS:,} readings. Split it.")
    return items


def _by_sensor(items: list[Any]) -> dict[int, Temperatures]:
    offered: defaultdict[int, Temperatures] = defaultdict(dict)
    latest = clock.now() + CLOCK_GRACE
    for index, item in enumerate(items):
        where = f"readings[{index}]"
        if not isinstance(item, dict) or not item.keys() >= {"sensor", "time", "celsius"}:
            raise Refusal(f'{where} needs "sensor", "time" and "celsius".')
        sensor, celsius = item["sensor"], item["celsius"]
        if type(sensor) is not int or not 0 < sensor < 2**63:
            raise Refusal(f"{where}.sensor must be the number shown on the sensor's page.")
        if type(celsius) not in (int, float) or not -LARGEST_VALUE < celsius < LARGEST_VALUE:
            raise Refusal(f"{where}.celsius must be a temperature, as a number.")
        second = _second(item["time"], f"{where}.time", latest)
        if offered[sensor].setdefault(second, float(celsius)) != celsius:
            raise Conflict(f"{where} gives sensor {sensor} a second, different value for {item['time']}.")
    return offered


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
