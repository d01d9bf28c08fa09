from decimal import Decimal

import pytest

from cubes.actions.amendments import approve
from cubes.actions.deliveries import record_delivery
from cubes.actions.places import Place, place_pours
from cubes.actions.schedule import add_lines
from cubes.building.suggestions import Places, element_type_in
from cubes.models.cases import Case
from qcsite.core import clock
from qcsite.core.refusal import Refusal
from tests.cubes.building.towers import tower


def suggested(site, *texts):
    places = Places(site.project)
    return [" ".join(str(part) for part in places.suggest(text)[:2] if part) for text in texts]


def test_one_block_needs_no_name_but_another_is_not_taken_for_it(site):
    tower(site, floors="1, Transfer plate, 2-12")
    assert suggested(site, "L12 slab, Zone B", "a 2/F slab", "十二樓A區樓板", "transfer plate", "11/F-12/F walls") == [
        *("Tower 1 12/F B", "Tower 1 2/F", "Tower 1 12/F A", "Tower 1 Transfer plate", "Tower 1 11/F")
    ]
    assert suggested(site, "Tower 2 12/F", "T12 5/F", "40/F slab", "Ramp, bay 2") == [""] * 4


def test_a_floor_that_two_blocks_have_needs_its_block(site):
    tower(site), tower(site, "Tower 2", "1-20")
    found = suggested(site, "T2-5/F", "1座5樓", "第二座 5/F", "Blk 1 L5 zone a", "20/F", "5/F")
    assert found == ["Tower 2 5/F", "Tower 1 5/F", "Tower 2 5/F", "Tower 1 5/F A", "Tower 2 20/F", ""]


@pytest.mark.parametrize(
    ("words", "element_type"),
    [
        ("12/F slab and beams", "slab"),
        ("Columns and core walls", "column"),
        ("剪力牆", "shear_wall"),
        ("Transfer beam TB3", "transfer"),
        ("Blinding to pile cap", "non_structural"),
        ("Walls", ""),
        ("Walls and slab", ""),
        ("Cantilever slab", ""),
    ],
)
def test_an_element_type_is_suggested_only_where_the_words_are_plain(words, element_type):
    assert element_type_in(words) == element_type


def test_confirming_keeps_the_words_and_finds_a_wrong_grade(site):
    imported, vague = site.pour(location="level 12 columns, zone B", element_type=""), site.pour(location="Ramp")
    block, at = tower(site)
    add_lines(site.engineer, block, 80, ["column"])
    client = site.client(site.engineer)
    forms = client.get(site.url("places")).context["forms"]
    assert not site.project.pours.exclude(floor=None).exists()
    page = client.post(site.url("places"), {f.html_name: f.value() or "" for form in forms for f in form}, follow=True)
    imported.refresh_from_db()
    assert (imported.floor, imported.zone, imported.element_type) == (at["12/F"], at["B"], "column")
    assert imported.location == "level 12 columns, zone B"
    assert [form.pour for form in page.context["forms"]] == [vague]
    assert "wrong grade among them: 1" in page.text
    assert Case.objects.get().kind == "wrong_grade"


def test_a_place_that_would_excuse_a_weaker_load_waits_for_approval(site):
    block, at = tower(site)
    add_lines(site.engineer, block, 30)
    pour, other = site.pour(on=clock.today()), site.pour()
    weaker = site.add_mix("30D", 30)
    record_delivery(site.technician, pour, "T1", Decimal(7), clock.now(), mix=weaker, reason="Sent in error")
    (waiting,) = place_pours(site.engineer, site.project, {one.pk: Place(at["1/F"]) for one in (pour, other)})
    assert list(at["1/F"].pours.all()) == [other]
    approve(site.qa, waiting)
    assert at["1/F"].pours.count() == 2


def test_it_neither_moves_a_pour_nor_mixes_blocks(site):
    (_, at), (_, other) = tower(site), tower(site, "Tower 2")
    placed, unplaced = site.pour(floor=at["1/F"]), site.pour()
    with pytest.raises(Refusal, match="placed or withdrawn"):
        place_pours(site.engineer, site.project, {placed.pk: Place(at["2/F"])})
    with pytest.raises(Refusal, match="of one block"):
        place_pours(site.engineer, site.project, {unplaced.pk: Place(at["2/F"], other["A"])})
