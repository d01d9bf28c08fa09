"""A person's own account: first start, signing in, password and language."""

from typing import Any

from django.conf import settings
from django.contrib.auth import login, update_session_auth_hash
from django.contrib.auth.decorators import login_not_required
from django.contrib.auth.forms import PasswordChangeForm
from django.contrib.auth.views import LoginView
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.utils.http import url_has_allowed_host_and_scheme
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from qcsite.core.access import Request
from qcsite.core.actions import people
from qcsite.core.first_start import opens_setup
from qcsite.core.forms import form_page, posted
from qcsite.core.models import User
from qcsite.core.people_forms import AdministratorForm


class Login(LoginView):
    template_name = "core/people/login.html"

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        return super().get_context_data(no_accounts=not User.objects.exists(), **kwargs)


@login_not_required
def setup(request: HttpRequest, token: str) -> HttpResponse:
    if not opens_setup(token):
        raise Http404

    def create(data: dict[str, Any]) -> str:
        login(request, people.add_first_administrator(**data), backend="django.contrib.auth.backends.ModelBackend")
        return "project-add"

    return form_page(
        request,
        AdministratorForm(*posted(request)),
        create,
        title=_("Create the administrator"),
        intro=_("The administrator adds projects and people. This link works once."),
        submit=_("Create"),
        done=_("You are signed in as the administrator. Add your first project."),
    )


def password(request: Request) -> HttpResponse:
    def change(data: dict[str, Any]) -> str:
        people.change_own_password(request.user, data["new_password1"])
        update_session_auth_hash(request, request.user)
        return "start"

    form = PasswordChangeForm(request.user, *posted(request))
    return form_page(request, form, change, title=_("Change your password"), back="start", done=_("Password changed."))


@login_not_required
@require_POST
def language(request: HttpRequest) -> HttpResponse:
    back = request.POST.get("next", "")
    response = redirect(back if back.startswith("/") and url_has_allowed_host_and_scheme(back, None) else "start")
    chosen = request.POST.get("language", "")
    if chosen in dict(settings.LANGUAGES):
        response.set_cookie(settings.LANGUAGE_COOKIE_NAME, chosen, max_age=365 * 24 * 3600, samesite="Lax")
        if isinstance(request.user, User):
            people.choose_language(request.user, chosen)
    return response
