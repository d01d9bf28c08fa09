"""Forms for signing in and for authenticator apps."""

from typing import Any

from django import forms
from django.contrib.auth import authenticate
from django.contrib.auth.forms import AuthenticationForm
from django.utils.translation import gettext_lazy as _

from qcsite.core.access import Request
from qcsite.core.models import User


class SignInForm(AuthenticationForm):
    error_messages = AuthenticationForm.error_messages | {"invalid_login": _("The user name or the password is wrong.")}

    def clean_username(self) -> str:
        """No two names differ by case alone, so any case will do, and all count as one account when throttled."""
        typed: str = self.cleaned_data["username"]
        return User.objects.filter(username__iexact=typed).values_list("username", flat=True).first() or typed.lower()


class CodeForm(forms.Form):
    code = forms.CharField(
        label=_("Code from the app"),
        max_length=10,
        widget=forms.TextInput({"inputmode": "numeric", "autocomplete": "one-time-code", "autofocus": True}),
    )


class PasswordAndCodeForm(CodeForm):
    """The password is asked for so that a browser left signed in is not enough."""

    password = forms.CharField(
        label=_("Your password"), strip=False, widget=forms.PasswordInput({"autocomplete": "current-password"})
    )

    def __init__(self, request: Request, *args: Any) -> None:
        super().__init__(*args)
        self.request = request
        del self.fields["code"].widget.attrs["autofocus"]  # It would scroll the QR code off a phone's screen.

    def clean_password(self) -> None:
        if not authenticate(self.request, username=self.request.user.username, password=self.cleaned_data["password"]):
            raise forms.ValidationError(_("That is not your password."))
