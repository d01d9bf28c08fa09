from datetime import date, datetime
from decimal import Decimal

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from cubes.actions.mixes import change_mix, change_settings
from cubes.actions.suppliers import add_certificate, change_certificate
from cubes.lab.supply import Supplies
from qcsite.core import clock

JANUARY = {"number": "Q1", "valid_from": date(2025, 1, 10), "valid_to": date(2025, 1, 20)}


@pytest.fixture
def mix(site):
    return site.add_mix("40A", 40, supplier_name="Supplier A")


def pour_on(site, mix, day, volume="30", **details):
    return site.pour(mix=mix, on=date(2025, 1, day), volume=volume and Decimal(volume), **details)


def flagged_days(site):
    """The query and the pour's own page must agree."""
    supplies = Supplies(site.project)
    found = set(supplies.flagged())
    assert found == {p for p in site.project.pours.exclude(element_type="non_structural") if supplies.of(p).flagged}
    return sorted(pour.cast_on.day for pour in found)


def test_a_certificate_covers_its_first_and_last_days_and_no_others(site, mix):
    for day in (9, 10, 20, 21):
        pour_on(site, mix, day)
    pour_on(site, mix, 22, element_type="non_structural")
    certificate = add_certificate(site.qa, mix.supplier, **JANUARY)
    assert flagged_days(site) == [9, 21]
    change_certificate(site.qa, certificate, "Another firm's", void=True)
    assert flagged_days(site) == [9, 10, 20, 21]


def test_the_small_project_exception_needs_a_quality_system_and_ends_at_fifty(site, mix):
    pour = pour_on(site, mix, 12, "49.99")
    assert flagged_days(site) == [12]
    add_certificate(site.qa, mix.supplier, kind="quality_system", **JANUARY)
    assert flagged_days(site) == []
    for address in (site.url("home"), pour.get_absolute_url()):
        assert "has placed 49.99 m³" in site.client(site.viewer).get(address).text
    pour_on(site, mix, 13, "0.01", element_type="non_structural")
    assert flagged_days(site) == [12]
    change_settings(site.qa, site.project, remote_site=True)
    assert flagged_days(site) == []


def test_a_project_with_a_volume_unstated_is_not_small(site, mix):
    add_certificate(site.qa, mix.supplier, kind="quality_system", **JANUARY)
    pour_on(site, mix, 12, None)
    assert flagged_days(site) == [12]


def test_earlier_pours_keep_their_supplier_when_the_mix_changes_hands(site, mix):
    pour_on(site, mix, 11)
    with clock.held_at(datetime(2025, 1, 12, 8, tzinfo=clock.HONG_KONG)):
        change_mix(site.qa, mix, "New supplier", supplier_name="Supplier B")
    add_certificate(site.qa, mix.supplier, **JANUARY)
    pour_on(site, mix, 12)
    pour_on(site, site.mix, 13)
    assert flagged_days(site) == [11, 13]


def test_an_expiry_is_announced_unless_a_renewal_follows_it(site, mix):
    add_certificate(site.qa, mix.supplier, **JANUARY)
    with clock.held_at(datetime(2025, 1, 15, tzinfo=clock.HONG_KONG)):
        assert "ends on 20 Jan 2025" in site.client(site.qa).get(site.url("home")).text
    add_certificate(site.qa, mix.supplier, number="Q2", valid_from=date(2025, 1, 21), valid_to=date.max)
    assert Supplies(site.project).expiring(date(2025, 1, 15)) == []


def test_the_flag_shows_until_a_qa_manager_enters_the_certificate(site, mix):
    pour, qa = pour_on(site, mix, 12, "60"), site.client(site.qa)
    add_certificate(site.qa, mix.supplier, number="Q0", valid_from=date(2024, 1, 1), valid_to=date(2024, 12, 31))
    pages, flag = (site.url("home"), pour.get_absolute_url(), site.url("uncertified-pours")), "valid on 12 Jan 2025"
    assert all(flag in qa.get(page).text for page in pages)
    address, typed = site.url("supplier-certificate-add", mix.supplier), JANUARY | {"kind": "qspsc"}
    assert site.client(site.engineer).post(address, typed).status_code == 403
    assert "cannot end before" in qa.post(address, typed | {"valid_to": "2024-01-01"}).text
    assert "Q1" in qa.post(address, typed | {"copy": SimpleUploadedFile("q1.pdf", b"%PDF-")}, follow=True).text
    assert not any(flag in qa.get(page).text for page in pages)
    assert (
        qa.get(site.url("supplier-certificate-copy", mix.supplier.certificates.get(number="Q1"))).getvalue() == b"%PDF-"
    )


def test_a_new_project_is_asked_for_its_suppliers_once_and_nothing_is_red(site, mix):
    pours = [pour_on(site, one, 12, "60") for one in (site.mix, site.mix, mix)]
    client = site.client(site.qa)
    home = client.get(site.url("home")).text
    assert (home.count("name the supplier of each"), home.count("enter the certificate of each")) == (1, 1)
    for page in (home, *(client.get(pour.get_absolute_url()).text for pour in pours)):
        assert "Not certified" not in page
    assert flagged_days(site) == [12, 12, 12]  # A submission still queries them.
