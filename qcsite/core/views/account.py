"""A person's own account: first start, signing in, password and language."""

from typing import Any

from django.conf import settings
from django.contrib.auth import update_session_auth_hash
from django.contrib.auth.decorators import login_not_required
from django.contrib.auth.forms import AuthenticationForm, PasswordChangeForm
from django.contrib.auth.views import LoginView
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.utils.http import url_has_allowed_host_and_scheme
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from qcsite.core import clock
from qcsite.core.access import Request
from qcsite.core.actions import people
from qcsite.core.first_start import opens_setup
from qcsite.core.forms import form_page, posted
from qcsite.core.models import User
from qcsite.core.people_forms import AdministratorForm
from qcsite.core.security.forms import CodeForm, SignInForm
from qcsite.core.security.second_factor import authenticator_of, check_code, mark_verified
from qcsite.core.security.sessions import sign_in

_SECONDS_FOR_THE_CODE = 5 * 60


def page_on_this_site(path: str) -> str:
    return path if path.startswith("/") and url_has_allowed_host_and_scheme(path, None) else "start"


class Login(LoginView):
    template_name = "core/people/login.html"
    form_class = SignInForm

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        return super().get_context_data(no_accounts=not User.objects.exists(), **kwargs)

    def form_valid(self, form: AuthenticationForm) -> HttpResponse:
        person = form.get_user()
        if not authenticator_of(person):
            sign_in(self.request, person)
            return redirect(self.get_success_url())
        # Nobody is signed in until the code is given.
        self.request.session.flush()
        self.request.session["awaiting code"] = {
            "person": person.pk,
            "password": person.get_session_auth_hash(),
            "until": clock.now().timestamp() + _SECONDS_FOR_THE_CODE,
            "next": self.get_success_url(),
        }
        return redirect("login-code")


@login_not_required
def code(request: HttpRequest) -> HttpResponse:
    """The second step of signing in, for a person with an authenticator app."""
    awaited = request.session.get("awaiting code")
    if not awaited or awaited["until"] < clock.now().timestamp():
        return redirect("login")
    person = User.objects.get(pk=awaited["person"])
    device = authenticator_of(person)
    if not device or not person.is_active or person.get_session_auth_hash() != awaited["password"]:
        return redirect("login")

    def finish(data: dict[str, Any]) -> str:
        check_code(device, data["code"])
        del request.session["awaiting code"]
        sign_in(request, person)
        mark_verified(request, device)
        return page_on_this_site(awaited["next"])

    intro = _("Type the six digits that your authenticator app shows. If the phone is lost, ask the administrator.")
    form = CodeForm(*posted(request))
    return form_page(request, form, finish, title=_("Sign in"), intro=intro, back="login", submit=_("Sign in"), done="")


@login_not_required
def setup(request: HttpRequest, token: str) -> HttpResponse:
    if not opens_setup(token):
        raise Http404

    def create(data: dict[str, Any]) -> str:
        sign_in(request, people.add_first_administrator(**data))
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
    response = redirect(page_on_this_site(request.POST.get("next", "")))
    chosen = request.POST.get("language", "")
    if chosen in dict(settings.LANGUAGES):
        response.set_cookie(settings.LANGUAGE_COOKIE_NAME, chosen, max_age=365 * 24 * 3600, samesite="Lax")
        if isinstance(request.user, User):
            people.choose_language(request.user, chosen)
    return response
