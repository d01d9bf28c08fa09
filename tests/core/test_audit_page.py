from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.utils.html import strip_tags

from qcsite.core import clock
from tests.cubes.cases.steps import correct, imported
from tests.site import Site


def read(site, query=""):
    return " ".join(strip_tags(site.client(site.viewer).get(f"{site.url('audit')}?{query}").text).split())


def test_an_entry_says_who_when_what_from_to_and_why(site):
    sample = site.sample(50, 50)
    with clock.held_at(clock.now().replace(2025, 3, 1, 14, 30)):
        correct(site, sample, 51)
    line = "01 Mar 2025 14:30 Technician Page Corrected a result Cube S1A Strength (MPa): 50 → 51 Misread"
    assert line.replace(" ", "") in read(site).replace(" ", "")
    assert "Entered by: – → Technician" in read(site)
    for query in (
        "q=misread",
        "changed=on",
        "changed=on&source=not-api",
        "first=2025-03-01&last=2025-03-01",
        "changed=on&who=tech&model=cubes.cube",
    ):
        assert "Rows 1 to 2 of 2" in read(site, query)
    for query in ("source=import", "last=2025-02-28", "first=soon", "last=0001-01-01"):
        assert "No entries match" in read(site, query)


def test_it_shows_imports_in_a_fixed_number_of_queries_and_no_other_project(site):
    Site("T2").pour(location="Elsewhere")
    client, counts = site.client(site.viewer), []
    for first, count in ((0, 2), (2, 30)):
        imported(site, [50] * count, first)
        with CaptureQueriesContext(connection) as made:
            client.get(f"{site.url('audit')}?source=import&model=cubes.cube")
        counts.append(len(made))
    assert counts[0] == counts[1]
    assert "of 64" in read(site, "source=import&model=cubes.cube")
    assert "No entries match" in read(site, "q=Elsewhere")
    assert client.get(f"{site.url('audit')}?download=xlsx").content.startswith(b"PK")


def test_only_an_administrator_reads_the_accounts_chain(site):
    assert site.client(site.qa).get("/audit/").status_code == 403
    page = site.client(site.administrator).get("/audit/").text
    assert "Added a person" in page
    assert "md5$" not in page
