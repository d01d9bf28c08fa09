"""Setting up and removing authenticator apps, and letting a locked-out person back in."""

from django.utils.translation import gettext_noop
from django_otp.plugins.otp_totp.models import TOTPDevice

from qcsite.core.acting import Actor, administering, on_trail
from qcsite.core.actions.people import change_person, make_known, reset_password
from qcsite.core.models import User
from qcsite.core.security.second_factor import check_code
from qcsite.core.security.throttle import forget_failures


def offer_authenticator(person: User, kept: int | None) -> TOTPDevice:
    """A secret for the person to scan: the one `kept` by their session, or a new one that nobody else has seen."""
    with on_trail(person):
        offers = TOTPDevice.objects.filter(user=person, confirmed=False)
        if device := offers.filter(pk=kept).first():
            return device
        offers.delete()
        return TOTPDevice.objects.create(user=person, name="authenticator", confirmed=False)


def confirm_authenticator(person: User, device: TOTPDevice, code: str) -> None:
    check_code(device, code)
    with on_trail(person) as trail:
        TOTPDevice.objects.filter(user=person, pk=device.pk).update(confirmed=True)
        trail.note(person, gettext_noop("Set up an authenticator app"))


def remove_own_authenticator(person: User, device: TOTPDevice, code: str) -> None:
    check_code(device, code)
    with on_trail(person) as trail:
        TOTPDevice.objects.filter(user=person).delete()
        trail.note(person, gettext_noop("Removed an authenticator app"))


def remove_authenticator(by: Actor, person: User) -> None:
    with administering(by) as trail:
        TOTPDevice.objects.filter(user=person, confirmed=False).delete()
        removed, _ = TOTPDevice.objects.filter(user=person).delete()
        if removed:
            trail.note(person, gettext_noop("Removed an authenticator app"))
            message = gettext_noop("%(who)s removed the authenticator app of %(person)s on %(when)s.")
            make_known(by, person, gettext_noop("Removed a member's authenticator app"), message)


def reset_account(by: Actor, person: User, password: str) -> None:
    """Clears all that can keep a person out. The new password also ends their sessions."""
    with administering(by):
        change_person(by, person, is_active=True)
        reset_password(by, person, password)
        remove_authenticator(by, person)
        forget_failures(person)
