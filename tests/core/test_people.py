import pytest
from django.core.exceptions import PermissionDenied
from django.urls import reverse
from django_otp.plugins.otp_totp.models import TOTPDevice

from qcsite.core.access import role_in
from qcsite.core.acting import THE_APP
from qcsite.core.actions import people, security
from qcsite.core.first_start import setup_path
from qcsite.core.models import AuditEntry, Project, Role, User
from qcsite.core.refusal import Refusal
from qcsite.core.verifying import problems
from tests.cubes.cases.steps import told
from tests.site import PASSWORD, Site

ACCOUNT = {"name": "Site Administrator", "username": "admin", "password": PASSWORD, "again": PASSWORD}


def test_the_first_link_works_once(db, client):
    link = setup_path()
    assert client.get(reverse("setup", args=["administrator.guess.guess"])).status_code == 404
    assert list(client.post(link, ACCOUNT | {"password": "1234", "again": "1234"}).context["form"].errors) == [
        "password"
    ]
    assert client.post(link, ACCOUNT).url == reverse("project-add")
    assert User.objects.get().is_administrator
    assert client.post(link, ACCOUNT | {"username": "second"}).status_code == 404
    assert setup_path() is None


def test_an_administrator_adds_a_project_and_its_people(site):
    client = site.client(site.administrator)
    details = {"code": "DC/2025/01", "name": "Podium", "series_by": "mix", "sets": "rolling", "own_role": "qa"}
    client.post(reverse("project-add"), details)
    project = Project.objects.get(name="Podium")
    assert role_in(site.administrator, project) == "qa"
    assert list(client.post(reverse("project-add"), details | {"code": "dc/2025/01"}).context["form"].errors) == [
        "code"
    ]

    client.post(reverse("person-add"), ACCOUNT | {"username": "lab", "project": project.pk, "role": "technician"})
    person = User.objects.get(username="lab")
    assert (role_in(person, project), role_in(person, site.project)) == ("technician", None)
    field = f"person-{person.pk}"
    client.post(reverse("members", args=[project.pk]), {field: "", f"initial-{field}": "technician"})
    assert (role_in(person, project), role_in(site.administrator, project)) == (None, "qa")


def test_a_reset_password_ends_sessions_and_stays_off_the_trail(site):
    theirs, new = site.client(site.viewer), "curing-tank-27-degrees"
    url = reverse("person-password", args=[site.viewer.pk])
    site.client(site.administrator).post(url, {"new_password1": new, "new_password2": new})
    site.viewer.refresh_from_db()
    assert site.viewer.check_password(new)
    assert theirs.get(site.url("home")).status_code == 302
    assert AuditEntry.objects.filter(action="Reset a password").count() == 1
    assert not any("password" in (entry.after or {}) for entry in AuditEntry.objects.all())


@pytest.mark.parametrize(
    ("act", "action", "news"),
    [
        (lambda by, who: people.reset_password(by, who, "curing-tank-27"), "Reset a member's password", "reset the"),
        (security.remove_authenticator, "Removed a member's authenticator app", "removed the authenticator"),
        (lambda by, who: people.change_person(by, who, email="a@example.org"), "Changed a member's account", "e-mail"),
    ],
)
def test_whatever_lets_an_administrator_sign_as_someone_is_told_and_on_their_projects_trails(site, act, action, news):
    approver, colleague, other, elsewhere = site.qa, site.second_qa, Site("T2"), Site("T3")
    people.set_role(THE_APP, other.project, approver, Role.VIEWER)
    TOTPDevice.objects.create(user=approver, name="authenticator")
    act(site.administrator, approver)
    entries = AuditEntry.objects.filter(action=action, user=site.administrator, label="Qa")
    assert sorted(entries.values_list("chain", flat=True)) == [site.project.pk, other.project.pk]
    assert not AuditEntry.objects.filter(chain=elsewhere.project.pk, model="core.user").exists()
    assert [[news in text for text in told(person)] for person in (approver, colleague)] == [[True, True], [True]]
    assert not list(problems())


def test_qa_managers_are_told_when_their_number_changes(site):
    first, second = site.qa, site.second_qa
    people.set_role(site.administrator, site.project, second, Role.ENGINEER)
    people.set_role(site.administrator, site.project, site.viewer, Role.QA)
    assert told(second) == ["Administrator took the role of QA manager from Second Qa."]
    assert told(first) == [*told(second), "Administrator made Viewer a QA manager."]


def test_the_last_administrator_stays(site):
    with pytest.raises(Refusal, match="only administrator"):
        people.change_person(site.administrator, site.administrator, is_active=False)
    assert User.objects.get(pk=site.administrator.pk).is_active


def test_an_administrator_reads_every_project_but_writes_in_none(site):
    client = site.client(site.administrator)
    assert client.get(site.url("register")).status_code == 200
    assert client.get(site.url("mix-add")).status_code == 403
    with pytest.raises(PermissionDenied):
        people.set_role(site.qa, site.project, site.viewer, "qa")
