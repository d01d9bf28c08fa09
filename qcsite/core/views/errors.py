"""What a person sees when a request cannot be served."""

import sys
from typing import Any

from django.conf import settings
from django.core.exceptions import DisallowedHost, RequestDataTooBig, TooManyFieldsSent, TooManyFilesSent
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.template.loader import render_to_string
from django.utils.translation import gettext as _

from qcsite.core.faults import fault_in
from qcsite.core.logs import request_id


def error_page(request: HttpRequest, status: int, title: str, message: str) -> HttpResponse:
    if request.path.startswith("/api/"):
        return JsonResponse({"error": message}, status=status)
    if "HX-Request" in request.headers:
        return HttpResponse(message, status=status, content_type="text/plain; charset=utf-8")
    typed = request.method == "POST" and status != 429  # A browser does not keep a password.
    page = {"title": title, "message": message, "posted": typed, "reference": request_id()}
    return HttpResponse(render_to_string("error.html", page), status=status)


def bad_request(request: HttpRequest, exception: Exception) -> HttpResponse:
    if isinstance(exception, RequestDataTooBig | TooManyFieldsSent | TooManyFilesSent):
        message = _("That is too much to send at once, so nothing was saved. Send it in smaller parts.")
        return error_page(request, 413, _("Too large"), message)
    if isinstance(exception, DisallowedHost):
        message = _("The app does not answer to this name. Whoever runs it can add the name to QCSITE_HOSTS.")
        return error_page(request, 400, _("Unknown address"), message)
    message = _("The address or the form was not understood, so nothing was done.")
    return error_page(request, 400, _("Not understood"), message)


def stale_form(request: HttpRequest, reason: str = "") -> HttpResponse:
    message = _(
        "Nothing was saved: the form was opened before you last signed in, or the browser is blocking cookies. "
        "Open the form again."
    )
    return error_page(request, 403, _("The form is out of date"), message)


def locked_out(request: HttpRequest, *_details: Any) -> HttpResponse:
    seconds = int(settings.AXES_COOLOFF_TIME.total_seconds())
    message = _("There have been too many wrong passwords. Try again in %(minutes)d minutes.")
    response = error_page(request, 429, _("Too many tries"), message % {"minutes": seconds // 60})
    response["Retry-After"] = seconds
    return response


def server_error(request: HttpRequest) -> HttpResponse:
    if fault := fault_in(sys.exception()):
        return error_page(request, fault.status, fault.title, fault.message)
    message = _("The app has a fault, and could not finish this. Tell whoever runs it: the log has the details.")
    return error_page(request, 500, _("Something went wrong"), message)
