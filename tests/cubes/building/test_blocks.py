import pytest

from cubes.actions.blocks import change_block, withdraw_block
from cubes.actions.schedule import add_lines
from cubes.building.floor_lists import read_floors, written
from cubes.building.places import floors_of, next_floor
from cubes.models.building import Block
from qcsite.core.refusal import Refusal
from tests.cubes.building.towers import tower


def names(site):
    return [floor.name for floor in floors_of(site.project)]


@pytest.mark.parametrize(
    "typed", ["B2, B1, G/F, 1-3", "B2 to 3/F", "b1-b2; G; L1–L3", "地庫2層、地庫1層、地下、1至3樓", "B2 B1 G 1 2 3"]
)
def test_floors_may_be_typed_in_many_ways(typed):
    assert read_floors(typed) == ["B2", "B1", "G/F", "1/F", "2/F", "3/F"]


def test_the_short_form_reads_back():
    floors = ["LG2", "LG1", "G/F", "1/F", "2/F", "3/F", "Sky-garden", "5/F", "6/F", "R/F"]
    assert written(floors) == "LG2, LG1, G/F, 1/F–3/F, Sky-garden, 5/F, 6/F, R/F"
    assert read_floors(written(floors)) == floors


def test_one_form_makes_a_block_and_the_next_floor_skips_numbers(site):
    typed = {"name": "Tower 1", "floors": "G, 1-15, Roof", "skipped": "4, 13-14", "zones": "A, B"}
    assert site.client(site.engineer).post(site.url("block-add"), typed).status_code == 302
    floors = {floor.name: floor for floor in floors_of(site.project)}
    assert len(floors) == 14
    assert [next_floor(floors[name]).name for name in ("G/F", "3/F", "12/F", "15/F")] == ["1/F", "5/F", "15/F", "R/F"]
    assert next_floor(floors["R/F"]) is None


@pytest.mark.parametrize(
    ("field", "typed", "said"),
    [
        ("floors", "1-5, L3", "cannot be above"),
        ("floors", "R/F, roof", "listed twice"),
        ("floors", "5, 4, G", "from the bottom up"),
        ("floors", "1-roof", "not a range"),
        ("floors", "1-999", "1 to 200 floors"),
        ("floors", ",", "1 to 200 floors"),
        ("skipped", "44", "not among the floors"),
        ("zones", "A, a", "listed twice"),
    ],
)
def test_a_slip_is_named_beside_its_field_and_saves_nothing(site, field, typed, said):
    page = site.client(site.engineer).post(site.url("block-add"), {"name": "T", "floors": "1-5", field: typed})
    assert said in page.context["form"].errors[field][0]
    assert not Block.objects.exists()


def test_floors_can_be_added_and_renamed_but_not_taken_from_under_a_pour(site):
    block, at = tower(site, floors="1-3")
    pour = site.pour(floor=at["2/F"], zone=at["A"])
    change_block(site.engineer, block, "T1", ["G/F", "1/F", "2/F"], ["A"])
    change_block(site.engineer, block, "T1", ["G/F", "1/F", "Refuge"], ["East"])
    pour.refresh_from_db()
    assert (names(site), str(pour.floor), str(pour.zone)) == (["G/F", "1/F", "Refuge"], "T1 Refuge", "East")
    with pytest.raises(Refusal, match="Refuge has pours"):
        change_block(site.engineer, block, "T1", ["G/F", "1/F"], ["East"])
    with pytest.raises(Refusal, match="Refuge has pours"):
        withdraw_block(site.engineer, block)


def test_a_floor_cannot_be_moved_out_of_its_grade(site):
    block, at = tower(site, floors="1, Transfer, 2, 3")
    add_lines(site.engineer, block, 80, highest=at["2/F"])
    with pytest.raises(Refusal, match="specified grade of Transfer"):
        change_block(site.engineer, block, "Tower 1", ["1/F", "2/F", "Transfer", "3/F"])
    with pytest.raises(Refusal, match="names 2/F"):
        change_block(site.engineer, block, "Tower 1", ["1/F", "Transfer", "3/F"])


def test_a_stale_form_does_not_undo_another_persons_floors(site):
    block, _ = tower(site, floors="1-3")
    client, url = site.client(site.engineer), site.url("block-change", block)
    opened = client.get(url).context["form"].initial
    change_block(site.qa, block, "Tower 1", read_floors("1-4"))
    assert "Someone changed this block" in client.post(url, opened).text
    assert len(names(site)) == 4
    client.post(url, opened | {"withdraw": ""})
    assert names(site) == []
