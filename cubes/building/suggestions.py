"""A pour's place, read from its words. It is only ever offered to a person."""

import re
from collections import defaultdict
from typing import NamedTuple

from cubes.building.places import floors_of, zones_of
from cubes.models import Pour
from cubes.models.building import Block, Floor, Zone
from cubes.rules.floors import floor_key, floors_in, narrow, standing_alone, whole_words, without_floors
from qcsite.core.models import Project

_BLOCK_WORDS = r"tower|block|blk\.?|house"
_ZONE_WORDS = r"zone|portion|area|part|bay"
_ANY_BLOCK = re.compile(
    rf"\b(?:{_BLOCK_WORDS})\s*(?:[0-9]{{1,2}}|[a-z])\b(?!\s?/)|\bt[0-9]{{1,2}}\b|[a-z0-9]座", re.IGNORECASE
)
_HAN_NUMBERS = dict(enumerate("一二三四五六七八九十", 1))

Element = Pour.Element
_TYPE_WORDS = {
    element: re.compile(rf"\b(?:{english})s?\b|{chinese}", re.IGNORECASE)
    for element, english, chinese in (
        (Element.NON_STRUCTURAL, "blinding", "墊層|草鞋"),
        (Element.TRANSFER, "transfer", "轉換|轉力"),
        (Element.PILE_CAP, r"(?:pile|caisson)\s*cap", "樁帽|承台"),
        (Element.RAFT, "raft", "筏"),
        (Element.COLUMN, "col(?:umn)?", "柱"),
        (Element.SHEAR_WALL, r"(?:shear|core)\s*wall", "剪力牆|核心牆"),
        (Element.WALL, r"(?<!shear )(?<!core )wall", "(?<!剪力)(?<!核心)牆"),
        (Element.CANTILEVER, "cantilever", "懸臂"),
        (Element.SLAB, "slab", "樓板|樓面"),
        (Element.BEAM, "beam", "樑|梁"),
        (Element.STAIR, "stair(?:case)?", "樓梯"),
    )
}
# Words that go together, each led by the type that they make. A wall may be a shear wall, and a cantilever short.
_TYPES_TOGETHER = (
    (Element.NON_STRUCTURAL, Element.PILE_CAP, Element.RAFT, Element.SLAB),
    (Element.TRANSFER, Element.SLAB, Element.BEAM),
    (Element.PILE_CAP,),
    (Element.RAFT, Element.SLAB),
    (Element.COLUMN, Element.SHEAR_WALL, Element.WALL),
    (Element.SHEAR_WALL, Element.WALL),
    (Element.SLAB, Element.BEAM),
    (Element.BEAM,),
    (Element.STAIR,),
)


class Suggestion(NamedTuple):
    floor: Floor | None = None
    zone: Zone | None = None
    several_floors: bool = False  # Such as "12/F to 13/F", of which the lowest is given.


class Places:
    """A project's floors and zones, read once for any number of pours."""

    def __init__(self, project: Project) -> None:
        self.floors, self.zones = list(floors_of(project)), list(zones_of(project))
        self._blocks = {floor.block: _pattern(floor.block.name, _BLOCK_WORDS + "|t", "座|棟") for floor in self.floors}
        self._zones = {zone: _pattern(zone.name, _ZONE_WORDS + "|z", "區|区|段") for zone in self.zones}
        self._by_key: dict[str, list[Floor]] = defaultdict(list)
        for floor in self.floors:
            self._by_key[floor_key(floor.name)].append(floor)
        self._own_names = {key: whole_words(key) for key in self._by_key if not floors_in(key)}

    def suggest(self, words: str) -> Suggestion:
        words = narrow(words)
        keys = floors_in(words) or {key for key, pattern in self._own_names.items() if pattern.search(words)}
        rest = without_floors(words)
        blocks = self._blocks_in(rest)
        floors = [floor for key in keys for floor in self._by_key.get(key, ()) if floor.block in blocks]
        if len({floor.block_id for floor in floors}) != 1:
            return Suggestion()
        floor = min(floors, key=lambda each: each.position)
        zones = [z for z, pattern in self._zones.items() if z.block_id == floor.block_id and pattern.search(rest)]
        return Suggestion(floor, zones[0] if len(zones) == 1 else None, len(keys) > 1)

    def _blocks_in(self, words: str) -> list[Block]:
        """Those that are named; none if the words name one that the project lacks; otherwise all."""
        named = [block for block, pattern in self._blocks.items() if pattern.search(words)]
        numbered = [block for block in named if _ANY_BLOCK.search(block.name)]
        return numbered or named or ([] if _ANY_BLOCK.search(words) else list(self._blocks))


def element_type_in(words: str) -> str:
    """Empty where the words leave a doubt."""
    found = {element for element, pattern in _TYPE_WORDS.items() if pattern.search(words)}
    return next((types[0].value for types in _TYPES_TOGETHER if types[0] in found and found <= {*types}), "")


def _pattern(name: str, before: str, after: str) -> re.Pattern[str]:
    """A block's or a zone's name. A letter or a number alone says nothing: it needs "zone" or "區" with it."""
    short = re.fullmatch(rf"(?:{before})?\s*第?([0-9]{{1,2}}[a-z]?|[a-z][0-9]?)\s*(?:{after})?", name, re.IGNORECASE)
    if not short:
        return whole_words(name)
    mark = short[1]
    han = _HAN_NUMBERS.get(int(mark), mark) if mark.isdigit() else mark
    spellings = [rf"(?:{before})[\s:-]*{mark}(?![a-z0-9])", rf"{mark}\s?(?:{after})", rf"(?<!十){han}(?:{after})"]
    whole = "" if len(name) == 1 or name.isdigit() else f"|{standing_alone(name)}"
    return re.compile(rf"(?<![a-z0-9])(?:{'|'.join(spellings)}){whole}", re.IGNORECASE)
