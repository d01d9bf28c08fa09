from decimal import Decimal

import pytest

from cubes.actions import cases
from cubes.actions.case_decisions import decide_pour
from cubes.actions.results import void_result
from cubes.submission import contents
from cubes.submission.contents import gather
from cubes.submission.policies import rules_section
from cubes.submission.queries import queries
from cubes.submission.statement import conclusion, statement
from tests.cubes.cases.steps import core
from tests.cubes.submission.books import cast, day, scope

NOT_SHOWN = "Compliance is not shown for all of the concrete."


@pytest.mark.parametrize(
    ("values", "said"),
    [
        ([], "No sample is recorded for the period, so no compliance is claimed."),
        ([47, 47, 47, 47], "All 4 samples meet the strength limits of Table 10.2."),
        ([60, 60, 37.9, 60], "Not all of the concrete complies. Of 4 samples, 3 pass and 1 fails."),
        ([47, 47, 47, 46.9], "Not all of the concrete complies. Of 4 samples, 4 fail."),
        ([55, 55, ()], f"{NOT_SHOWN} Of 3 samples, 2 pass and 1 has no verdict."),
        ([55], f"{NOT_SHOWN} Of 1 sample, 1 has no verdict."),
        ([55, 55, (45, 65)], f"{NOT_SHOWN} Of 3 samples, 2 pass and 1 is disregarded."),
    ],
)
def test_the_conclusion_follows_the_verdicts(site, values, said):
    cast(site, values)
    assert conclusion(gather(scope(site))) == said


def test_short_sampling_withholds_the_claim_though_every_sample_passes(site):
    cast(site, [55, 55], volume=Decimal("25.01"))
    said = statement(gather(scope(site)))
    assert said[1].endswith("but compliance is not claimed for all of the concrete.")
    assert said[2].startswith("Too few samples were taken for 2 pours")


def test_bad_cores_and_removal_withhold_the_claim_though_every_sample_passes_and_the_case_is_closed(site):
    cast(site, [55, 55])
    pour = site.project.pours.earliest("cast_on")
    case = cases.report_suspect(site.viewer, site.project, "Honeycombed", [pour])
    core(site, case, pour, 29, 36, 38)  # 29 is under 75% of C40.
    decide_pour(site.qa, case, pour, "removed", "Broken out")
    cases.close(site.qa, cases.conclude(site.qa, case, "Poor compaction"))
    gathered = gather(scope(site))
    said = statement(gathered)
    assert said[1].endswith("but compliance is not claimed for all of the concrete.")
    assert said[2].startswith("1 pour has cores that are not acceptable (clause 10.3.4.3): 3/F slab")
    assert said[3].startswith("1 pour is recorded as removed: 3/F slab")
    subjects = {row.label for row in rules_section(gathered).rows}
    assert subjects & {"Other decisions", "Acceptance on cores", "No fault found"} == {"Other decisions"}


def test_a_series_left_out_is_named(site):
    cast(site, [55, 55])
    cast(site, [30, 30], mix=(other := site.add_mix("45D", 45)))
    site.pour([site.new_sample(cube_size=150)], other, on=day(9))  # A series with no concrete in the period.
    said = statement(gather(scope(site, 1, 2, chosen=[site.series().pk])))
    assert said[1] == "All 2 samples meet the strength limits of Table 10.2."
    assert said[-1] == "Concrete of 45D was also cast in the period, and is not covered here."


def test_a_result_entered_while_a_draft_is_read_is_not_half_seen(site, monkeypatch):
    cast(site, [55, 55, (37,)])
    late, read_stops = [site.cubes(site.project.samples.get(number="S3"))[1]], contents.stops_in

    def interrupted(scope):
        while late:
            site.crush(late.pop(), 37)
        return read_stops(scope)

    monkeypatch.setattr(contents, "stops_in", interrupted)
    assert conclusion(gather(scope(site))).endswith("2 pass and 1 fails.")


def queried(site, *period):
    return {query.name: [label for label, _url in query.items] for query in queries(gather(scope(site, *period)))}


def test_an_examiners_queries_are_listed(site):
    cast(site, [60, 60, 37, ()])
    late = site.sample(on=day(5), volume=Decimal(26), location="Roof")
    for cube in site.cubes(late):
        site.crush(cube, 60, tested_on=day(5 + 29), reason="Public holiday")
    found = queried(site)
    assert {name: found[name] for name in ("awaited", "cases", "short", "reports", "ages")} == {
        "awaited": ["S4"],
        "cases": ["NC-1"],
        "short": ["Roof (10 Jan 2025)"],
        "reports": ["S5"],
        "ages": ["S5"],
    }
    assert "BD reference" in found["cover"]
    assert "pooling" not in found


def test_a_change_that_waits_is_queried_in_its_own_period_only(site):
    cast(site, [60, 60, 37, 60])
    void_result(site.technician, site.cubes(site.project.samples.get(number="S3"))[0], "Platen fault")
    assert queried(site)["amendments"] == ["S3A"]
    assert "amendments" not in queried(site, 1, 2)


def test_samples_that_pooling_would_fail_are_listed(site):
    # Each mix's own four average 50, but the middle four in time average 45.
    cast(site, [55, 55, 45, 45])
    cast(site, [45, 45, 55, 55], start=5, mix=site.add_mix("40E", 40))
    assert queried(site)["pooling"] == ["S3", "S4", "S5", "S6"]
    assert "compliance is not claimed" in conclusion(gather(scope(site)))
