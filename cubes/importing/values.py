"""Reads one cell of a register. Each reader raises Unreadable, saying why."""

import re
from datetime import date, time
from decimal import Decimal
from typing import NamedTuple

from cubes.importing.headings import words
from cubes.rules import strength
from cubes.rules.limits import CUBE_SIZES
from cubes.rules.self_check import SIDE_TOLERANCE
from qcsite.core.figures import rounded
from qcsite.core.reading.cells import Mark, Unreadable, fold, is_missing, quantity, text
from qcsite.core.reading.sheets import Cell
from qcsite.core.refusal import Refusal
from qcsite.core.words import gettext as _

USUAL_AGES = (1, 3, 7, 14, 28, 56, 90)
_OLDEST = 3650
_LIGHTEST, _HEAVIEST = 1_000, 12_000  # Grams.
_LARGEST_POUR = 99_999
_MARKS: tuple[Mark, ...] = (".", ",")
_HIGHEST_LOAD = strength.HIGHEST * max(CUBE_SIZES) ** 2 / 1000

_AWAITED = re.compile(
    r"[-–—_/.?*x ]*|(results? )?(pending|await\w*|waiting|outstanding|tb[acd]|t\.b\.[acd]\.?|not (yet|due|tested)|"
    r"to (be|follow|come)|due|curing|in progress|n\.?t\.?$|nil$).*|[待未等].*|#(div/0!|n/a)"
)
_LOST = re.compile(
    r"(cube )?(lost|missing|damaged|broken|void(ed)?|cancell?ed|no (cube|result|sample)|invalid)\D*|[遺遗丟丢損损作]\D+"
)
_ANNOTATED = re.compile(
    r"[*#^]* ?(\d+(?:[.,]\d+)?) ?(?:mpa|n/mm2)? ?([*#^!†]+|\(\D*\)|\[\D*\]|f|fail(?:ed)?|low|ok|pass|不?合格)?"
)
_TWO_FIGURES = re.compile(r"(\d{1,3}(?:\.\d+)?)(?: ?[/;&、] ?|,? )(\d{1,3}(?:\.\d+)?)(?: ?(?:mpa|n/mm2))?")
_SIDE = re.compile(r"\d+(?:[.,]\d+)?(?:e\+\d\d)?")
_FOREIGN_UNITS = {"kgf": "kgf/cm²", "psi": "psi", "ksi": "ksi", "lb": "lbf", "lbs": "lbf", "lbf": "lbf"}
_FOREIGN_UNITS |= dict.fromkeys(("ton", "tons", "tonne", "tonnes", "tf"), "tonnes")
_CYLINDER = re.compile(r"\bcyl(inders?|indrical)?\b|圓柱|[øφ⌀∅]")
_CORE = re.compile(r"^cores?$|\bcore (strength|test|sample|no)|[鑽钻]芯|芯樣")
_EXTRA = re.compile(
    r"strik|strip|mou?ld|formwork|(site|air|field) cur|stress|transfer|calib|matur|valid|early|extra|\b[37] d|"
    r"trial|temp\w* match|\b(tmc|spare|reserve|information|info)\b|^(site|air)$|備用|後備|參考|試配|"
    r"拆模|同[條条]件|早期|預應力"
)
_UNTESTED = re.compile(
    r"\b(lost|missing|damaged|broken|void(ed)?|not tested|untested)\b|[遺遗丟丢]失|[損损][壞坏毀]|作[廢废]"
)
_CANCELLED = re.compile(r"\b(cancell?ed|void(ed)?|deleted|superseded|invalid|rejected)\b|作[廢废]|取消|[無无]效")
_NUMBER = re.compile(r"[<>~*≤≥=' ]*-?[.,]?\d[\d.,]*(?![\d.,]*[/:年-]\d+[/:月-])(?![\d.,]*\W+\w+\W+\w+\W+\w+\W+\w).*")
_DITTO = {'"', "''", "”", "“", "〃", "do", "do.", "-do-", "- do -", "ditto", "as above", "same", "同上", "↑"}


class Figure(NamedTuple):
    """A strength in MPa or a load in kN. With no value, it is awaited."""

    value: Decimal | None
    is_load: bool = False
    noted: bool = False  # The cell holds words as well, or words alone.


def is_ditto(cell: Cell) -> bool:
    return fold(cell) in _DITTO


def is_blank(cell: Cell) -> bool:
    return is_missing(cell) or is_ditto(cell)


def looks_like_a_figure(cell: Cell) -> bool:
    """It starts as a figure does, whether or not it can be read as one."""
    if not isinstance(cell, str):
        return isinstance(cell, float | int)
    return cell.replace(".", "", 1).isdigit() or (cell != "" and _NUMBER.fullmatch(fold(cell)) is not None)


def is_awaited(cell: Cell) -> bool:
    return _AWAITED.fullmatch(fold(cell)) is not None


def foreign(heading: str) -> str | None:
    """Why figures under these `words` can never be judged as cubes in MPa, if so."""
    if _CYLINDER.search(heading):
        return _("These are cylinders. Clause 10.3.4.2 judges pairs of cubes, and no conversion is made.")
    if _CORE.search(heading):
        return _("These are cores, which are judged by clause 10.3.4.3 and not as pairs of cubes.")
    tokens = heading.split()
    unit = next((_FOREIGN_UNITS[token] for token in tokens if token in _FOREIGN_UNITS), None)
    if unit and "mpa" not in tokens:
        return _("These figures are in %(unit)s. Give strengths in MPa, or loads in kN.") % {"unit": unit}
    return None


def three_specimens() -> str:
    return _("This is a set of three specimens or more. Clause 10.3.4.2 judges a pair of cubes, and no other set.")


def read_figure(cell: Cell, is_load: bool = False) -> Figure:
    """A zero is passed on unchecked: it may be a formula's answer to a blank."""
    if isinstance(cell, date | time):
        raise Unreadable(_("This is a date or a time, where a strength should be."))
    written = fold(cell)
    annotated = _ANNOTATED.fullmatch(written)
    if not annotated:
        if is_missing(cell) or is_awaited(cell):
            return Figure(None)
        if _LOST.fullmatch(written):
            return Figure(None, noted=True)
        if why := foreign(words(cell)):
            raise Unreadable(why)
    is_load = is_load or "kn" in written
    # 1,234 is too much for a strength and too little for a load, which settles its comma.
    mark: Mark = "," if not is_load and "," in written and "." not in written else "."
    value, unit = quantity(annotated[1] if annotated else cell, mark)
    if unit not in ("", "kn") and words(unit) != "mpa":
        raise Unreadable(_("This is not a strength in MPa or a load in kN."))
    if is_load and "mpa" not in written and "n/mm" not in written:
        if not 0 <= value <= _HIGHEST_LOAD:
            raise Unreadable(_("No cube could have this load in kN."))
        return Figure(value, is_load=True)
    return Figure(value and checked(value), noted=bool(annotated and (annotated[2] or written[0] in "*#^")))


def halves(cell: Cell) -> tuple[Cell, Cell]:
    """The two strengths of a cell such as "55.5 / 56.5". Anything else is all in the first."""
    found = _TWO_FIGURES.fullmatch(fold(cell))
    return (found[1], found[2]) if found else (cell, "")


def checked(value: Decimal) -> Decimal:
    try:
        return strength.checked(value)
    except Refusal as refusal:
        raise Unreadable(refusal.message) from refusal


def read_sides(cell: Cell) -> tuple[Decimal, ...]:
    """Every length in a cell such as "100.1 x 99.8 x 100.0", in mm."""
    scale = 10 if "cm" in fold(cell) else 1
    return tuple(Decimal(side.replace(",", ".")) * scale for side in _SIDE.findall(fold(cell).replace("mm3", "")))


def read_size(cell: Cell) -> int | None:
    if is_missing(cell):
        return None
    sides = read_sides(cell)
    slender = len(sides) == 2 and abs(sides[1] - 2 * sides[0]) <= 2 * SIDE_TOLERANCE
    if why := foreign("cylinder" if slender or "dia" in fold(cell) else words(cell)):
        raise Unreadable(why)
    for size in CUBE_SIZES:
        if sides and all(abs(side - size) <= SIDE_TOLERANCE for side in sides):
            return size
    raise Unreadable(_("A cube is 100 mm or 150 mm."))


def read_age(cell: Cell, in_hours: bool = False) -> int | None:
    """In whole days."""
    if is_missing(cell):
        return None
    found = re.fullmatch(
        r"(?:d|day)? ?(\d{1,4}(?:[.,]\d+)?)[ -]?(d|days?|天|日|h|hrs?|hours?|小[時时])?[.*]?", fold(cell)
    )
    if not found:
        raise Unreadable(_("This is not an age in days."))
    in_hours = found[2][0] in "h小" if found[2] else in_hours
    days = float(found[1].replace(",", ".")) / (24 if in_hours else 1)
    if days > _OLDEST:
        raise Unreadable(_("This is not an age in days."))
    return int(days)


def says_untested(remark: Cell) -> bool:
    return _UNTESTED.search(fold(remark)) is not None


def is_cancelled(remark: Cell) -> bool:
    return _CANCELLED.search(fold(remark)) is not None


def read_purpose(cell: Cell) -> bool | None:
    """True for a compliance cube, False for an extra one, None if the cell does not say."""
    purpose = words(cell)
    if why := foreign(purpose):
        raise Unreadable(why)
    if _EXTRA.search(purpose):
        return False
    return True if re.search(r"^compliance|^acceptance|^28 d|驗收|合規", purpose) else None


def read_slump(cell: Cell) -> int | None:
    """Slump decides no verdict, so "collapse" or "125/130" is left out rather than refused."""
    found = re.fullmatch(r"(\d{1,3})(?:\.0+)? ?(?:mm)?", fold(cell))
    return int(found[1]) if found else None


def read_mass(cell: Cell) -> Decimal | None:
    """In grams. It decides no verdict, so what is no cube's mass in g or kg is left out rather than refused."""
    for mark in _MARKS:
        mass, unit = _amount(cell, mark)
        grams = mass * 1000 if mass < _LIGHTEST else mass
        if unit in ("", "g", "kg") and _LIGHTEST <= grams <= _HEAVIEST:
            return rounded(grams, 1)
    return None


def read_volume(cell: Cell) -> Decimal | None:
    volume, unit = _amount(cell, "." if re.search(r",\d{3}", text(cell)) or "," not in text(cell) else ",")
    return rounded(volume, 2) if words(unit) in ("", "cum") and Decimal("0.01") <= volume <= _LARGEST_POUR else None


def _amount(cell: Cell, mark: Mark) -> tuple[Decimal, str]:
    try:
        return quantity(cell, mark)
    except Unreadable:
        return Decimal(0), ""


def read_words(cell: Cell) -> str:
    written = text(cell)
    return "" if written in ("n/a", "N/A") or not written.strip("-–—/ ") else written
