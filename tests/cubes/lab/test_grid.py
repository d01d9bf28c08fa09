"""Entering results. The mix is C40 in 100 mm cubes."""

import csv
from datetime import timedelta
from decimal import Decimal
from pathlib import Path

import pytest

from cubes.actions.pours import NewCube
from cubes.actions.results import record_result
from cubes.forms.results import ResultForm
from cubes.models import Cube
from qcsite.core.acting import history
from tests.site import FIRST_DAY

KIT = Path(__file__).parents[4] / "shared/data/curing/kit_lab_load_and_strength.csv"


@pytest.fixture
def enter(site, day_28):
    def post(cube, by=None, **typed):
        response = site.client(by or site.technician).post(site.url("grid-save", cube), {"tested_on": day_28} | typed)
        cube.refresh_from_db()
        return response.json()

    return post


@pytest.fixture
def pair(site):
    return site.cubes(site.sample())


def test_load_gives_strength_and_the_pair_its_difference_and_verdict(site, enter):
    earlier = site.sample(48, 48, on=FIRST_DAY - timedelta(days=1))
    first, second = site.cubes(site.sample())
    enter(first, load="440.5", mass="2,400", fracture="tensile")
    answer = enter(second, strength="４５．９", shown=[earlier.pk])
    assert (first.strength, first.fracture) == (Decimal("44.1"), "tensile")
    shown = answer["outcomes"][str(first.pk)]
    assert (shown["result"], shown["density"], shown["difference"]) == ("44.1", "2400", "4.0")
    assert answer["message"].startswith("Mean of S1–S2 is 46.5, under 47")
    assert [">Fail<" in outcome["verdict"] for outcome in answer["outcomes"].values()] == [True] * 4


@pytest.mark.skipif(not KIT.exists(), reason="The laboratory's published results are not here.")
def test_strengths_agree_with_a_real_laboratory(site):
    rows = [row for row in csv.DictReader(KIT.read_text().splitlines()) if row["shape"] == "Cube"]
    extra = [NewCube(row["id"], Cube.Purpose.OTHER) for row in rows]
    site.pour([site.new_sample(extra=extra)], mix=site.add_mix("KIT", 60, cube_size=150))
    assert len(rows) == 48
    for row in rows:
        cube = Cube.objects.get(mark=row["id"])
        typed = ResultForm({"load": row["force_kN"], "mass": row["mass_g"], "tested_on": cube.due_on})
        assert typed.is_valid()
        del typed.cleaned_data["confirmed"]
        record_result(site.technician, cube, **typed.cleaned_data)
        assert abs(cube.strength - Decimal(row["strength_MPa"])) <= Decimal("0.05"), row["id"]
        assert abs(cube.density - cube.mass / Decimal("3.375")) <= Decimal("0.5")  # A cube holds 3.375 litres.


@pytest.mark.parametrize(
    ("typed", "question"),
    [
        ({"strength": "20"}, "20.0 MPa is far from this series"),
        ({"strength": "43"}, "differs from its twin's 52.0 by 18.9%"),
        ({"load": "52"}, "a strength may have been typed as the load"),
        ({"strength": "52", "mass": "2.4"}, "gives 2 kg/m³"),
        ({"strength": "52", "mass": "2601"}, "gives 2601 kg/m³"),
    ],
)
def test_a_likely_slip_is_asked_about_and_then_accepted(enter, pair, typed, question):
    assert enter(pair[0], strength="52", mass="2600")["state"] == "saved"
    asked = enter(pair[1], **typed)
    assert (asked["state"], pair[1].status) == ("asked", "awaited")
    assert question in asked["message"]
    assert enter(pair[1], strength="9", confirmed=asked["answer"])["state"] == "asked"
    assert enter(pair[1], confirmed=asked["answer"], **typed)["state"] == "saved"
    assert pair[1].status == "tested"


def test_a_load_typed_as_a_strength_is_noticed_at_any_grade(site, enter, pair):
    assert "type it as the load: it gives 52.0" in enter(pair[0], strength="520")["message"]
    weak = site.cubes(site.sample(mix=site.add_mix("15B", 15), on=FIRST_DAY))[0]
    assert "As a load in kN it would give 19.5" in enter(weak, strength="195")["message"]


@pytest.mark.parametrize(
    ("typed", "field", "message"),
    [
        ({"strength": "5o.1"}, "strength", "“5o.1” is not a number"),
        ({"strength": "52,5"}, "strength", "not a number"),
        ({"strength": "NaN"}, "strength", "not a number"),
        ({"strength": "0.49"}, "strength", "outside 0.5 to 200"),
        ({"strength": "0"}, "strength", "outside 0.5 to 200"),
        ({"strength": "200.1"}, "strength", "No cube reaches"),
        ({"load": "2001"}, "load", "outside 0.5 to 200"),
        ({"load": "520", "strength": "55"}, "strength", "gives 52.0 MPa, not 55.0"),
        ({"mass": "2400"}, "strength", "Give the load or the strength"),
        ({"strength": "52", "tested_on": "2025-01-05"}, "tested_on", "before it is cast"),
        ({"strength": "52", "tested_on": "2025-02-04"}, "tested_on", "in the future"),
        ({"strength": "52", "tested_time": "15:01"}, "tested_time", "in the future"),
    ],
)
def test_bad_input_is_refused_by_field(enter, pair, typed, field, message):
    answer = enter(pair[0], **typed)
    assert (answer["state"], answer["field"], pair[0].status) == ("refused", field, "awaited")
    assert message in answer["message"]


def test_a_double_submit_saves_once_and_a_stale_one_shows_the_other_value(site, enter, pair):
    assert [enter(pair[0], load="521")["state"] for _ in range(2)] == ["saved", "saved"]
    assert [entry.action for entry in history(pair[0])] == ["Made a cube", "Recorded a result"]
    stale = enter(pair[0], by=site.engineer, load="530")
    assert stale["message"].startswith("Technician entered 52.1 MPa for S1A at 03 Feb 2025 15:00.")
    assert pair[0].strength == Decimal("52.1")


def test_a_mass_can_follow_its_result_but_not_replace_another(enter, pair):
    enter(pair[0], load="521", report_number="R1")
    assert enter(pair[0], load="521", mass="2390", report_number="R2")["state"] == "saved"
    assert enter(pair[0], load="521", mass="2410")["state"] == "refused"
    assert (pair[0].mass, pair[0].report_number) == (2390, "R1")


def test_a_row_is_corrected_only_with_a_reason_by_someone_shown_its_result(enter, pair):
    enter(pair[0], load="512")
    seen = enter(pair[0], load="521", reason="Machine down")["corrects"]
    assert enter(pair[0], load="521", corrects=seen, reason="530")["field"] == "reason"
    assert enter(pair[0], load="52.1", corrects=seen, reason="Typo")["state"] == "asked"
    assert enter(pair[0], strength="52.1", corrects=seen, reason="Typo")["state"] == "saved"
    assert enter(pair[0], load="530", corrects=seen, reason="Stale")["state"] == "refused"
    assert (pair[0].strength, pair[0].load, history(pair[0])[-1].reason) == (Decimal("52.1"), None, "Typo")


def test_a_correction_in_the_grid_waits_like_any_other(site, enter):
    cube = site.cubes(site.sample(37, 37))[0]
    answer = enter(cube, strength="41", corrects=cube.fingerprint, reason="Typo")
    assert (answer["state"], cube.strength) == ("waiting", 37)
    assert answer["message"].startswith("Not in effect yet")


def test_a_late_test_needs_a_reason_and_still_counts(site, enter):
    late = site.sample(52, on=FIRST_DAY - timedelta(days=3))
    cube = site.cubes(late)[1]
    assert [enter(cube, strength="53", reason=reason)["field"] for reason in ("", "54")] == ["reason"] * 2
    assert "Crushed at 31 days" in enter(cube, strength="53", reason="Machine down")["message"]
    assert (history(cube)[-1].action, history(cube)[-1].reason) == ("Recorded a late test", "Machine down")


def test_the_grid_lists_the_days_cubes_then_the_overdue(site, day_28, enter):
    for days, number in ((-1, "OLD"), (0, "NOW"), (1, "NEXT")):
        site.sample(number=number, on=FIRST_DAY + timedelta(days=days))
    enter(Cube.objects.get(mark="NOWA"), strength="52")
    for name in ("grid", "crushing-sheet"):
        page = site.client(site.technician).get(site.url(name)).context["page"]
        assert [cube.mark for cube in page] == ["NOWA", "NOWB", "OLDA", "OLDB"]


def test_only_the_projects_technicians_enter_results(site, pair):
    for name in ("grid-save", "cube"):
        for person, status in ((site.viewer, 403), (site.outsider, 404)):
            assert site.client(person).post(site.url(name, pair[0]), {"strength": 50}).status_code == status
