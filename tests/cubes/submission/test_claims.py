"""The statement claims only what the records bear out, and says what is lacking."""

from datetime import datetime, time
from decimal import Decimal

import pytest

from cubes.actions import case_decisions, cases
from cubes.actions.laboratories import add_laboratory, change_laboratory
from cubes.actions.mixes import change_settings
from cubes.actions.submissions import attach_certificates
from cubes.submission import hooks
from cubes.submission.contents import gather
from cubes.submission.queries import queries
from cubes.submission.statement import statement
from qcsite.core import clock
from tests.cubes.cases.steps import PDF, core, pours_of, the_case
from tests.cubes.submission.books import cast, column, day, draft, opened, scope, words

CLAIMS = {
    "grades": "The concrete grades agree with the approved plans",
    "size": "The cubes are of the size",
    "rates": "The sampling rates of Table 10.1 were met",
    "laboratory": "Every test was made by a laboratory accredited for it on the day: Lab (accreditation HOKLAS 1).",
    "certificates": "A laboratory certificate is held for every result",
}


@pytest.fixture
def laboratory(site):
    """With two samples that lack nothing."""
    cast(site, [55, 55], specified_grade=40)
    attach_certificates(site.technician, site.project, [("LAB-1 LAB-2 LAB-3.pdf", PDF)])
    scope = {"accreditation": "HOKLAS 1", "accredited_from": day(1), "tests_cubes": True}
    return add_laboratory(site.qa, site.project, name="Lab", **scope)


def said(site):
    return " ".join(statement(gather(scope(site))))


def another(site, **details):
    cast(site, [55], start=3, **{"specified_grade": 40} | details)
    attach_certificates(site.technician, site.project, [("LAB-3.pdf", PDF + b"3")])


def test_sound_records_bear_out_every_claim(site, laboratory):
    change_settings(site.qa, site.project, **dict.fromkeys(("bd_reference", "address", "rse", "contractor"), "Given"))
    assert all(claim in said(site) for claim in CLAIMS.values())
    assert {query.name for query in queries(gather(scope(site)))} == {"suppliers", "cover"}


@pytest.mark.parametrize(
    ("change", "lost", "query", "instead"),
    [
        (lambda site, lab: another(site, specified_grade=None), "grades", "unspecified", "not on record for 1 pour"),
        (lambda site, lab: another(site, specified_grade=60), "grades", "grades", "compliance is not claimed for all"),
        (lambda site, lab: another(site, volume=Decimal(26)), "rates", "short", "Too few samples"),
        (lambda site, lab: another(site, volume=None), "rates", "unmeasured", "could not be checked for 1 pour"),
        (lambda site, lab: another(site, element_type=""), "rates", "untyped", "1 pour has no element type"),
        (
            lambda site, lab: another(site, mix=site.add_mix("40/40", 40, largest_aggregate=40, cube_size=100)),
            *("size", "size", "does not suit the aggregate: S3"),
        ),
        (
            lambda site, lab: change_laboratory(site.qa, lab, "Lapsed", accredited_to=day(29)),
            *("laboratory", "accreditation", "not shown for 2 tests. The accreditation of Lab ended on 03 Feb 2025."),
        ),
        (
            lambda site, lab: cast(site, [55], start=4, specified_grade=40),
            *("certificates", "certificates", "no laboratory certificate behind it: S3"),
        ),
    ],
)
def test_what_is_lacking_takes_the_place_of_its_claim(site, laboratory, change, lost, query, instead):
    change(site, laboratory)
    now = said(site)
    assert {name for name, claim in CLAIMS.items() if claim not in now} == {lost}
    assert instead in now
    assert query in {one.name for one in queries(gather(scope(site)))}


def test_a_rebound_shortfall_is_queried_and_stated(site, monkeypatch):
    cast(site, [55, 55])
    cast(site, [75], mix=site.add_mix("60D", 60), element_type="column")
    assert [query.total for query in queries(gather(scope(site))) if query.name == "members"] == [1]
    covers = [hooks.ReboundCover("1", "3/F columns", "/", 4, 3), hooks.ReboundCover("2", "4/F columns", "/", 2, 2)]
    monkeypatch.setattr(hooks, "rebound_sources", [lambda project, pours: covers])
    assert "APP-167 are not complete: 3/F columns (3 of 4)." in said(site)
    assert [query.total for query in queries(gather(scope(site))) if query.name == "rebound"] == [1]


def test_each_failed_pours_outcome_is_given_and_voided_cores_are_among_the_corrections(site):
    cast(site, [46, 46, 46, 46])
    case = cases.start_investigation(site.engineer, the_case(site))
    first, second, third, _fourth = pours_of(case)
    case_decisions.void_cores(site.qa, core(site, case, first, 44, 44, location="Grid A1"), "Another job's")
    core(site, case, first, 41, 42, 43)
    core(site, case, second, 41)
    for pour, outcome in ((first, "cores"), (second, "cores"), (third, "removed")):
        case_decisions.decide_pour(site.qa, case, pour, outcome, "As the RSE directs")
    book = opened(draft(site))
    outcomes = ("accepted on cores", "accepted on one core only", "removed", "not yet decided")
    for date, outcome in enumerate(outcomes, 6):
        assert f"1 failed pour is {outcome} (NC-1): 3/F slab (0{date} Jan 2025)." in words(book["Statement"])
    assert "1 core set was voided: Grid A1." in words(book["Statement"])
    assert column(book["Corrections"], "Reason") == ["Another job's"]


def test_a_sample_added_late_is_named_with_the_failure_that_it_cleared(site):
    def at(n):
        return clock.held_at(datetime.combine(day(n), time(15), clock.HONG_KONG))

    for n in (1, 2, 4, 5):
        with at(n):
            cast(site, [46.5], start=n)
    with at(3 + 109):
        cast(site, [70], start=3)
    assert "1 sample was first recorded over a day after casting: S5 (109 days)." in said(site)
    assert "removed the cause of NC-1: “Mean of S1–S4 is 46.5, under 47" in said(site)
    assert column(opened(draft(site))["Late entries"], "Record") == ["3/F slab"]
