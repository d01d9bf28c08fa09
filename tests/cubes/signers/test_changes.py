import json
from datetime import date, datetime, timedelta
from decimal import Decimal

import pytest
from django.apps import apps
from django.db import connection
from django.template.loader import render_to_string
from django.test.utils import CaptureQueriesContext
from django.utils import translation

from cubes.actions.amendments import approve
from cubes.actions.import_withdrawals import withdraw_import
from cubes.actions.imports import import_register
from cubes.actions.mixes import change_mix, change_settings, start_under_c2
from cubes.actions.pour_changes import change_pour, withdraw_pour
from cubes.actions.pours import add_sample
from cubes.actions.results import await_again, correct_result
from cubes.actions.upgrades import judge_project_again
from cubes.models import Mix, Sample
from cubes.signers import bases
from cubes.signers.changes import changes_to
from cubes.signers.lines import Changes
from qcsite.core import clock
from qcsite.core.acting import THE_APP, acting
from qcsite.core.models import Role
from qcsite.core.refusal import Refusal
from qcsite.core.words import say

FIRST = datetime(2025, 1, 6, 12, tzinfo=clock.HONG_KONG)


def on_day(number):
    return clock.held_at(FIRST + timedelta(days=number))


def timely(site, day=0, strength=None):
    with on_day(day):
        pour = site.pour([site.new_sample()], on=clock.today(), location=f"Bay {day}")
    for cube in site.cubes(pour.samples.get()) if strength else ():
        site.crush(cube, strength)
    return pour


def said(site, *pours):
    return [
        " | ".join(filter(None, [say(line.what), line.record, *line.from_and_to, line.by, line.reason]))
        for line in changes_to(site.project, pours)
    ]


def test_ordinary_work_and_filling_in_are_no_change(site):
    with on_day(-1):
        change_settings(site.qa, site.project, revalidation_days=60)
        change_mix(site.qa, site.mix, "Before its time", binder=Mix.Binder.PFA)
    pour = timely(site, strength=50)
    change_pour(site.engineer, pour, "", volume=Decimal(20), ended_at=FIRST)
    correct_result(site.technician, site.cubes(pour.samples.get())[0], "", report_number="R1")
    change_settings(site.qa, site.project, address="1 Road")
    assert said(site, pour) == []


def test_a_correction_gives_who_from_to_why_and_its_approver(site):
    pour = timely(site, strength=30)
    request = correct_result(site.technician, site.cubes(pour.samples.get())[0], "Misread", strength=Decimal(50))
    assert said(site, pour) == []
    approve(site.qa, request)
    assert said(site, pour) == [
        "Corrected a result | Bay 0 · S1A | Strength (MPa): 30 → 50 | Technician, approved by Qa | Misread"
    ]


def test_clearing_and_entering_again_is_not_filling_in(site):
    pour = timely(site, strength=50)
    cube = site.cubes(pour.samples.get())[0]
    await_again(site.technician, cube, "Wrong cube")
    site.crush(cube, 55)
    assert "Strength (MPa): 55" in said(site, pour)[1]


def test_what_follows_its_pour_shares_its_line(site):
    pour = timely(site)
    change_pour(site.engineer, pour, "Slip", cast_on=date(2025, 1, 7))
    withdraw_pour(site.engineer, pour, "Twice")
    assert said(site, pour) == [
        "Changed a pour | Bay 0 | Date cast: 06 Jan 2025 → 07 Jan 2025 | With samples: S1 | Engineer | Slip",
        "Withdrew a pour | Bay 0 | Withdrawn: no → yes | With samples: S1 | Engineer | Twice",
    ]


@pytest.mark.parametrize(("hours", "late"), [(24, False), (24.1, True)])
def test_a_sample_is_late_over_a_day_after_casting(site, hours, late):
    with on_day(0):
        pour = site.pour(ended_at=FIRST)
    with on_day(hours / 24):
        add_sample(site.technician, pour, site.new_sample())
    assert [line.split(" | ")[0] for line in said(site, pour)] == ["Took a sample, 24 hours after casting"] * late


def test_a_neighbour_counts_only_within_a_group_of_four_even_once_moved_away(site):
    pours = [timely(site, day, 50) for day in range(6)]
    for pour in pours[3:5]:
        correct_result(site.technician, site.cubes(pour.samples.get())[0], "Slip", strength=Decimal(51))
    assert [line.split(" | ")[1] for line in said(site, pours[0])] == ["Bay 3 · S4A (judged in the same groups)"]
    change_pour(site.engineer, pours[1], "Slip", cast_on=date(2025, 1, 20))
    assert "07 Jan 2025 → 20 Jan 2025" in said(site, pours[0])[-1]
    assert said(site, timely(site, 3)) == []


def test_settings_and_a_verdict_changed_by_an_upgrade_are_listed(site):
    pour = timely(site, strength=50)
    change_mix(site.qa, site.mix, "Slip", binder=Mix.Binder.GGBS)
    start_under_c2(site.qa, site.series(), Decimal(4), "Last job")
    Sample.objects.update(verdict="fail")
    with acting(THE_APP, site.project, Role.QA) as act:
        judge_project_again(act)
    mix, series, upgrade = said(site, pour)
    assert "Binder: Portland cement only → With ggbs" in mix
    assert "C1 → C2" in series
    assert "Verdict: Fail → Pending" in upgrade


def test_an_import_and_its_withdrawal_are_one_line_each(site):
    rows = "".join(f"S{n},2025-01-{n:02d},C40,50,51\n" for n in range(1, 10))
    record = import_register(site.qa, site.project, "old.csv", f"Sample,Date cast,Grade,Cube 1,Cube 2\n{rows}".encode())
    withdraw_import(site.qa, record, "Wrong site")
    assert said(site, *site.project.pours.all()) == [
        "Imported a register | old.csv | Pours: 9 | Samples: 9 | Qa",
        "Withdrew an import | old.csv | Pours: 9 | Samples: 9 | Cubes: 18 | Qa | Wrong site",
    ]


def test_a_model_or_field_that_nobody_declared_is_listed(site, monkeypatch):
    pour = timely(site)
    change_pour(site.engineer, pour, "", reference="P1")
    monkeypatch.delitem(bases.BASES, "cubes.sample")
    monkeypatch.setitem(bases.BASES, "cubes.pour", bases.Basis(new=None))
    assert [line.split(" | ")[0] for line in said(site, pour)] == ["Took a sample", "Changed a pour"]


def test_every_declared_field_exists():
    for label, basis in bases.BASES.items():
        fields = {field.attname for field in apps.get_model(label)._meta.concrete_fields}
        assert not basis or {*basis.harmless, *basis.details, *basis.steps} <= fields, label


def test_the_tick_is_for_that_list_alone(site):
    pour = timely(site)
    assert changes_to(site.project, [pour]).signed("")["lines"] == []
    change_pour(site.engineer, pour, "Slip", location="Bay 9")
    shown = changes_to(site.project, [pour])
    with pytest.raises(Refusal, match="tick"):
        shown.signed("")
    assert shown.signed(shown.fingerprint)["ticked"]
    assert "did not confirm" in Changes.thawed(shown.signed(None)).confirmation
    change_pour(site.engineer, pour, "Slip", location="Bay 0")
    with pytest.raises(Refusal, match="another change"):
        changes_to(site.project, [pour]).signed(shown.fingerprint)


def test_a_frozen_list_reads_in_either_language_and_text_stays_text(site):
    pour = timely(site)
    change_pour(site.engineer, pour, "<b>100%</b>", element_type="beam")
    with translation.override("zh-hant"):
        stored = json.loads(json.dumps(changes_to(site.project, [pour]).signed(None)))
        chinese = Changes.thawed(stored).lines[0].from_and_to[0]
    page = render_to_string("cubes/signers/_changes.html", {"changes": Changes.thawed(stored)})
    assert "Element type: Slab → Beam" in page
    assert "&lt;b&gt;100%" in page
    assert not any(letter.isascii() and letter.isalpha() for letter in chinese)


def test_more_pours_take_no_more_queries(site):
    counts = []
    for _ in range(2):
        for sample in site.results(50, 50):
            correct_result(site.technician, site.cubes(sample)[0], "Slip", strength=Decimal(51))
        with CaptureQueriesContext(connection) as queries:
            changes_to(site.project, site.project.pours.all())
        counts.append(len(queries))
    assert counts[0] == counts[1]
