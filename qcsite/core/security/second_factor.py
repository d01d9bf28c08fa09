"""Authenticator apps (TOTP): optional for anyone, and required of a project's QA managers by its setting."""

from typing import Any

from django.contrib import auth, messages
from django.contrib.auth.views import redirect_to_login
from django.db import transaction
from django.http import HttpRequest, HttpResponse
from django.utils.deprecation import MiddlewareMixin
from django.utils.translation import gettext as _
from django_otp import DEVICE_ID_SESSION_KEY
from django_otp.plugins.otp_totp.models import TOTPDevice

from qcsite.core.access import membership_of
from qcsite.core.models import Role, User
from qcsite.core.refusal import Refusal


def authenticator_of(person: User) -> TOTPDevice | None:
    return TOTPDevice.objects.filter(user=person, confirmed=True).first()


def check_code(device: TOTPDevice, code: str) -> None:
    """Call it outside a transaction, or a refusal would undo the count of wrong codes. A code works once."""
    with transaction.atomic():
        device = TOTPDevice.objects.select_for_update().get(pk=device.pk)
        allowed, _why = device.verify_is_allowed()
        accepted = allowed and device.verify_token("".join(code.split()))
    if not allowed:
        raise Refusal(_("That is too soon after a wrong code. Wait a little, then type the app's next code."), "code")
    if not accepted:
        raise Refusal(_("That code is wrong or used. Type the app's next one, and check the phone's clock."), "code")


def mark_verified(request: HttpRequest, device: TOTPDevice) -> None:
    request.session[DEVICE_ID_SESSION_KEY] = device.persistent_id


class RequiredOfApprovers(MiddlewareMixin):
    def process_view(self, request: HttpRequest, view: Any, args: Any, kwargs: dict[str, Any]) -> HttpResponse | None:
        person = request.user
        if "project_id" not in kwargs or not getattr(view, "login_required", True) or not isinstance(person, User):
            return None
        membership = membership_of(request, kwargs["project_id"])
        if not (membership and membership.role == Role.QA and membership.project.approvers_need_totp):
            return None
        device = authenticator_of(person)
        if device is None:
            messages.warning(request, _("This project's QA managers must use an authenticator app. Set yours up."))
            return redirect_to_login(request.get_full_path(), "authenticator")
        if request.session.get(DEVICE_ID_SESSION_KEY) != device.persistent_id:
            auth.logout(request)
            messages.warning(request, _("Sign in again, with a code from your authenticator app."))
            return redirect_to_login(request.get_full_path())
        return None
