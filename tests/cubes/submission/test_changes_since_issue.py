"""Only a change of facts flags an issued submission, whichever release issued it."""

from datetime import date, timedelta
from decimal import Decimal

import pytest
from django.core.management import call_command
from django.db import transaction

from cubes.actions import submissions
from cubes.actions.mixes import change_settings
from cubes.actions.pour_changes import change_pour
from cubes.actions.pours import log_pour
from cubes.actions.submissions import changes_since_issue, issue_submission
from cubes.importing.reader import read_register
from cubes.models import Cube, Sample
from cubes.models.cores import CoreSet, Decision
from cubes.models.stops import Resumption
from cubes.models.submissions import Submission
from cubes.submission import results
from cubes.submission.contents import Contents
from cubes.submission.differences import compare, facts_of
from cubes.submission.hub import issued_pdfs
from cubes.submission.log import intact
from maturity.models.elements import Element
from qcsite.core import clock
from qcsite.core.acting import THE_APP, acting
from qcsite.core.models import Membership, Role
from qcsite.core.refusal import Refusal
from tests.core.storage.make_backup import BACKUPS
from tests.cubes.submission.books import cast, scope


def test_other_wording_and_new_kinds_of_fact_flag_nothing(site, monkeypatch):
    cast(site, [50, 50, 30, 50, 50])
    issued = issue_submission(site.qa, scope(site, 2, 4))

    def knowing_more(contents):
        facts = facts_of(contents) | {"cranes": ("Cranes", {"1": ("Tower crane", {"reach": "60"})})}
        return {
            kind: (title.upper(), {key: ("Reworded", known | {"colour": "grey"}) for key, (_, known) in items.items()})
            for kind, (title, items) in facts.items()
        }

    monkeypatch.setattr(submissions, "facts_of", knowing_more)
    monkeypatch.setattr(Contents, "sections", property(lambda self: pytest.fail("The sheets were read.")))
    monkeypatch.setitem(results.VERDICTS, "pass", "Complies")
    assert changes_since_issue(issued) == []


@pytest.mark.parametrize(
    ("was", "now", "differs"),
    [("46.98", "46.975000", False), ("46.98", "46.974000", True), ("46.975000", "46.975001", True), ("", "47.0", True)],
)
def test_a_figure_is_compared_as_finely_as_it_was_kept(was, now, differs):
    before, after = ({"summary": ("Summary", {"1": ("40D", {"mean": mean})})} for mean in (was, now))
    assert bool(compare(before, after)) == differs


def test_a_submission_of_the_first_release(transactional_db, settings, tmp_path):
    settings.DATA_DIR = tmp_path
    call_command("restore", BACKUPS / "0.1.0.zip")
    issued = Submission.objects.get()
    project, qa = issued.project, Membership.objects.filter(role=Role.QA).earliest("pk").user
    sample, now = Sample.objects.get(pk=1), clock.now()
    assert changes_since_issue(issued) == []
    with pytest.raises(Refusal, match="workbook only"):
        issued_pdfs(issued)
    register = read_register(intact(issued.workbook))
    assert (len(register.samples), register.problems) == (47, [])

    with clock.held_at(max(now, issued.issued_at) + timedelta(days=5)):
        log_pour(qa, sample.pour.mix, date(2026, 12, 19), (), location="Later", element_type="slab")
        change_settings(qa, project, revalidation_days=60)
        assert changes_since_issue(issued) == []

        def edit(record, **values):
            with acting(THE_APP, project, Role.QA) as act:
                act.update(record, "Changed", **values)

        changes = {
            "Registered structural engineer: Another": lambda: change_settings(qa, project, rse="Another"),
            "Element type: Beam": lambda: change_pour(qa, sample.pour, "Typo", element_type="beam"),
            "Remarks: Chipped": lambda: edit(Cube.objects.filter(sample=sample).earliest("pk"), remarks="Chipped"),
            "Verdict: pass": lambda: Sample.objects.filter(pk=1).update(verdict="pass"),
            "Conclusion: Other": lambda: edit(project.cases.get(number=2), conclusion="Other"),
            "Grounds: Other": lambda: edit(Decision.objects.get(), grounds="Other"),
            "Voided: yes": lambda: edit(CoreSet.objects.get(), void=True),
            "Lapsed at: ": lambda: edit(Resumption.objects.get(), lapsed_at=now),
            "Struck at: ": lambda: edit(Element.objects.get(), struck_at=clock.now()),
            "Volume (m³): 61.0": lambda: edit(sample.pour, volume=Decimal(61)),
        }
        for said, change in changes.items():
            with transaction.atomic():
                change()
                assert said in " ".join(one.now for one in changes_since_issue(Submission.objects.get()))
                transaction.set_rollback(True)
