from django.contrib.auth.base_user import AbstractBaseUser, BaseUserManager
from django.contrib.auth.validators import UnicodeUsernameValidator
from django.db import models
from django.utils.translation import gettext_lazy as _

from qcsite.core.models.record import Record


class Role(models.TextChoices):
    """Each role may do all that those before it may."""

    VIEWER = "viewer", _("Viewer")
    TECHNICIAN = "technician", _("Technician")
    ENGINEER = "engineer", _("Site engineer")
    QA = "qa", _("QA manager")

    def covers(self, needed: "Role") -> bool:
        return list(Role).index(self) >= list(Role).index(needed)

    def and_above(self) -> list["Role"]:
        return [role for role in Role if role.covers(self)]


class User(AbstractBaseUser, Record):
    username = models.CharField(_("user name"), max_length=150, unique=True, validators=[UnicodeUsernameValidator()])
    name = models.CharField(_("full name"), max_length=150, help_text=_("As it should stand on permits and reports."))
    email = models.EmailField(_("e-mail"), blank=True)
    is_administrator = models.BooleanField(
        _("administrator"), default=False, help_text=_("Adds people and projects, and can read every project.")
    )
    is_active = models.BooleanField(_("may sign in"), default=True)
    language = models.CharField(_("language"), max_length=10, blank=True)

    objects = BaseUserManager["User"]()

    USERNAME_FIELD = "username"
    unaudited = ("password", "last_login", "language")

    class Meta:
        verbose_name = _("person")
        ordering = ["name", "pk"]

    def __str__(self) -> str:
        return self.name or self.username


class Membership(Record):
    project = models.ForeignKey("core.Project", models.PROTECT, related_name="memberships", verbose_name=_("project"))
    user = models.ForeignKey(User, models.PROTECT, related_name="memberships", verbose_name=_("person"))
    role = models.CharField(_("role"), max_length=12, choices=Role)

    class Meta:
        verbose_name = _("membership")
        constraints = [models.UniqueConstraint(fields=["project", "user"], name="one_role_per_project")]

    def __str__(self) -> str:
        return str(self.user)
