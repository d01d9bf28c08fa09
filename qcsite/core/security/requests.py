"""What is turned away before any page sees it, and the headers that every page carries."""

from ipaddress import ip_address

from django.conf import settings
from django.core.exceptions import BadRequest, DisallowedHost, RequestDataTooBig
from django.http import HttpRequest, HttpResponse
from django.http.request import split_domain_port, validate_host

from qcsite.core.logs import Handler
from qcsite.core.reading.limits import MEGABYTE

LARGEST_REQUEST = 100 * MEGABYTE  # Several photographs at once. Each kind of upload has its own, lower limit.

# Inline styles are allowed because matplotlib's SVG is full of them; Bootstrap's icons are data: images.
POLICY = (
    "default-src 'self'; script-src 'self'; style-src 'self' 'unsafe-inline'; img-src 'self' data:; "
    "object-src 'none'; base-uri 'none'; form-action 'self'; frame-ancestors 'none'"
)

_PRIVATE_NAMES = [".localhost", ".local", ".lan", ".internal", ".home.arpa"]


def protect(get_response: Handler) -> Handler:
    def middleware(request: HttpRequest) -> HttpResponse:
        response = get_response(request)
        response.setdefault("Content-Security-Policy", POLICY)
        # Not no-store, under which Back would empty a form whose saving had failed.
        response.setdefault("Cache-Control", "private, no-cache")
        return response

    return middleware


def screen(get_response: Handler) -> Handler:
    def middleware(request: HttpRequest) -> HttpResponse:
        host, _port = split_domain_port(request.get_host())
        if not _is_ours(host):
            raise DisallowedHost(f"The name {host} is not in QCSITE_URL or QCSITE_HOSTS.")
        length = request.META.get("CONTENT_LENGTH") or ""
        if length.isdecimal() and int(length) > LARGEST_REQUEST:
            raise RequestDataTooBig(f"A request of {length} bytes is too large.")
        if "\0" in request.path or "%00" in request.META.get("QUERY_STRING", ""):
            raise BadRequest("PostgreSQL cannot search for a NUL.")
        return get_response(request)

    return middleware


def _is_ours(host: str) -> bool:
    """A stranger's web page can point a public name at this machine, but not a number or a private name."""
    try:
        ip_address(host.strip("[]"))
    except ValueError:
        return "." not in host or validate_host(host, [*_PRIVATE_NAMES, *settings.HOST_NAMES])
    return True
