"""Every line of the log names the request that it arose in, and who made it."""

import logging
import secrets
import time
from collections.abc import Callable
from contextvars import ContextVar
from datetime import datetime

from django.http import HttpRequest, HttpResponse
from django.utils.encoding import escape_uri_path

from qcsite.core.clock import HONG_KONG

Handler = Callable[[HttpRequest], HttpResponse]

log = logging.getLogger("qcsite.requests")

_current: ContextVar[tuple[str, HttpRequest] | None] = ContextVar("request", default=None)


def request_id() -> str:
    """Shown on error pages, so that a person's report can be found in the log."""
    current = _current.get()
    return current[0] if current else "-"


def log_request(get_response: Handler) -> Handler:
    def middleware(request: HttpRequest) -> HttpResponse:
        token = _current.set((secrets.token_hex(4), request))
        started = time.monotonic()
        try:
            response = get_response(request)
            response["X-Request-ID"] = request_id()
            elapsed = (time.monotonic() - started) * 1000
            log.info("%s %s %d %.0f ms", request.method, _path(request), response.status_code, elapsed)
            return response
        finally:
            _current.reset(token)

    return middleware


class Formatter(logging.Formatter):
    def format(self, record: logging.LogRecord) -> str:
        when = datetime.fromtimestamp(record.created, HONG_KONG).isoformat(timespec="seconds")
        where = record.name
        if current := _current.get():
            name, request = current
            # Only a user who has been fetched already: the database may be what has failed.
            user = getattr(getattr(request, "_cached_user", None), "username", "") or "-"
            where = f"request={name} user={user} from={request.META.get('REMOTE_ADDR', '-')}"
        # Indented, so that text from a person cannot pass for a line of its own.
        return f"{when} {record.levelname} {where} {super().format(record)}".replace("\n", "\n    ")


def _path(request: HttpRequest) -> str:
    """Without the query or a `token` in the path, either of which may be a secret."""
    path = request.path
    if request.resolver_match and (token := request.resolver_match.kwargs.get("token")):
        path = path.replace(str(token), "*")
    return escape_uri_path(path)
