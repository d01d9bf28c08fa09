"""Throttling, password rules and the end of a session."""

from datetime import timedelta

import pytest
from axes.models import AccessAttempt
from django.db.models import F
from django.test import Client
from django.urls import reverse

from qcsite.core import clock
from tests.site import PASSWORD

SIGNED_IN, WRONG, LOCKED = 302, 200, 429


def attempt(username, password=PASSWORD, address="127.0.0.1", client=None, **more):
    form = {"username": username, "password": password, **more}
    return (client or Client()).post(reverse("login"), form, REMOTE_ADDR=address)


def guess(username, times, address="127.0.0.1"):
    return [attempt(username, "a wrong guess", address).status_code for _ in range(times)]


def let_pass(minutes):
    AccessAttempt.objects.update(attempt_time=F("attempt_time") - timedelta(minutes=minutes))


def test_five_wrong_passwords_lock_that_account_at_that_address_only(site):
    assert guess(site.qa.username, 5) == [WRONG] * 4 + [LOCKED]
    refused = attempt(site.qa.username)
    assert refused.status_code == LOCKED
    assert "Try again in 15 minutes" in refused.text
    assert attempt(site.viewer.username).status_code == SIGNED_IN
    assert attempt(site.qa.username, address="127.0.0.2").status_code == SIGNED_IN
    assert attempt(site.qa.username).status_code == LOCKED


def test_the_lock_cools_off_even_while_it_is_tried(site):
    guess(site.qa.username, 5)
    let_pass(14)
    assert guess(site.qa.username, 1) == [LOCKED]
    let_pass(1)
    assert attempt(site.qa.username).status_code == SIGNED_IN


def test_signing_in_clears_the_count(site):
    for _ in range(2):
        guess(site.qa.username, 4)
        assert attempt(site.qa.username).status_code == SIGNED_IN


def test_twenty_wrong_passwords_from_anywhere_lock_the_account(site):
    answers = [guess(site.qa.username, 1, f"127.0.1.{n}")[0] for n in range(20)]
    assert answers == [WRONG] * 19 + [LOCKED]
    assert attempt(site.qa.username).status_code == LOCKED
    assert attempt(site.viewer.username).status_code == SIGNED_IN


def test_fifty_wrong_passwords_lock_the_address_though_someone_signs_in_between(site):
    assert {guess(f"nobody-{n}", 1)[0] for n in range(49)} == {WRONG}
    assert attempt(site.viewer.username).status_code == SIGNED_IN
    assert guess("nobody", 1) == [LOCKED]
    assert attempt(site.qa.username).status_code == LOCKED
    assert attempt(site.qa.username, address="127.0.0.2").status_code == SIGNED_IN


def test_a_name_in_capitals_is_the_same_account(site):
    assert attempt(site.qa.username.upper()).status_code == SIGNED_IN
    assert guess(site.qa.username.upper(), 3) + guess(site.qa.username, 2) == [WRONG] * 4 + [LOCKED]


def test_a_wrong_password_is_not_stored(site):
    guess(site.qa.username, 1)
    assert "guess" not in str(list(AccessAttempt.objects.values()))


def test_signing_in_leads_only_to_this_site(site):
    assert attempt(site.qa.username, next=site.url("pours")).url == site.url("pours")
    assert attempt(site.qa.username, next="//elsewhere.invalid/").url == "/"


@pytest.mark.parametrize(
    ("password", "words"),
    [
        ("x7-kq9-zz", "too short"),
        ("password123", "too common"),
        ("8302751946", "entirely numeric"),
        ("technician-1", "too similar"),
    ],
)
def test_weak_passwords_are_refused(site, password, words):
    form = {"old_password": PASSWORD, "new_password1": password, "new_password2": password}
    assert words in site.client(site.technician).post(reverse("own-password"), form).text
    assert attempt(site.technician.username).status_code == SIGNED_IN


class TestSession:
    @pytest.fixture
    def visit(self, site, client):
        began = clock.now()
        with clock.held_at(began):
            attempt(site.viewer.username, client=client)

        def visit(hours, **headers):
            with clock.held_at(began + timedelta(hours=hours)):
                return client.get(site.url("members"), headers=headers)

        return visit

    def test_ends_after_twelve_idle_hours(self, visit):
        assert [visit(hours).status_code for hours in (12, 24, 36.1)] == [200, 200, 302]

    def test_ends_after_seven_days_however_busy(self, visit):
        assert {visit(hours).status_code for hours in range(12, 7 * 24 + 1, 12)} == {200}
        assert visit(7 * 24 + 1).url.startswith("/login/")

    def test_its_end_is_told_to_htmx_in_words(self, visit):
        response = visit(13, hx_request="true")
        assert response.status_code == 401
        assert response.text.startswith("You have been signed out")
