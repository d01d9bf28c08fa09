from datetime import datetime, time

import pytest
from django.core.exceptions import PermissionDenied

from cubes.actions.approvals import add_approval, assign_pours, change_approval, withdraw_approval
from cubes.actions.submissions import changes_since_issue, issue_submission, record_lodging
from cubes.importing.reader import read_register
from cubes.models.building import Block, Floor
from cubes.submission import log
from cubes.submission.approvals import Approvals
from cubes.submission.contents import gather
from cubes.submission.deadlines import remind
from cubes.submission.statement import statement
from qcsite.core import clock
from qcsite.core.refusal import Refusal
from tests.core import pdfs
from tests.cubes.cases.steps import told
from tests.cubes.submission.books import cast, column, day, disagreements, draft, opened, recalculated, scope


def on(n):
    return clock.held_at(datetime.combine(day(n), time(12), clock.HONG_KONG))


def approval(site, name="Superstructure", floors=(), **details):
    return add_approval(site.qa, site.project, floors, name=name, reference="Letter 1", approved_on=day(-90), **details)


@pytest.fixture
def floors(site):
    block = Block.objects.create(project=site.project, name="Tower")
    names = enumerate(("B1", "G/F", "1/F", "2/F"))
    return [Floor.objects.create(project=site.project, block=block, name=name, position=n) for n, name in names]


@pytest.fixture
def foundation(site):
    """Of S2 and S4, in one series with four others."""
    cast(site, [60, 50, 40, 52, 44, 70])
    made = approval(site, "Foundation", wording="Cast under my supervision.")
    assign_pours(site.qa, site.project, site.project.pours.filter(cast_on__in=(day(2), day(4))), made)
    return made


def test_a_pour_goes_by_hand_then_by_its_floor_then_to_the_rest(site, floors):
    low, high = approval(site, "Basement", [(floors[0], floors[1])]), approval(site, floors=[(floors[2], None)])
    pours = [site.pour(floor=floor) for floor in (*floors, None)]

    def under():
        found = Approvals(site.project).of(site.project.pours.all())
        return [found.get(pour.pk) for pour in pours]

    assert under() == [low, low, high, high, None]
    rest = approval(site, "External works", takes_the_rest=True)
    assign_pours(site.qa, site.project, pours[1:3], rest)
    assign_pours(site.qa, site.project, pours[1:2], high)
    assert under() == [low, high, rest, high, rest]
    assign_pours(site.qa, site.project, pours[1:2], None)
    withdraw_approval(site.qa, rest, "Entered in error")
    assert under() == [low, low, high, high, None]


def test_what_is_refused(site, floors):
    first = approval(site, floors=[(floors[1], None)], takes_the_rest=True)
    for details, why in (
        ({"name": "SUPERSTRUCTURE"}, "called Superstructure already"),
        ({"name": "B", "takes_the_rest": True}, "covers the remaining pours"),
        ({"name": "B", "floors": [(floors[0], floors[2])]}, "Tower G/F is under Superstructure"),
        ({"name": "B", "floors": [(floors[1], floors[0])]}, "is not above"),
    ):
        with pytest.raises(Refusal, match=why):
            approval(site, **details)
    with pytest.raises(PermissionDenied):
        change_approval(site.engineer, first, "Longer", days_allowed=700)
    assert site.project.approvals.count() == 1


def test_the_pages_add_an_approval_and_put_pours_under_it(site, floors):
    cast(site, [55, 55, 55])
    client, key = site.client(site.qa), floors[0].block_id
    typed = {"name": "Foundation", "reference": "L1", "approved_on": day(1), f"highest_{key}": floors[1].pk}
    assert "Choose the lowest floor too" in client.post(site.url("approval-add"), typed).text
    page = client.post(site.url("approval-add"), typed | {f"lowest_{key}": floors[0].pk}, follow=True)
    assert all(said in page.text for said in ("Tower B1 to G/F", "with no deadline: 3"))
    made = site.project.approvals.get()
    assert made.days_allowed is None
    assert "Tick at least one" in client.post(site.url("approval-pours"), {"approval": made.pk}).text
    listed = site.url("approval-pours") + f"?under=none&last={day(2)}"
    client.post(listed, {"approval": made.pk, "all": ""})
    assert client.get(site.url("approval-pours")).text.count("Foundation, by hand") == 2


def test_a_submission_for_one_approval_is_judged_across_them_all(site, foundation):
    issued = issue_submission(site.qa, scope(site, approval=foundation))
    assert sorted(map(str, log.unsubmitted(site.project))) == ["S1", "S3", "S5", "S6"]
    book = opened(log.intact(issued.workbook))
    # S2 to S5 average 46.5, under 47.
    assert [column(book["Summary"], name) for name in ("Samples", "Mean (MPa)", "Fail")] == [[2], [51], [2]]
    assert len(read_register(log.intact(issued.workbook)).samples) == 6
    printed = pdfs.text(log.intact(issued.pdf))
    for said in ("approval for Foundation (Letter 1", "Cast under my supervision.", "not cover 4 pours", "S3 F"):
        assert said in printed
    assert changes_since_issue(issued) == []
    assign_pours(site.qa, site.project, site.project.pours.filter(cast_on=day(3)), foundation)
    assert "S3, cast 08 Jan 2025" in [one.item for one in changes_since_issue(issued)]
    with pytest.raises(Refusal, match="was issued for this approval"):
        withdraw_approval(site.qa, foundation, "Mistake")


@pytest.mark.one_database
def test_its_check_sheet_counts_only_its_own_results(site, foundation, tmp_path):
    (book,) = recalculated(tmp_path, book=draft(site, approval=foundation)).values()
    assert disagreements(book) == ("Every figure agrees", {})


def test_a_deadline_warns_a_week_ahead_and_again_when_it_has_passed(site):
    cast(site, [55, 55])  # Tested on days 29 and 30, so due on days 50 and 51.
    approval(site, days_allowed=21, takes_the_rest=True)
    near, late = "Results to submit for Superstructure: 1, the first by 24 Feb 2025.", "the first since 24 Feb 2025."
    for today, notices in ((42, 0), (43, 1), (50, 1), (51, 2), (52, 2)):
        with on(today):
            remind()
            assert len(told(site.qa)) == notices
            assert ("24 Feb 2025" in site.client(site.qa).get(site.url("submission-attention")).text) == bool(notices)
    assert (told(site.qa)[0], told(site.qa)[1].endswith(late)) == (near, True)


def test_a_late_result_changes_the_statement_and_counts_from_its_first_submission(site):
    cast(site, [55, 55])
    approval(site, days_allowed=21, takes_the_rest=True)

    def late(today):
        with on(today):
            return [said.partition(": ")[2] for said in statement(gather(scope(site))) if "later than the 21" in said]

    assert [late(today) for today in (50, 51, 52)] == [[], ["S1."], ["S1 and S2."]]
    with on(50):
        issued = issue_submission(site.qa, scope(site))
    assert late(90) == []
    with pytest.raises(Refusal, match="Give a day from then"):
        record_lodging(site.qa, issued, day(49))
    record_lodging(site.qa, issued, day(51))
    assert late(90) == ["S1."]


def test_the_half_yearly_table_comes_from_the_log_and_takes_added_rows(site, foundation):
    upper = approval(site, days_allowed=10, appendix="Appendix A", takes_the_rest=True)
    with on(40):
        record_lodging(site.qa, issue_submission(site.qa, scope(site, 1, 3)), day(40))
    client = site.client(site.qa)
    row = {"approval": upper.pk, "kind": "other", "letter": "Appendix B"}
    assert "Say what the condition is" in client.post(site.url("condition-add"), row).text
    assert "鋼筋 tests" in client.post(site.url("condition-add"), row | {"text": "鋼筋 tests"}, follow=True).text
    rows = pdfs.rows(client.get(site.url("half-yearly"), {"download": "pdf"}).getvalue())
    first = "1st submission. Submission 1, of concrete cast 06 Jan 2025 to 08 Jan 2025"
    assert [[row[0], row[2], *row[4:]] for row in rows[1:6]] == [
        ["Foundation", "Letter 1", "14 Feb 2025", first],
        ["Foundation", "Letter 1", "", "Outstanding: 1 result"],
        ["Superstructure", "Letter 1, Appendix A", "14 Feb 2025", first],
        ["Superstructure", "Letter 1, Appendix A", "", "Outstanding: 2 results, the first due by 17 Feb 2025"],
        ["Superstructure", "Letter 1, Appendix B", "", "Outstanding"],
    ]
