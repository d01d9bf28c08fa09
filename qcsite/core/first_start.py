"""The one-time link that creates the administrator."""

from datetime import timedelta

from django.core.signing import BadSignature, TimestampSigner
from django.urls import reverse

from qcsite.core.models import User

_LIFE = timedelta(days=7)


def setup_path() -> str | None:
    """None once anybody has an account."""
    return None if User.objects.exists() else reverse("setup", args=[_signer().sign("administrator")])


def opens_setup(token: str) -> bool:
    try:
        _signer().unsign(token, max_age=_LIFE)
    except BadSignature:
        return False
    return not User.objects.exists()


def _signer() -> TimestampSigner:
    return TimestampSigner(salt="first start", sep=".")
