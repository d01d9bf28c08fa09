"""The top search, and the filters and downloads of the lists."""

import json

from django.core.management import call_command
from openpyxl import load_workbook

from cubes.actions.mixes import change_mix
from cubes.actions.pours import NewCube
from cubes.actions.schedule import add_lines
from cubes.models.deliveries import Delivery
from qcsite.core import clock
from tests.cubes.building.towers import tower
from tests.site import Site


def pours(site, **query):
    table = site.client(site.viewer).get(site.url("pours"), query).context["table"]
    return {row.record.location for row in table.rows}


def search(site, text):
    return site.client(site.viewer).get(site.url("search"), {"q": text})


def test_a_floor_is_found_by_any_name_and_never_inside_another(site):
    _, at = tower(site)
    twelfth = {"Level 12 slab", "L12 walls", "12/F slab, zone A", "十二樓樓板"}
    for location in (*twelfth, "2/F slab", "112/F slab"):
        site.pour(location=location)
    site.pour(location="Core", floor=at["12/F"], zone=at["A"])
    for typed in ("level 12", "L12", "12/F", "12樓"):
        assert pours(site, q=typed) == {*twelfth, "Core"}
    assert pours(site, q="2/F") == pours(site, q="二樓") == {"2/F slab"}
    assert pours(site, q="slab l12") == {"Level 12 slab", "12/F slab, zone A"}
    assert pours(site, q="L12 zone A") == pours(site, q="12樓A區") == {"12/F slab, zone A", "Core"}
    assert search(site, "2nd floor").context["found"].pours.total == 1


def test_the_search_finds_each_kind_of_record_with_its_verdict(site):
    Site("T2").results(30, location="9/F slab")
    pour = site.pour([site.new_sample("S7", ticket="DN-501")], location="9/F slab")
    for cube in site.cubes(pour.samples.get()):
        site.crush(cube, 30, report_number="R/25&1")
    load = {"ticket": "DN-502", "mix": site.mix, "grade": 40, "volume": 7, "arrived_at": clock.now()}
    Delivery.objects.create(project=site.project, pour=pour, **load)

    found = search(site, "L9").context["found"]
    assert [(each.record, each.verdict) for each in found.pours.shown] == [(pour, "fail")]
    assert ([s.number for s in found.samples.shown], [str(c) for c in found.cases.shown]) == (["S7"], ["NC-1"])
    found = search(site, "dn-50").context["found"]
    assert [(each.record.ticket, each.verdict) for each in found.tickets.shown] == [("DN-502", "fail")]
    assert found.samples.total == 1
    page = search(site, "r/25")
    assert page.context["found"].reports.shown == [("R/25&1", "fail")]
    assert "?report=R%2F25%261" in page.text
    assert len(site.client(site.viewer).get(site.url("register"), {"report": "R/25&1"}).context["table"].rows) == 1
    assert "Low result" in search(site, "nc 1").text
    for nothing in ("(", "zone", "[a", "9" * 300, "\\"):
        assert search(site, nothing).context["found"].pours.total == 0


def test_pours_filter_by_place_verdict_and_awaited_results(site):
    (block, at), (second, other) = tower(site), tower(site, "Tower 2")
    add_lines(site.engineer, second, 80)
    site.results(60, location="passed", floor=at["1/F"], zone=at["A"])
    site.results(60, location="too weak a mix", floor=other["1/F"])
    site.results(37, location="failed", floor=at["1/F"])
    site.sample(location="waiting")
    assert pours(site, block=block.pk) == pours(site, floor=at["1/F"].pk) == {"passed", "failed"}
    assert pours(site, floor=at["1/F"].pk, zone="none") == pours(site, verdict="fail") == {"failed"}
    assert pours(site, zone=at["A"].pk) == {"passed"}
    assert pours(site, verdict="wrong_grade") == {"too weak a mix"}
    assert pours(site, floor="none") == pours(site, awaited="yes") == pours(site, verdict="pending") == {"waiting"}
    assert len(pours(site, awaited="no")) == 3
    assert pours(site, supplier=99) == pours(site, floor=9999) == set()


def test_the_supplier_is_the_one_on_the_day_of_the_pour(site):
    mix = site.add_mix("45D", 45, supplier_name="First")
    site.pour(mix=mix, location="before")
    mix = change_mix(site.qa, mix, "New contract", supplier_name="Second")
    site.pour(mix=mix, location="after", on=clock.today())
    assert [pours(site, supplier=each.pk) for each in site.project.suppliers.all()] == [{"before"}, {"after"}]


def test_the_register_shows_7_day_strengths_and_downloads_more(site, tmp_path, capsys):
    extra = [NewCube("C", "early", 7), NewCube("D", "early", 7), NewCube("E", "early", 3), NewCube("F", "striking", 7)]
    sample = site.pour([site.new_sample("S1", extra, ticket="=DN1", slump=125)]).samples.get()
    for cube, strength in zip(sample.cubes.order_by("pk"), (60, 61, 41, 42.4, 20, 30), strict=True):
        site.crush(cube, strength, report_number=f"R{cube.age}")
    client = site.client(site.viewer)
    page = client.get(site.url("register")).text
    assert ">41.7<" in page
    assert "=DN1" not in page
    saved = tmp_path / "register.xlsx"
    saved.write_bytes(client.get(site.url("register"), {"download": "xlsx"}).content)
    call_command("check_cubes", saved, "--json")
    assert [each["result"] for each in json.loads(capsys.readouterr().out)["series"][0]["samples"]] == [60.5]
    sheet = load_workbook(saved).active
    row = dict(zip(*list(sheet.iter_rows(values_only=True))[-2:], strict=True))
    assert [row[name] for name in ("7-day (MPa)", "Slump (mm)", "Ticket", "Report number")] == [
        41.7,
        125,
        "=DN1",
        "R28",
    ]
