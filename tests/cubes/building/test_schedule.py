import pytest

from cubes.actions.amendments import approve
from cubes.actions.blocks import change_block
from cubes.actions.schedule import add_lines, change_line, withdraw_line
from cubes.building.schedule import specified_grade
from cubes.models.cases import Case
from cubes.pours.grades import wrong_grades
from cubes.signers.changes import changes_to
from qcsite.core import clock
from qcsite.core.refusal import Refusal
from tests.cubes.building.towers import tower


def test_the_grade_goes_by_block_floors_and_element_type(site):
    (block, at), (_, other) = tower(site), tower(site, "Tower 2")
    add_lines(site.engineer, block, 80, ["column", "shear_wall"], at["G/F"], at["5/F"])
    add_lines(site.engineer, block, 60, ["column"], lowest=at["6/F"], highest=at["11/F"])
    add_lines(site.engineer, block, 45, lowest=at["G/F"])
    columns = [specified_grade(at[name], "column") for name in ("B1", "G/F", "5/F", "6/F", "11/F", "12/F")]
    assert columns == [None, 80, 80, 60, 60, 45]
    assert [specified_grade(at["5/F"], each) for each in ("slab", "non_structural", "")] == [45, None, None]
    assert specified_grade(at["12/F"], "") == 45
    assert specified_grade(other["5/F"], "column") is None


def test_lines_that_overlap_or_run_backward_are_refused(site):
    (block, at), (_, other) = tower(site), tower(site, "Tower 2")
    add_lines(site.engineer, block, 80, ["column"], highest=at["5/F"])
    for ends, said in (
        ((at["5/F"], None), "overlaps"),
        ((at["9/F"], at["7/F"]), "lower floor first"),
        ((other["7/F"], None), "floor of Tower 1"),
    ):
        with pytest.raises(Refusal, match=said):
            add_lines(site.engineer, block, 60, ["slab", "column"], *ends)
    assert block.schedule_lines.count() == 1


WAYS_OUT = {
    "lower grade": lambda by, line, at: change_line(by, line, "Misread", grade=40),
    "other floors": lambda by, line, at: change_line(by, line, "Misread", lowest=at["5/F"]),
    "other type": lambda by, line, at: change_line(by, line, "Misread", element_type="column"),
    "withdrawal": lambda by, line, at: withdraw_line(by, line, "Misread"),
    "a line of its own": lambda by, line, at: add_lines(by, line.block, 40, ["slab"], reason="Misread")[0],
}


@pytest.mark.parametrize("way_out", WAYS_OUT)
def test_a_wrong_grade_opens_a_case_that_one_person_cannot_schedule_away(site, way_out):
    block, at = tower(site)
    pour = site.pour(floor=at["3/F"])  # A C40 slab.
    add_lines(site.engineer, block, 80)
    case = Case.objects.get(kind="wrong_grade")
    waiting = WAYS_OUT[way_out](site.qa, block.schedule_lines.get(), at)
    assert list(wrong_grades([pour])) == [pour.pk]
    assert "C80 is specified" in site.client(site.second_qa).get(waiting.get_absolute_url()).text
    approve(site.second_qa, waiting)
    case.refresh_from_db()
    assert (wrong_grades([pour]), case.cause_gone) == ({}, True)


def test_signers_see_a_change_to_the_schedule_but_not_a_floor_added_below(site):
    block, at = tower(site, floors="1-3")
    add_lines(site.engineer, block, 40)
    pour = site.pour(floor=at["3/F"], on=clock.today())
    change_block(site.engineer, block, "Tower 1", ["G/F", "1/F", "2/F", "3/F"], ["A", "B"])
    assert not changes_to(site.project, [pour]).lines
    change_line(site.engineer, block.schedule_lines.get(), "Revision B", grade=30)
    (line,) = changes_to(site.project, [pour]).lines
    assert (line.from_and_to, line.reason) == (["Specified grade (MPa): 40 → 30"], "Revision B")


def test_the_pages_add_change_and_withdraw_a_line(site):
    block, at = tower(site)
    client = site.client(site.engineer)
    client.post(site.url("schedule-add", block), {"grade": 60, "element_types": ["column"], "highest": at["5/F"].pk})
    line = block.schedule_lines.get()
    assert "Up to 5/F" in client.get(site.url("blocks")).text
    typed = {"grade": 80, "element_type": "column", "lowest": at["2/F"].pk}
    assert list(client.post(site.url("schedule-change", line), typed).context["form"].errors) == ["reason"]
    client.post(site.url("schedule-change", line), typed | {"reason": "Revision B"})
    assert [specified_grade(at[name], "column") for name in ("1/F", "12/F")] == [None, 80]
    client.post(site.url("schedule-withdraw", line), {"reason": "Another block's"})
    assert specified_grade(at["12/F"], "column") is None
