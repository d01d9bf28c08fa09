import re
from decimal import Decimal
from xml.etree import ElementTree

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

from cubes.actions.cases import report_suspect
from maturity.actions.elements import Plan
from maturity.actions.permits import approve_permit
from maturity.models.elements import Element, Permit
from maturity.rules.stages import Stage
from qcsite.core.actions.people import choose_language
from tests.core.pdfs import text
from tests.maturity.striking.slab import Slab, aged, told
from tests.site import Site


@pytest.fixture
def slab(site):
    return Slab(site)


def page(site, name, *args, by=None, hours=40):
    with aged(hours):
        response = site.client(by or site.viewer).get(site.url(name, *args))
    assert response.status_code == 200
    return response.text


def test_the_element_gives_a_plain_answer_and_three_routes(site, slab):
    core = slab.sensor("Core", 30, until=20)
    early = page(site, "element", slab.element, hours=20)
    assert "Core shows 8.8 MPa at 20.0 h, under the 12 required" in early
    assert "Strength expected between" in early
    assert "May strike since" not in early
    assert all(route in early for route in ("Minimum period", "Maturity", "Site-cured cubes"))
    slab.log(core, 30, 40)
    assert "Rules met since 02 Mar 2025 20:00" in page(site, "element", slab.element)
    assert "Ready for a permit" in page(site, "home")


def test_only_an_approved_permit_says_may_strike_and_only_from_its_approval(site, slab):
    def pages():
        named = (("element", [slab.element]), ("board", []), ("pour", [slab.pour]))
        return [page(site, name, *args) for name, args in named]

    slab.sensor("Core", 30)
    ready, request = pages(), slab.request()
    assert all("Do not strike: no permit yet" in each for each in ready + pages())
    others = [page(site, "element-chart", slab.element), page(site, "permit", request), told(site.engineer)]
    assert not any(re.search("may strike|ready to strike", each, re.I) for each in ready + pages() + others)
    assert "Engineer asks to strike 3/F slab · Soffit.\nThis is not a permit. Do not strike.\nhttp://" in others[1]
    choose_language(site.viewer, "zh-hant")
    assert not any("可以拆模" in each for each in [*pages(), page(site, "element-chart", slab.element)])
    choose_language(site.viewer, "en")
    with aged(40):
        approve_permit(site.qa, request)
    assert all("May strike since 03 Mar 2025 06:00, under permit PTS-0001" in each for each in pages())
    report_suspect(site.engineer, site.project, "Cracked", [slab.pour])
    assert not any("May strike" in each for each in pages())
    assert "NOT VALID" in text(site.client(site.viewer).get(site.url("permit-pdf", request)).getvalue())


def test_the_board_shows_strength_sensor_and_the_age_of_its_reading(site, slab):
    slab.sensor("Core", 30, until=20)
    board = page(site, "board", hours=20.5)
    assert ">8.8</span> MPa corrected, of 12 required" in board
    assert "Core governs: 30.0 °C, read 30 min ago." in board


def test_the_board_loads_no_readings_and_takes_a_fixed_number_of_queries(site, slab):
    def queries():
        with CaptureQueriesContext(connection) as captured:
            client.get(site.url("board"))
        return [query["sql"] for query in captured]

    client = site.client(site.viewer)
    slab.sensor("Core", 30)
    one = queries()
    for _ in range(3):
        other = Slab(site)
        other.sensor("Core", 30)
        other.permit()
    many = queries()
    assert len(many) == len(one)
    assert not [sql for sql in many if "readingday" in sql or "permitreadings" in sql]


def test_a_bad_form_keeps_what_was_typed(site, slab):
    typed = {"stage": "beam_soffit", "name": "Beam B4", "stress": "5", "stated_period_h": "7"}
    response = site.client(site.engineer).post(site.url("element-add", slab.pour), typed)
    assert "which is 168 hours" in response.text
    assert 'value="Beam B4"' in response.text


def test_a_sensor_that_the_form_never_showed_is_not_left_out(site, slab):
    shown, unseen = slab.sensor("Shown"), slab.sensor("Unseen")
    site.client(site.engineer).post(site.url("element-add", slab.pour), {"stage": "vertical", "offered": [shown.pk]})
    added = Element.objects.get(stage=Stage.VERTICAL)
    assert (added.counts(shown), added.counts(unseen)) == (False, True)


def test_a_posted_request_is_judged_on_the_server(site, slab):
    asked = {"route": "period", "deflection": "on", "protection": "on"}
    with aged(40):
        response = site.client(site.engineer).post(site.url("permit-request", slab.element), asked)
    assert "Not yet. The minimum period of 4 days" in response.text
    assert not Permit.objects.exists()


def test_names_stay_text_on_the_permit_and_in_its_chart(site):
    name = "_<script>$x_$"
    slab = Slab(site, Plan(Stage.SLAB_SOFFIT, name, Decimal(6)))
    slab.sensor(name, 30)
    permit = slab.permit()
    for route, args in (("permit", [permit]), ("permits", []), ("element", [slab.element]), ("board", [])):
        assert "_&lt;script&gt;$x_$" in page(site, route, *args)
    for route, record in (("permit-chart", permit), ("element-chart", slab.element)):
        words = "".join(ElementTree.fromstring(page(site, route, record)).itertext())
        assert all(text in words for text in (name, "24 h", "48 h", "14 days", "Required, 12 MPa"))


def test_a_permit_by_cubes_charts_its_cubes(site, slab):
    slab.crush(30, 13, 14)
    chart = page(site, "permit-chart", slab.permit(31, "cubes"))
    assert "Cubes or cores" in chart
    assert "Temperature" not in chart


def test_other_projects_and_lower_roles_are_kept_out(site, slab):
    slab.sensor("Core", 30)
    request, elsewhere = slab.request(), Site("T2")
    intruder, technician = elsewhere.client(elsewhere.qa), site.client(site.technician)
    writes = {
        "element-add": slab.pour,
        **dict.fromkeys(["element-change", "element-withdraw", "element-struck", "permit-request"], slab.element),
        **dict.fromkeys(["permit-approve", "permit-decline", "permit-withdraw", "permit-review"], request),
    }
    for name, record in writes.items():
        assert technician.post(site.url(name, record)).status_code == 403
    for name, record in (writes | {"element": slab.element, "element-chart": slab.element, "permit": request}).items():
        assert intruder.post(elsewhere.url(name, record)).status_code == 404
    assert site.client(site.engineer).post(site.url("permit-approve", request)).status_code == 403
    assert site.client(site.qa).get(site.url("permit-approve", request)).status_code == 405
