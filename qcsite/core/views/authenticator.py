"""Pages for setting up and removing an authenticator app."""

from base64 import b32encode
from textwrap import wrap
from typing import Any

from django import forms
from django.http import HttpResponse
from django.shortcuts import get_object_or_404
from django.utils.translation import gettext as _
from django_otp.plugins.otp_totp.models import TOTPDevice

from qcsite.core.access import Request, administrator_view
from qcsite.core.actions import security
from qcsite.core.forms import form_page, posted
from qcsite.core.models import User
from qcsite.core.security.forms import PasswordAndCodeForm
from qcsite.core.security.second_factor import authenticator_of, mark_verified
from qcsite.core.views.account import page_on_this_site


def own(request: Request) -> HttpResponse:
    form = PasswordAndCodeForm(request, *posted(request))
    device = authenticator_of(request.user)
    return _remove(request, form, device) if device else _set_up(request, form)


def _set_up(request: Request, form: PasswordAndCodeForm) -> HttpResponse:
    import segno

    device = security.offer_authenticator(request.user, request.session.get("offered authenticator"))
    request.session["offered authenticator"] = device.pk

    def confirm(data: dict[str, Any]) -> str:
        security.confirm_authenticator(request.user, device, data["code"])
        mark_verified(request, device)
        return page_on_this_site(request.GET.get("next", ""))

    qr = segno.make(device.config_url).svg_data_uri(scale=4, light="white")
    response = form_page(
        request,
        form,
        confirm,
        title=_("Set up an authenticator app"),
        back="projects",
        submit=_("Set up"),
        done=_("From now on you will sign in with your password and a code from the app."),
        template="core/security/set_up.html",
        context={"qr": qr, "key": " ".join(wrap(b32encode(device.bin_key).decode(), 4))},
    )
    response["Cache-Control"] = "no-store"
    return response


def _remove(request: Request, form: PasswordAndCodeForm, device: TOTPDevice) -> HttpResponse:
    def remove(data: dict[str, Any]) -> str:
        security.remove_own_authenticator(request.user, device, data["code"])
        return "authenticator"

    return form_page(
        request,
        form,
        remove,
        title=_("Your authenticator app"),
        intro=_("You sign in with a code from an authenticator app. To stop, or to move to a new phone, remove it."),
        back="start",
        submit=_("Remove"),
        done=_("Authenticator app removed."),
    )


@administrator_view
def lost(request: Request, person_id: int) -> HttpResponse:
    person = get_object_or_404(User, pk=person_id)

    def remove(_data: dict[str, Any]) -> str:
        security.remove_authenticator(request.user, person)
        return "people"

    return form_page(
        request,
        forms.Form(*posted(request)),
        remove,
        title=_("Remove the authenticator app of %(person)s") % {"person": person},
        intro=_("For a lost phone. They will sign in with their password alone, and can then set up an app again."),
        back="people",
        submit=_("Remove"),
        done=_("Authenticator app removed."),
    )
