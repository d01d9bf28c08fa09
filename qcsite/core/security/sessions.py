"""A session ends after SESSION_COOKIE_AGE of idleness, and after LONGEST_SESSION in any case."""

from django.conf import settings
from django.contrib import auth
from django.http import HttpRequest, HttpResponse
from django.shortcuts import resolve_url
from django.utils.translation import gettext as _

from qcsite.core import clock
from qcsite.core.logs import Handler
from qcsite.core.models import User
from qcsite.core.storage.busy import someone_is_writing
from qcsite.core.views.errors import error_page

_RENEW_SECONDS = 15 * 60  # Renewing is a write, so not on every page.


def sign_in(request: HttpRequest, user: User) -> None:
    auth.login(request, user, backend="django.contrib.auth.backends.ModelBackend")
    request.session["began"] = request.session["renewed"] = clock.now().timestamp()


def expire(get_response: Handler) -> Handler:
    def middleware(request: HttpRequest) -> HttpResponse:
        now, session = clock.now().timestamp(), request.session
        idle, age = now - session.get("renewed", now), now - session.get("began", now)
        if idle > settings.SESSION_COOKIE_AGE or age > settings.LONGEST_SESSION.total_seconds():
            auth.logout(request)
        elif idle > _RENEW_SECONDS and not someone_is_writing():
            session["renewed"] = now
        response = get_response(request)
        if "HX-Request" in request.headers and response.get("Location", "").startswith(resolve_url(settings.LOGIN_URL)):
            # htmx would put the sign-in page where it expected a row.
            message = _("You have been signed out, so this was not done. Sign in again in another tab.")
            return error_page(request, 401, _("Signed out"), message)
        return response

    return middleware
