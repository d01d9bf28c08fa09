"""Forms for accounts, projects and roles."""

from collections.abc import Iterable
from typing import Any

from django import forms
from django.contrib.auth import password_validation
from django.utils.translation import gettext_lazy as _

from qcsite.core.forms import RecordForm
from qcsite.core.models import Project, Role, User

PROJECT_DETAILS = ["code", "name", "bd_reference", "address", "rse", "contractor", "laboratory"]


def role_field(label: Any, initial: str | None) -> forms.ChoiceField:
    choices = [("", _("Not on the project")), *Role.choices]
    return forms.ChoiceField(label=label, choices=choices, initial=initial, required=False)


class PersonForm(RecordForm):
    class Meta:
        model = User
        fields = ["name", "username", "email", "is_administrator", "is_active"]


class AdministratorForm(RecordForm):
    password = forms.CharField(
        label=_("Password"),
        strip=False,
        widget=forms.PasswordInput({"autocomplete": "new-password"}, render_value=True),
        help_text=_("At least 10 characters, and not a common password."),
    )
    again = forms.CharField(
        label=_("Password again"),
        strip=False,
        widget=forms.PasswordInput({"autocomplete": "new-password"}, render_value=True),
    )

    class Meta:
        model = User
        fields = ["name", "username", "email"]

    def clean(self) -> dict[str, Any]:
        super().clean()
        data = self.cleaned_data
        again = data.pop("again", None)
        data.pop("seen", None)
        if password := data.get("password"):
            if again and again != password:
                self.add_error("again", _("The two passwords differ."))
            try:
                person = User(username=data.get("username", ""), email=data.get("email", ""))
                password_validation.validate_password(password, person)
            except forms.ValidationError as error:
                self.add_error("password", error)
        return data


class NewPersonForm(AdministratorForm):
    project = forms.ModelChoiceField(Project.objects.all(), label=_("Project"), required=False)
    role = forms.ChoiceField(label=_("Role on that project"), choices=Role.choices, initial=Role.TECHNICIAN)


class NewProjectForm(RecordForm):
    seen = None  # type: ignore[assignment]
    own_role = role_field(_("Your own role"), Role.QA)

    class Meta:
        model = Project
        fields = [*PROJECT_DETAILS, "series_by", "sets"]


class RolesForm(forms.Form):
    """A role for each person."""

    def __init__(self, data: Any, people: Iterable[User], roles: dict[int, str]) -> None:
        super().__init__(data)
        self.people = {f"person-{person.pk}": person for person in people}
        for name, person in self.people.items():
            self.fields[name] = role_field(f"{person} ({person.username})", roles.get(person.pk))
            # Only what this administrator changed is saved, whatever another has done meanwhile.
            self.fields[name].show_hidden_initial = True
