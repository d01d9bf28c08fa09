"""The LoRaWAN networks' webhooks, as docs/api.md describes them.

A network gives up on an address that keeps failing, so a sound message gets 200 even where nothing is stored.
"""

from collections.abc import Callable, Mapping
from typing import Any

from django.http import HttpRequest, JsonResponse

from maturity.actions import gateways
from maturity.models.readings import Token
from maturity.probes.uplinks import Ignored, Uplink, from_chirpstack, from_things_stack
from maturity.views.api import NotJson, document_in, gateway_view
from qcsite.core.refusal import Refusal

_CHOOSE_JSON = "The body is not JSON, and may be Protobuf. Choose JSON as the integration's payload encoding."


@gateway_view
def things_stack(request: HttpRequest, token: Token) -> JsonResponse:
    return _answer(request, token, from_things_stack)


@gateway_view
def chirpstack(request: HttpRequest, token: Token) -> JsonResponse:
    if request.GET.get("event", "up") != "up":
        return _nothing("This is not an uplink event.")
    return _answer(request, token, from_chirpstack)


def _answer(request: HttpRequest, token: Token, read: Callable[[Mapping[str, Any]], Uplink]) -> JsonResponse:
    try:
        message = document_in(request)
    except NotJson as error:
        raise NotJson(_CHOOSE_JSON) from error
    if not isinstance(message, dict):
        raise Refusal("The body must be the network's message, a JSON object.")
    try:
        uplink = read(message)
    except Ignored as why:
        return _nothing(str(why))
    outcome = gateways.receive_uplink(token, uplink)
    notes = {"note": " ".join(outcome.notes)} if outcome.notes else {}
    return JsonResponse({"added": outcome.added, "repeated": outcome.repeated, **notes})


def _nothing(why: str) -> JsonResponse:
    return JsonResponse({"added": 0, "repeated": 0, "note": why})
