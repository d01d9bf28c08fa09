from datetime import date

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from cubes.actions.mixes import change_mix, change_settings
from maturity.actions.apparatus import add_apparatus
from maturity.actions.validations import record_validation
from maturity.calibration.proposal import STANDARD_WORDING
from maturity.forms.typed_rows import as_typed, cubes_by_age
from maturity.models.calibrations import Calibration, Proposal
from qcsite.core import clock
from tests.core import pdfs
from tests.maturity.calibrating import approved, drafted
from tests.maturity.calibration.test_calibrations import log
from tests.maturity.rules.test_constants import RYU

TRIAL = {"function": "nurse-saul", "datum": 0, "q": 5000, "reference": 20, "basis": "tank", "tank": 25, "offset": "on"}
TRIAL |= {"cubes": "1 9 9.4\n3 20\n7 28\n14 35\n28 42"}


@pytest.mark.parametrize(
    "typed",
    [
        "0.75 9.5 10\n3 20",
        "Age\tA\tB\r\n18 h\t9.5\t10\r\n\r\n3 days\t20\t\r\n",
        "18h,9.5,10\n3,20,",
        "18H, 9.5, 10\n3d, 20",
        "0,75;9,5;10\n3;20",
        "１８小時　９．５　１０\n3天 20",
    ],
)
def test_cubes_are_read_as_people_type_and_paste_them(typed):
    assert cubes_by_age(typed) == [(18, 9.5), (18, 10), (72, 20)]


def test_stored_cubes_are_shown_as_lines_that_read_back():
    assert as_typed([(18.0, 450, 9.5), (18.0, 450, 10.0), (72.0, 1800, 20.25)]) == "18h  9.5  10.0\n3  20.25"


@pytest.mark.parametrize(
    ("cubes", "error"),
    [
        ("1 9\n3 2O", "Line 2"),
        ("1 9\n\n3", "Line 3: It has no strength"),
        ("1 950", "outside 0.5 to 200"),
        ("1w 9", "no age"),
        ("-1 9", "no age"),
        ("1 9\n3 20", "This has 2"),
    ],
)
def test_bad_cubes_are_refused_and_kept(site, cubes, error):
    page = site.client(site.engineer).post(site.url("calibration-add", site.mix), TRIAL | {"cubes": cubes})
    assert error in page.context["form"].errors["cubes"][0]
    assert cubes in page.text


def test_a_logged_calibration_is_drafted_changed_and_approved(site):
    engineer, qa = site.client(site.engineer), site.client(site.qa)
    logged = TRIAL | {"basis": "log", "cast_at": "2025-01-01T09:00", "channel": "Air"}
    upload = {"log": SimpleUploadedFile("tank.csv", log().content)}
    page = engineer.post(site.url("calibration-add", site.mix), logged | upload, follow=True)
    draft = page.context["calibration"]
    assert (draft.curve.lowest, set(draft.fits)) == (360, {"logarithmic", "hyperbolic", "exponential"})
    engineer.post(site.url("calibration-edit", draft), logged | {"channel": "Tank"})
    engineer.post(site.url("calibration-choose", draft), {"form": "logarithmic"})
    assert engineer.post(site.url("calibration-approve", draft)).status_code == 403
    page = qa.post(site.url("calibration-approve", draft), {"justification": ""}, follow=True)
    found = page.context["calibration"]
    assert (found.status, found.form, found.curve.lowest) == ("approved", "logarithmic", 600)
    assert "was due on 29 Apr 2025" in page.text
    assert qa.get(site.url("calibration-log", draft)).getvalue() == log().content
    assert "Logarithmic (chosen)" in qa.get(site.url("calibration-chart", draft)).text
    assert site.client(site.outsider).get(site.url("calibration", draft)).status_code == 404


def test_a_draft_can_be_discarded(site):
    site.client(site.engineer).post(site.url("calibration-discard", drafted(site)))
    assert not Calibration.objects.exists()


def test_a_new_version_starts_from_the_old_cubes_unless_they_are_stale(site):
    calibration, engineer = approved(site), site.client(site.engineer)
    assert "13440  42.07" in engineer.get(site.url("calibration-new-version", calibration)).text
    change_mix(site.qa, site.mix, "More ggbs", binder="ggbs")
    assert "13440" not in engineer.get(site.url("calibration-new-version", calibration)).text


def test_constants_are_derived_and_offered_to_the_next_calibration(site):
    typed = "\n".join(f"{celsius}\t{days}\t{strength}" for celsius, rows in RYU.items() for days, strength in rows)
    engineer = site.client(site.engineer)
    derivation = engineer.post(site.url("derivation-add", site.mix), {"specimens": typed}, follow=True).context[
        "derivation"
    ]
    assert derivation.q == pytest.approx(8171, abs=1)
    assert "40 °C" in engineer.get(site.url("derivation-chart", derivation)).text
    assert engineer.get(site.url("calibration-add", site.mix)).context["form"].initial["derivation"] == derivation


def test_a_low_cube_shows_on_the_home_page_until_it_is_reviewed(site):
    calibration, qa = approved(site), site.client(site.qa)
    cube = {"mark": "<V1>", "crushed_at": "2025-03-01T10:00", "strength": "15", "basis": "known", "maturity": 1440}
    page = site.client(site.technician).post(site.url("validation-add", calibration), cube, follow=True)
    assert "&lt;V1&gt;, at 15.0 MPa, is 24.0% under the estimate of 19.7 MPa" in page.text
    assert "Below the band" in qa.get(site.url("validation-chart", calibration)).text
    assert "is suspended" in qa.get(site.url("home")).text
    review = {"decision": "reinstate", "reason": "Dropped", "last_seen": calibration.validations.get().pk}
    qa.post(site.url("calibration-review", calibration), review)
    assert "is suspended" not in qa.get(site.url("home")).text


def test_the_proposal_lists_what_is_missing_until_the_records_hold_it(site):
    engineer, address = site.client(site.engineer), site.url("proposal", site.mix)
    assert {letter for letter, _what in engineer.get(address).context["missing"]} == set("abcdg")
    assert "INCOMPLETE" in pdfs.pages(engineer.get(address + "?download=pdf").getvalue())[-1]
    change_mix(site.qa, site.mix, "From the mix design", proportions="Cement 400 kg, water 180 kg")
    record_validation(site.technician, approved(site), "V1", 20, clock.now(), 1440)
    certificate = {"certificate": "C-1", "calibrated_on": date(2025, 1, 1), "calibration_due": date(2099, 1, 1)}
    add_apparatus(site.qa, site.project, name="Probe", serial_number="SN-7", **certificate)
    change_settings(site.qa, site.project, rse="The RSE", laboratory="The laboratory")
    text = STANDARD_WORDING | {"estimation": "Two sensors <b>near the top</b>.", "seen": "unsaved"}
    page = engineer.post(site.url("proposal-edit", site.mix), text, follow=True)
    assert page.context["missing"] == []
    for fact in ("SN-7", "40D v1", "Nurse-Saul, datum 0 °C", "V1", "every 90 days", "&lt;b&gt;near the top"):
        assert fact in page.text
    printed = pdfs.text(engineer.get(address + "?download=pdf").getvalue())
    for fact in (
        "SN-7",
        "Method proposal 40D v1",
        "Cement 400 kg",
        "<b>near the top",
        "Full name The RSE Registration no.",
    ):
        assert fact in printed
    assert "INCOMPLETE" not in printed
    stale = engineer.post(site.url("proposal-edit", site.mix), text | {"estimation": "One sensor."})
    assert "after you opened it" in stale.text
    assert Proposal.objects.get().estimation.startswith("Two")
