"""A register goes into a project."""

import hashlib
from datetime import date
from decimal import Decimal
from io import BytesIO

import pytest
from django.core.exceptions import PermissionDenied
from openpyxl import load_workbook

from cubes.actions.amendments import approve
from cubes.actions.import_withdrawals import withdraw_import
from cubes.actions.imports import Decisions, confirm, confirming, import_register, upload_register
from cubes.importing.blank import blank_register
from cubes.importing.fields import Choices
from cubes.importing.plan import make_plan, read_for
from cubes.models import Cube, Pour, Sample
from cubes.models.cases import Case
from qcsite.core.acting import history
from qcsite.core.refusal import Refusal
from qcsite.core.verifying import problems
from tests.cubes.importing.registers import as_bytes

HEAD = "Sample,Date cast,Grade,Mix,Location,Cube A,Cube B\n"
FIRST = HEAD + "S1,6/1/25,40,40D,Slab,50,51\nS2,6/1/25,40,40D,Slab,52,53\nS3,7/1/25,40,40D,Wall,,\n"
LONGER = FIRST.replace("Wall,,", "Wall,36,37") + "S4,8/1/25,40,40D,Wall,60,61\n"


def take(site, content, by=None, choices=None, **decisions):
    return import_register(
        by or site.qa, site.project, "register.csv", as_bytes(content), choices, Decisions(**decisions)
    )


def plan_of(site, content):
    return make_plan(site.project, read_for(site.project, as_bytes(content), Choices()), Choices())


def results():
    return {s.number: (s.result_mpa and float(s.result_mpa), s.verdict) for s in Sample.objects.filter(withdrawn=False)}


def test_a_first_import_is_judged_audited_and_kept(site):
    done = take(site, FIRST)
    assert results() == {"S1": (50.5, "pass"), "S2": (52.5, "pass"), "S3": (None, "pending")}
    assert sorted(Pour.objects.values_list("location", flat=True)) == ["Slab", "Wall"]
    (entry,) = history(Cube.objects.get(strength=50))
    assert (entry.source, entry.user) == ("import", site.qa)
    assert done.file.sha256 == hashlib.sha256(FIRST.encode()).hexdigest()
    assert done.file.path.read_bytes() == FIRST.encode()
    assert not list(problems())


def test_the_same_file_changes_nothing_and_a_longer_one_adds_the_rest(site):
    take(site, FIRST)
    again = take(site, FIRST)
    assert (again.new_samples, again.new_results, again.already_there, Cube.objects.count()) == (0, 0, 3, 6)
    longer = take(site, LONGER)
    assert (longer.new_samples, longer.new_results, longer.already_there) == (1, 2, 2)
    assert results()["S3"] == (36.5, "fail")
    assert not list(problems())


@pytest.mark.parametrize(
    "content",
    [
        "Date cast,Grade,Result\n6/1/25,40,50\n6/1/25,40,50\n6/1/25,40,52",
        "No.,Date cast,Grade,7-day,A,B\n1,6/1/25,40,30,50,51\n2,6/1/25,40,31,52,lost\n1,7/1/25,40,32,,\n"
        "2,7/1/25,40,,50,50",
        "Mark,Date cast,Grade,Age,Strength\n1A,6/1/25,40,7,30\n1B,6/1/25,40,28,50\n1C,6/1/25,40,28,\n"
        "1A,6/1/25,30,28,40\n1B,6/1/25,30,28,41",
        "Cube no.,Date cast,Grade,Strength\n101,6/1/25,40,50\n102,6/1/25,40,51\n103,6/1/25,40,52\n104,6/1/25,40,53",
    ],
)
def test_any_layout_is_all_there_the_second_time(site, content):
    first = take(site, content)
    plan = plan_of(site, content)
    assert (plan.new, plan.new_results, plan.conflicts, plan.already_there) == ([], 0, [], first.new_samples)


def test_merges_are_remembered_and_the_same_file_is_read_as_it_was(site):
    repeated = "Date cast,Grade,Location,A,B\n1/6/25,40,Slab,50,51\n1/6/25,40,Beam,50,51\n"
    take(site, repeated, choices=Choices(merge_all=True, date_order="mdy"))
    assert take(site, repeated).new_samples == 0
    assert take(site, repeated + "1/13/25,40,Wall,52,53").new_samples == 1


def test_a_row_put_in_above_unnumbered_rows_is_the_only_new_one(site):
    take(site, "Date cast,Grade,A,B\n6/1/25,40,50,51\n")
    take(site, "Date cast,Grade,A,B\n6/1/25,40,36,37\n6/1/25,40,50,51\n")
    assert sorted(result for result, _verdict in results().values()) == [36.5, 50.5]


def test_a_laboratory_listing_fills_in_cubes_logged_on_site_by_their_marks(site):
    sample = site.sample(number="K100")
    listing = "Cube mark,Date cast,Grade,Tested,Report no.,Load (kN)\nk100b,6/1/25,C40,25/2/25,R7,371\n"
    listing += "K100A,6/1/25,C40,3/2/25,R7,365"
    take(site, listing, by=site.technician)
    sample.refresh_from_db()
    assert (sample.pair_mpa, sample.verdict, sample.test_age) == ([Decimal("36.5"), Decimal("37.1")], "fail", 50)
    assert (Sample.objects.count(), site.cubes(sample)[0].report_number) == (1, "R7")


def test_a_mean_fills_in_both_cubes_and_its_withdrawal_brings_them_back(site):
    sample = site.sample()
    done = take(site, "Sample,Date cast,Grade,Mix,Result\nS1,6/1/25,40,40d,50.25")
    assert results() == {"S1": (50.25, "pending")}
    assert not Cube.objects.filter(withdrawn=False, status="awaited").exists()
    assert withdraw_import(site.qa, done, "Another site's file") is None
    assert [(cube.status, cube.withdrawn) for cube in site.cubes(sample)] == [("awaited", False)] * 2
    assert not list(problems())


def test_loads_use_the_cube_size_of_the_projects_mix(site):
    mix = site.add_mix("Raft", 40, cube_size=150, largest_aggregate=40)
    content = "Sample,Date cast,Grade,Load A (kN),Load B (kN)\nS1,6/1/25,40,810,810"
    take(site, content, choices=Choices(mixes={"40:C40": mix.pk}))
    assert results() == {"S1": (36, "fail")}
    assert site.project.mixes.count() == 1


def test_a_test_off_its_day_is_flagged_and_no_other_date_is_made_up(site):
    take(site, "Sample,Date cast,Grade,Age,A,B\nS1,6/1/25,40,28,50,51\nS2,7/1/25,40,35,50,51")
    assert set(Cube.objects.values_list("sample__number", "tested_on")) == {("S1", None), ("S2", date(2025, 2, 11))}


@pytest.mark.parametrize(
    "row", ["S9,9/1/25,40,40D,Wall,540,55", "S9,9/1/2099,40,40D,Wall,,", "S" * 101 + ",9/1/25,40,,,,"]
)
def test_one_bad_row_keeps_them_all_out(site, row):
    with pytest.raises(Refusal, match="row 5"):
        take(site, FIRST + row)
    assert not Sample.objects.exists()


def test_an_import_that_is_cut_short_leaves_nothing(site):
    draft = upload_register(site.qa, site.project, "register.csv", as_bytes(FIRST))
    steps = confirming(site.qa, draft, Decisions())
    assert next(step for step in steps if "Judging" in step.doing).percent == 80
    assert Sample.objects.exists()
    steps.close()
    draft.refresh_from_db()
    assert (Sample.objects.exists(), site.project.mixes.exists(), draft.status) == (False, False, "draft")


def test_it_needs_the_role_that_typing_it_in_would(site):
    with pytest.raises(PermissionDenied):
        take(site, FIRST, by=site.engineer)
    assert site.mix
    with pytest.raises(PermissionDenied):
        take(site, FIRST, by=site.technician)
    assert take(site, FIRST, by=site.engineer).new_samples == 3


def test_a_stale_preview_and_a_second_confirmation_are_refused(site):
    draft = upload_register(site.qa, site.project, "register.csv", as_bytes(LONGER))
    seen = plan_of(site, LONGER).fingerprint
    take(site, FIRST)
    with pytest.raises(Refusal, match="changed since"):
        confirm(site.qa, draft, Decisions(seen=seen))
    confirm(site.qa, draft, Decisions(seen=plan_of(site, LONGER).fingerprint))
    with pytest.raises(Refusal, match="already"):
        confirm(site.qa, draft)


def test_a_differing_value_stays_unless_it_is_taken_as_a_correction_with_a_reason(site):
    take(site, FIRST)
    changed = FIRST.replace("50,51", "51,49")
    (conflict,) = plan_of(site, changed).conflicts
    assert (conflict.recorded, conflict.in_file) == ("S1/A: 50.0", "49.0")
    assert take(site, changed).conflicts_left == 1
    with pytest.raises(Refusal, match="reason"):
        take(site, changed, correct=frozenset([conflict.key]))
    assert results()["S1"][0] == 50.5
    take(site, changed, correct=frozenset([conflict.key]), reason="Certificate reissued")
    assert results()["S1"][0] == 50
    assert history(conflict.cube)[-1].reason == "Certificate reissued"


def test_a_correction_that_removes_a_failure_waits_for_another_person(site):
    take(site, LONGER)
    raised = LONGER.replace("36,37", "36,41")
    take(site, raised, correct=frozenset(c.key for c in plan_of(site, raised).conflicts), reason="Misread")
    assert results()["S3"] == (36.5, "fail")
    approve(site.second_qa, site.project.amendments.get())
    assert results()["S3"] == (38.5, "pass")


def test_a_number_with_another_date_is_a_conflict_until_it_is_called_another_sample(site):
    take(site, FIRST)
    moved = HEAD + "S1,9/1/25,40,40D,Slab,36,37"
    (conflict,) = plan_of(site, moved).conflicts
    assert "06 Jan 2025" in conflict.recorded
    assert take(site, moved, separate=frozenset([conflict.row_key])).new_samples == 1
    assert plan_of(site, moved).already_there == 1


@pytest.mark.parametrize(
    ("row", "new"),
    [("S1,6/1/25,60,60D,Slab,70,71", 1), ("S1,6/1/25,40,40P,Slab,36,37", 1), ("S1,6/1/25,40,40P,Slab,50,51", 0)],
)
def test_another_mix_may_use_the_same_number_unless_the_figures_are_the_same_too(site, row, new):
    take(site, FIRST)
    plan = plan_of(site, HEAD + row)
    assert (len(plan.new), len(plan.conflicts)) == (new, 1 - new)


def test_past_failures_open_one_case_for_each_series_and_kind(site):
    strengths = [36, 60, 60, 60, 60, 36, 60, 60, 60, 60, 36]
    take(site, HEAD + "".join(f"S{n},{n}/1/25,40,40D,Slab,{x},{x}\n" for n, x in enumerate(strengths, 1)))
    assert Case.objects.get().findings.count() == 3


def test_a_withdrawn_import_stays_on_the_record_and_can_be_made_again(site):
    done = take(site, FIRST)
    with pytest.raises(Refusal, match="reason"):
        withdraw_import(site.qa, done, " ")
    with pytest.raises(PermissionDenied):
        withdraw_import(site.technician, done, "Wrong project")
    withdraw_import(site.qa, done, "Wrong project")
    assert (results(), done.status, Cube.objects.count()) == ({}, "withdrawn", 6)
    assert not Pour.objects.filter(withdrawn=False).exists()
    assert history(Cube.objects.first())[-1].reason == "Wrong project"
    with pytest.raises(Refusal):
        withdraw_import(site.qa, done, "Twice")
    assert take(site, FIRST).new_samples == 3
    assert not list(problems())


def test_one_person_cannot_withdraw_a_failure(site):
    take(site, FIRST)
    waiting = withdraw_import(site.qa, take(site, LONGER), "Wrong file")
    assert results()["S3"] == (36.5, "fail")
    with pytest.raises(Refusal):
        approve(site.qa, waiting)
    approve(site.second_qa, waiting)
    assert results() == {"S1": (50.5, "pass"), "S2": (52.5, "pass"), "S3": (None, "pending")}
    assert not list(problems())


def test_withdrawal_keeps_a_sample_that_has_had_a_result_since(site):
    done = take(site, FIRST)
    site.crush(site.cubes(Sample.objects.get(number="S3"))[0], 55)
    withdraw_import(site.qa, done, "Wrong file")
    assert (list(results()), done.samples_kept) == (["S3"], 1)
    assert Pour.objects.get(withdrawn=False).location == "Wall"


def test_the_blank_template_imports_once_filled_in(site):
    book, file = load_workbook(BytesIO(blank_register())), BytesIO()
    book.active.append(
        ["S1", date(2025, 1, 6), "14:30", 40, "40D", 150, "Raft", 30, 50, 51, date(2025, 2, 3), "R1", "Wet"]
    )
    book.save(file)
    take(site, file.getvalue())
    sample = Sample.objects.get()
    assert (sample.result_mpa, sample.cube_size, sample.taken_at.hour, sample.pour.location) == (50.5, 150, 14, "Raft")
    assert list(sample.cubes.order_by("pk").values_list("purpose", "age", "tested_on", "report_number"))[1:] == [
        ("compliance", 28, date(2025, 2, 3), "R1"),
        ("early", 7, date(2025, 1, 13), "R1"),
    ]


def test_masses_and_a_pours_volume_come_in(site):
    take(
        site,
        """
        Sample,Date cast,Grade,Location,Volume (m³),Mass A (kg),Mass B (kg),Cube A,Cube B
        S1,6/1/25,40,Slab,42.5,2.41,2.385,50,51
        S2,6/1/25,40,Wall,7,2400,?,52,53
        S3,6/1/25,40,Wall,6,,,54,55
        """,
    )
    assert dict(Pour.objects.values_list("location", "volume")) == {"Slab": Decimal("42.5"), "Wall": None}
    assert dict(Cube.objects.exclude(mass=None).values_list("strength", "mass")) == {50: 2410, 51: 2385, 52: 2400}
