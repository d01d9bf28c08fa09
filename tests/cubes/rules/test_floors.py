import pytest

from cubes.rules.floors import floors_in, usual_name, with_floor

SPELLINGS = {
    "12/F": "12/F|12/f|12F|12 / F|L12|l-12|level 12|Level-12|LV12|Lvl 12|floor 12|12th floor|12th Fl|012/F|１２／Ｆ"
    "|12樓|十二樓|12層|第12層|12楼|十二字樓|12 樓|樓層12",
    "2/F": "2/F|L2|L02|2nd floor|二樓|2樓",
    "20/F": "二十樓|廿樓",
    "23/F": "二十三樓|廿三樓|23rd floor",
    "102/F": "一百零二樓|L102",
    "G/F": "G/F|GF|ground floor|level G|地下|G樓",
    "B2": "B2|B2/F|basement 2|Basement level 2|level B2|2nd basement|地庫2層|地庫二層|負二層|地下二層",
    "LG1": "LG1|LG1/F|lower ground 1",
    "UG/F": "UG|upper ground floor",
    "M/F": "M/F|mezzanine|閣樓",
    "R/F": "R/F|roof|Main roof|天台",
    "UR/F": "UR/F|upper roof",
}


@pytest.mark.parametrize(("floor", "spellings"), SPELLINGS.items())
def test_every_spelling_is_one_floor_alone_and_among_words(floor, spellings):
    for typed in spellings.split("|"):
        assert usual_name(typed) == floor, typed
        assert floors_in(f"Tower 1 {typed} slab, zone A") == floors_in(f"1座{typed}柱") == {floor}, typed


@pytest.mark.parametrize(
    "words",
    ["45D", "C45/20D", "beam B1", "zone B2", "grid 3F", "Block 2 floor slab", "level 12.5", "COL12", "樓梯", "地下室"],
)
def test_other_marks_and_numbers_are_no_floor(words):
    assert floors_in(words) == set()


def test_words_move_to_another_floor():
    assert with_floor("L12 slab over 2/F, bay 12", "12/F", "15/F") == "15/F slab over 2/F, bay 12"
    assert with_floor("十二樓樓板", "12/F", "15/F") == "15/F樓板"
    assert with_floor("Refuge slab", "Refuge", "21/F") == "21/F slab"
    assert with_floor("Core walls", "12/F", "15/F") == "Core walls"
