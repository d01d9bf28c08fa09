import re
from datetime import timedelta
from types import SimpleNamespace

import pytest
from django.core.management import CommandError, call_command
from django.test import Client
from django.urls import reverse
from django_otp.plugins.otp_totp.models import TOTPDevice

from qcsite.core import clock
from qcsite.core.acting import THE_APP, history
from qcsite.core.actions import people
from qcsite.core.security.second_factor import authenticator_of
from qcsite.core.verifying import problems
from tests.core.security.phone import code_for
from tests.site import PASSWORD, Site

OWN, CODE = "/account/authenticator/", "/login/code/"


def set_up(client):
    key = client.get(OWN).context["key"]
    assert client.post(OWN, {"code": code_for(key), "password": PASSWORD}).status_code == 302
    return key


def give_password(person, password=PASSWORD, **more):
    client = Client()
    return client, client.post("/login/", {"username": person.username, "password": password, **more})


def is_signed_in(client):
    return client.get(reverse("own-password")).status_code == 200


@pytest.fixture(autouse=True)
def _one_instant(monkeypatch):
    """Or a test that runs into the next 30 seconds would meet other codes."""
    for module in ("django_otp.plugins.otp_totp.models", "tests.core.security.phone"):
        monkeypatch.setattr(f"{module}.time", SimpleNamespace(time=lambda: 1_740_000_000))


@pytest.fixture
def key(site):
    return set_up(site.client(site.qa))


def test_with_an_app_the_password_alone_is_not_enough(site, key):
    client, response = give_password(site.qa, next=site.url("pours"))
    assert response.url == CODE
    assert not is_signed_in(client)
    assert client.post(CODE, {"code": code_for(key, 1)}).url == site.url("pours")
    assert is_signed_in(client)
    assert history(site.qa)[-1].action == "Set up an authenticator app"


def test_a_code_works_once(site, key):
    code = code_for(key, 1)
    assert give_password(site.qa)[0].post(CODE, {"code": code}).status_code == 302
    client, _ = give_password(site.qa)
    assert "wrong or used" in client.post(CODE, {"code": code}).text
    assert not is_signed_in(client)


def test_wrong_codes_bring_a_wait_that_a_new_sign_in_does_not_clear(site, key):
    assert "wrong or used" in give_password(site.qa)[0].post(CODE, {"code": code_for(key, 9)}).text
    assert authenticator_of(site.qa).throttling_failure_count == 1
    TOTPDevice.objects.update(throttling_failure_count=12)
    client, _ = give_password(site.qa)
    assert "too soon" in client.post(CODE, {"code": code_for(key, 1)}).text
    assert not is_signed_in(client)


@pytest.mark.parametrize("meanwhile", ["six minutes pass", "password reset", "account closed", "no password given"])
def test_a_code_is_taken_only_just_after_a_password_that_still_holds(site, key, meanwhile):
    client = Client() if meanwhile == "no password given" else give_password(site.qa)[0]
    if meanwhile == "password reset":
        people.reset_password(THE_APP, site.qa, "another-long-one")
    if meanwhile == "account closed":
        people.change_person(THE_APP, site.qa, is_active=False)
    with clock.held_at(clock.now() + timedelta(minutes=6 if meanwhile == "six minutes pass" else 0)):
        assert client.post(CODE, {"code": code_for(key, 1)}).url == "/login/"
    assert not is_signed_in(client)


def test_setting_up_takes_the_password_and_a_right_code(site):
    client = site.client(site.qa)
    key = client.get(OWN).context["key"]
    assert "not your password" in client.post(OWN, {"code": code_for(key), "password": "wrong"}).text
    refused = client.post(OWN, {"code": code_for(key, 9), "password": PASSWORD})
    assert "wrong or used" in refused.text
    assert refused.context["key"] == key
    assert not authenticator_of(site.qa)


def test_a_key_shown_in_one_browser_is_never_shown_in_another(site):
    assert site.client(site.qa).get(OWN).context["key"] != site.client(site.qa).get(OWN).context["key"]


def test_a_person_removes_their_own_app(site, key):
    client = site.client(site.qa)
    assert key not in client.get(OWN).text
    client.post(OWN, {"code": code_for(key, 1), "password": "wrong"})
    assert authenticator_of(site.qa)
    client.post(OWN, {"code": code_for(key, 1), "password": PASSWORD})
    assert is_signed_in(give_password(site.qa)[0])


def test_an_administrator_removes_a_lost_one(site, key):
    site.client(site.administrator).post(reverse("person-authenticator", args=[site.qa.pk]))
    assert is_signed_in(give_password(site.qa)[0])
    entry = history(site.qa)[-1]
    assert (entry.action, entry.user) == ("Removed an authenticator app", site.administrator)


class TestRequiredByAProject:
    @pytest.fixture
    def site(self, db):
        return Site(approvers_need_totp=True)

    def test_a_qa_manager_is_led_to_set_one_up_and_back(self, site):
        client, page = site.client(site.qa), site.url("mix-add")
        assert client.post(page, {}).url.startswith(OWN)
        there = client.get(page).url
        key = client.get(there).context["key"]
        assert client.post(there, {"code": code_for(key), "password": PASSWORD}).url == page
        assert client.get(page).status_code == 200

    def test_other_roles_and_other_projects_need_none(self, site):
        assert site.client(site.engineer).get(site.url("pours")).status_code == 200
        other = Site("T2")
        people.set_role(THE_APP, other.project, site.qa, "qa")
        assert site.client(site.qa).get(other.url("pours")).status_code == 200

    def test_a_session_begun_without_a_code_must_sign_in_again(self, site):
        earlier = site.client(site.qa)
        set_up(site.client(site.qa))
        assert earlier.get(site.url("pours")).url.startswith("/login/")
        assert not is_signed_in(earlier)


class TestResetAccount:
    def test_lets_a_locked_out_administrator_back_in(self, site, capsys):
        person = site.administrator
        old_session = site.client(person)
        set_up(old_session)
        assert [give_password(person, "wrong")[1].status_code for _ in range(5)][-1] == 429
        call_command("reset_account", person.username)
        password = re.search(r": (\S+)$", capsys.readouterr().out)[1]
        assert is_signed_in(give_password(person, password)[0])
        assert not is_signed_in(old_session)
        assert history(person)[-1].who == "command line"
        assert not list(problems())

    def test_an_unknown_name_is_answered_with_the_administrators(self, site):
        expected = f"Administrators: {site.administrator.username}"
        with pytest.raises(CommandError, match=expected):
            call_command("reset_account", "nobody")
