"""Grout and mortar cubes share many registers with concrete, but clause 10.3.4.2 does not judge them."""

import re
from typing import Literal

from cubes.importing.headings import words
from qcsite.core.reading.sheets import Cell

# Only "sure" leaves a row out. A guess could hide a low result of concrete.
Grout = Literal["", "maybe", "sure"]

_NAME = r"(?:grout(?:ing|s)?|mortars?|(?:水泥|英泥)?[砂沙][漿浆]|(?:水泥|英泥|灌)[漿浆]料?)"
_MENTION = re.compile(r"grout|mortar|[漿浆]")
_KIND = r"(?:(?:cement|cementitious|sand|non shrink|repair|epoxy|pile|[cgm]|grade|\d+) )*"
_ALONE = re.compile(rf"{_KIND}{_NAME}(?: (?:cubes?|samples?|mix|{_NAME}|[cgm]|grade|\d+))*")
_TITLE = re.compile(rf"{_NAME} ?(?:cube|compressive|strength|試[件塊]|立方|抗壓)")
_WHOLE_TITLE = re.compile(
    rf"{_KIND}{_NAME}(?: ?(?:cubes?|compressive|strengths?|tests?|results?|register|records?|summary|report|\d+"
    r"|試[件塊驗]|立方體?|抗壓|強度|記錄|報告|結果))*"
)
_BESIDE_THE_POINT = re.compile(r"fail|fractur|\bmode\b|capping|remark|comment|note|破壞|備[註注]")
_CONCRETE = re.compile("concrete|混凝土|石屎")
_MATERIAL = re.compile(r"^(?:\w+ )?(?:material|product|type)(?: type)?$|材料|種類|類型|類別")


def mentioned_in(cells: list[Cell]) -> list[int]:
    if not _MENTION.search(" ".join([cell for cell in cells if isinstance(cell, str)]).lower()):
        return []
    return [index for index, cell in enumerate(cells) if _MENTION.search(words(cell))]


def names_material(heading: str) -> bool:
    return _MATERIAL.search(words(heading)) is not None


def is_aside(heading: str) -> bool:
    """Concrete, too, may break through its mortar, or have a remark about grout."""
    return _BESIDE_THE_POINT.search(words(heading)) is not None


def is_grout(cell: Cell, of_material: bool) -> bool:
    """As against "Slab at grout pipe", which says only where the concrete went."""
    said = words(cell)
    return bool(_ALONE.fullmatch(said) or (of_material and re.search(_NAME, said) and not _CONCRETE.search(said)))


def after_titles(before: Grout, lines: list[str]) -> Grout:
    """`lines` are the `words` of titles."""
    titles = [line for line in lines if _ALONE.fullmatch(line) or _TITLE.search(line)]
    if titles:
        is_whole = any(_ALONE.fullmatch(line) or _WHOLE_TITLE.fullmatch(line) for line in titles)
        return "sure" if is_whole and not any(map(_CONCRETE.search, lines)) else "maybe"
    return "maybe" if before and any(re.search(rf"{_CONCRETE.pattern}|grade|\bc \d", x) for x in lines) else before
