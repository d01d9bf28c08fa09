"""What words say of how a cube was cured. Policy: only the standard method counts."""

import re
from typing import Literal

from cubes.importing.headings import words
from qcsite.core.reading.cells import is_missing
from qcsite.core.reading.sheets import Cell

Curing = Literal["", "standard", "other", "unknown"]

_STANDARD_CELSIUS = range(17, 34)  # About 20 in Europe and the mainland, and 27 in Hong Kong.
_SURELY_OTHER = re.compile(
    r"\b(tmc|t m c|match|steam|accel|autoclav|boil|(hot|warm) water|(non|not) ?(standard|std))"
    r"|同[條条]件|同養|蒸|加速|快速|匹配|跟[蹤踪]|[溫温]度?配|非標"
)
_ELSEWHERE = re.compile(
    r"\b((on ?)?site|field|air|(in ?)?situ|ambient|heat(ed)?|oven|dry|structure|outdoors?)\b"
    r"|[現现][場场]|工地|地[盤盘]|空[氣气]|自然|露天"
)
_STANDARD = re.compile(
    r"\b(standard|std|normal|water|tank|bath|lab|laboratory|moist|mist|fog|wet|immersed|cs 1|bs|en 12390)\b"
    r"|標[準准養]|水|[試實实]驗室|常規|正常"
)
# Names that can mean nothing else, wherever they stand.
_NAME = (
    r"(?:\bt ?m ?c\b|\b(?:temp\w* )?match(?:ed|ing)? cur(?:ed|ing|e)\b|\btemp\w* match\w*|\baccelerated cur\w+"
    r"|\b(?:(?:on )?site|field|air|steam|heat|in ?situ|(?:hot|warm) water|non standard) cur(?:ed|ing|e)\b"
    r"|\bcured (?:(?:on|at|in|by|with|beside) )(?:the )?(?:site|air|steam|situ|structure)\b"
    r"|同[條条]件(?:養護)?|同養|蒸養|(?:蒸[汽氣气]|加速|[現现][場场]|工地|地[盤盘]|自然|空[氣气]|[溫温]度?匹配)養護)"
)
_NAMED = re.compile(_NAME)
_FILLER = r"concrete|cubes?|samples?|specimens?|set|only|tests?|results?|register|records?|compressive|strengths?|days?"
_ALONE = re.compile(rf"(?:(?:{_NAME}|{_FILLER}|\d+|試[件塊驗]|立方體?|抗壓|強度|記錄|結果|報告|天) ?)+")
# Most cells have none of these, and `words` is too slow to spend on every mark.
_HINT = re.compile(r"t\.?m\.?c|cur|match|stri[kp]|formwork|stress|[養养]|同[條条]|拆模")
_HOW_OR_WHY = re.compile(r"\bcured (under|with|in|on|at|by|beside|alongside|next|near)\b|\bfor (\w+ )?stri(k|pp)ing\b")
_FOR_THE_SITE = re.compile(
    r"(for )?(striking|stripping|formwork (striking|removal)|(pre)?stressing|prestress transfer)( cubes?| only)*"
    r"|拆模(試[件塊]|用)"
)
_YES, _NO = re.compile(r"y|yes|true|1|x|是|[✓✔√]"), re.compile(r"n|no|false|0|否")


def stated(cell: Cell, heading: str = "") -> Curing:
    """Of a cell that is there to say how the cube was cured. `heading` is its column's `words`."""
    if is_missing(cell):
        return ""
    said = words(cell) or str(cell).strip()
    if (yes := _YES.fullmatch(said.removesuffix(" 0"))) or _NO.fullmatch(said.removesuffix(" 0")):
        asked = "other" if _NAMED.search(heading) else "standard" if _STANDARD.search(heading) else ""
        return "unknown" if not asked else "other" if bool(yes) == (asked == "other") else "standard"
    if _SURELY_OTHER.search(said):
        return "other"
    celsius = re.search(r"(\d+)(?:\.\d+)? ?(?:(?:±|\+/?-) ?[\d.]+ ?)?(?:°|℃|deg|c\b)", str(cell).lower())
    if re.search(r"\b(temp|c\b)|[溫温]", heading):
        celsius = celsius or re.match(r"(\d+)", said)
    if celsius and int(celsius[1]) not in _STANDARD_CELSIUS:
        return "unknown"
    standard, elsewhere = _STANDARD.search(said), _ELSEWHERE.search(said)
    if bool(standard) != bool(elsewhere):
        return "standard" if standard else "other"
    # A period, or a tank's usual temperature, names no method.
    return "" if re.fullmatch(r"([\d +]|\b(d|days?|c|deg)\b|天)+", said) else "unknown"


def may_be_mentioned(written: str) -> bool:
    return _HINT.search(written.lower()) is not None


def is_for_the_site(cell: Cell) -> bool:
    """Cubes for striking or stressing are as a rule cured beside the structure."""
    return _FOR_THE_SITE.fullmatch(words(cell)) is not None


def mentioned(cell: Cell) -> Curing:
    """Of a remark or a title: "Site cured" is about these cubes, and "Site cured cubes also made" may not be."""
    if not (isinstance(cell, str) and may_be_mentioned(cell)):
        return ""
    if not _NAMED.search(words(cell)):
        return "unknown" if _HOW_OR_WHY.search(words(cell)) and stated(cell) != "standard" else ""
    return "other" if _ALONE.fullmatch(words(cell)) else "unknown"


def is_standard_title(cell: Cell) -> bool:
    return re.match(r"(standard|normal|water|lab\w*) (cur|cube)|compliance|標[準准]?養", words(cell)) is not None


def is_flag(cell: Cell) -> bool:
    said = words(cell) or str(cell).strip()
    return bool(_YES.fullmatch(said) or _NO.fullmatch(said))
