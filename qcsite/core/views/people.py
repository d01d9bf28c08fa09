"""The administrator's pages: people, projects and roles."""

from typing import Any

from django.contrib.auth import update_session_auth_hash
from django.contrib.auth.forms import SetPasswordForm
from django.core.exceptions import PermissionDenied
from django.db import transaction
from django.db.models import Q
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, render
from django.urls import reverse
from django.utils.translation import gettext as _

from qcsite.core.access import Request, administrator_view, project_view
from qcsite.core.actions import people as actions
from qcsite.core.forms import form_page, posted
from qcsite.core.models import Project, Role, User
from qcsite.core.people_forms import NewPersonForm, NewProjectForm, PersonForm, RolesForm


@administrator_view
def people(request: Request) -> HttpResponse:
    everyone = User.objects.prefetch_related("memberships__project")
    return render(request, "core/people/people.html", {"people": everyone})


@administrator_view
def add_person(request: Request) -> HttpResponse:
    @transaction.atomic
    def add(data: dict[str, Any]) -> str:
        project, role = data.pop("project"), Role(data.pop("role"))
        person = actions.add_person(request.user, **data)
        if project:
            actions.set_role(request.user, project, person, role)
        return "people"

    form = NewPersonForm(*posted(request), initial={"project": request.GET.get("project")})
    return form_page(request, form, add, title=_("Add a person"), back="people", done=_("Person added."))


@administrator_view
def change_person(request: Request, person_id: int) -> HttpResponse:
    person = get_object_or_404(User, pk=person_id)

    def change(data: dict[str, Any]) -> str:
        actions.change_person(request.user, person, **data)
        return "people"

    form = PersonForm(*posted(request), instance=person)
    return form_page(request, form, change, title=str(person), back="people", record=person)


@administrator_view
def reset_password(request: Request, person_id: int) -> HttpResponse:
    person = get_object_or_404(User, pk=person_id)

    def reset(data: dict[str, Any]) -> str:
        actions.reset_password(request.user, person, data["new_password1"])
        update_session_auth_hash(request, person)
        return "people"

    title = _("New password for %(person)s") % {"person": person}
    form = SetPasswordForm(person, *posted(request))
    return form_page(request, form, reset, title=title, back="people", done=_("Password changed."))


@administrator_view
def add_project(request: Request) -> HttpResponse:
    @transaction.atomic
    def add(data: dict[str, Any]) -> Project:
        role = data.pop("own_role")
        project = actions.add_project(request.user, **data)
        actions.set_role(request.user, project, request.user, Role(role) if role else None)
        return project

    form = NewProjectForm(*posted(request))
    return form_page(request, form, add, title=_("Add a project"), back="projects", done=_("Project added."))


@project_view()
def members(request: Request, project: Project) -> HttpResponse:
    memberships = project.memberships.select_related("user").order_by("user__name")
    if not request.user.is_administrator:
        if request.method == "POST":
            raise PermissionDenied(_("Only an administrator can do this."))
        return render(request, "core/people/members.html", {"memberships": memberships})

    everyone = User.objects.filter(Q(is_active=True) | Q(pk__in=memberships.values("user")))
    form = RolesForm(request.POST or None, everyone, {member.user_id: member.role for member in memberships})

    @transaction.atomic
    def change(data: dict[str, Any]) -> str:
        for name in form.changed_data:
            actions.set_role(request.user, project, form.people[name], Role(data[name]) if data[name] else None)
        return reverse("members", args=[project.pk])

    return form_page(request, form, change, title=_("People"), template="core/people/members.html")
