"""What an administrator does: accounts, projects and roles."""

from typing import Any

from django.db import transaction
from django.urls import reverse
from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop

from qcsite.core.acting import THE_APP, Actor, administering, on_trail
from qcsite.core.actions.notices import members, tell
from qcsite.core.edition import edition
from qcsite.core.models import AuditHead, Membership, Project, Role, User
from qcsite.core.refusal import Refusal
from qcsite.core.security.throttle import forget_failures
from qcsite.core.words import phrase


def add_first_administrator(password: str, **details: Any) -> User:
    with administering(THE_APP):
        if User.objects.exists():
            raise Refusal(_("The administrator has been created already. Sign in instead."))
        return add_person(THE_APP, password, **details | {"is_administrator": True})


def add_person(by: Actor, password: str | None, **details: Any) -> User:
    with administering(by) as trail:
        person = User(**details)
        _check_username(person.username)
        person.set_password(password)
        return trail.create(person, gettext_noop("Added a person"))


def change_person(by: Actor, person: User, seen: str | None = None, **details: Any) -> User:
    with administering(by) as trail:
        trail.reload(person, seen)
        _check_username(details.get("username", person.username), person)
        was_administrator = person.is_administrator and person.is_active
        could_sign = (person.name, person.username, person.email, person.is_active)
        trail.update(person, gettext_noop("Changed a person"), **details)
        if could_sign != (person.name, person.username, person.email, person.is_active):
            message = gettext_noop("%(who)s changed the name, e-mail address or sign-in of %(person)s on %(when)s.")
            make_known(by, person, gettext_noop("Changed a member's account"), message)
        if was_administrator and not User.objects.filter(is_administrator=True, is_active=True).exists():
            raise Refusal(_("This is the only administrator. Make someone else one first."), "is_administrator")
    return person


def reset_password(by: Actor, person: User, password: str) -> User:
    with administering(by) as trail:
        person.set_password(password)
        person.save(update_fields=["password"])
        trail.note(person, gettext_noop("Reset a password"))
        forget_failures(person)
        message = gettext_noop("%(who)s reset the password of %(person)s on %(when)s. Check what is done in that name.")
        make_known(by, person, gettext_noop("Reset a member's password"), message)
    return person


def make_known(by: Actor, person: User, action: str, message: str) -> None:
    """Whoever controls an account can sign as its owner, so this goes on the trail of each of the person's projects.

    The QA managers are told as well as the person, whose own inbox can be read by whoever now has the password.
    """
    if by == person:
        return
    for project in Project.objects.filter(memberships__user=person).order_by("pk"):
        with on_trail(by, project) as trail:
            trail.note(person, action)
            text = phrase(message, who=by.name or by, person=person, when=trail.at)
            people = {person, *members(project, Role.QA)} - {trail.user}
            key = f"account:{person.pk}:{AuditHead.objects.get(chain=project.pk).number}"
            tell(project, filter(None, people), key, text, reverse("audit", args=[project.pk]))


def change_own_password(person: User, password: str) -> None:
    with on_trail(person) as trail:
        person.set_password(password)
        person.save(update_fields=["password"])
        trail.note(person, gettext_noop("Changed their password"))


def choose_language(person: User, language: str) -> None:
    """A preference, so not on the trail."""
    person.language = language
    person.save(update_fields=["language"])


def add_project(by: Actor, **details: Any) -> Project:
    with transaction.atomic():
        with administering(by):
            project = Project(edition=edition(), **details)
            check_project_code(project.code)
            project.save()
        with administering(by, project) as trail:
            trail.created(project, gettext_noop("Added a project"))
    return project


def check_project_code(code: str, own: Project | None = None) -> None:
    longest = Project._meta.get_field("code").max_length or 0
    if not code.strip() or len(code) > longest:
        raise Refusal(_("A project's code has 1 to %(longest)d characters.") % {"longest": longest}, "code")
    if Project.objects.filter(code__iexact=code).exclude(pk=own.pk if own else 0).exists():
        raise Refusal(_("A project has the code %(code)s already.") % {"code": code}, "code")


def set_role(by: Actor, project: Project, person: User, role: Role | None) -> None:
    """No role takes the person off the project."""
    with administering(by, project) as trail:
        membership = Membership.objects.filter(project=project, user=person).first()
        managers = set(members(project, Role.QA))
        if membership and role:
            trail.update(membership, gettext_noop("Changed a role"), role=role)
        elif membership:
            trail.remove(membership, gettext_noop("Took a person off the project"))
        elif role:
            trail.create(Membership(project=project, user=person, role=role), gettext_noop("Gave a role"))
        # A second account as QA manager, or the loss of the only other one, would let one person approve alone.
        if trail.user and (person in managers) != (role == Role.QA):
            if role == Role.QA:
                message = gettext_noop("%(who)s made %(person)s a QA manager.")
            else:
                message = gettext_noop("%(who)s took the role of QA manager from %(person)s.")
            key, url = f"role:{person.pk}:{trail.at.timestamp()}", reverse("members", args=[project.pk])
            tell(project, managers - {trail.user}, key, phrase(message, who=trail.user, person=person), url)


def _check_username(username: str, own: User | None = None) -> None:
    if User.objects.filter(username__iexact=username).exclude(pk=own.pk if own else 0).exists():
        raise Refusal(_("Someone has the user name %(name)s already.") % {"name": username}, "username")
