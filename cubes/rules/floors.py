"""Floors by any of their names: "level 12", "L12", "12/F" and "十二樓" are one floor, and 2/F is not 12/F."""

import re
import unicodedata
from collections.abc import Iterator
from functools import lru_cache
from typing import NamedTuple

_DIGITS = {digit: value for value, digit in enumerate("零一二三四五六七八九")} | {"〇": 0, "兩": 2}
_TENS = {"十": 10, "廿": 20, "卅": 30, "百": 100}
_HAN_DIGIT = f"[{''.join(_DIGITS | _TENS)}]"
_HAN_NUMBER = rf"(?:(?<![0-9])[0-9]{{1,3}}|(?<!{_HAN_DIGIT}){_HAN_DIGIT}{{1,5}})"
_HAN_FLOOR = "字?[樓楼層层]"
_NUMBER = "([0-9]{1,3})"
_SLASH_F = r"\s?/\s?fl?"
_FLOOR = r"(?:floor|flr|storey|level)"
_START, _END = r"(?<![a-z0-9])(?<![0-9]\.)", r"(?![a-z0-9]|\.[0-9])"


def _latin(pattern: str) -> str:
    return f"{_START}(?:{pattern}){_END}"


# Each usual name, with its spellings. The first to claim some words keeps them, so "basement level 2" is not 2/F.
_SPELLINGS = [
    (name, re.compile(pattern, re.IGNORECASE))
    for name, pattern in (
        ("B{}", _latin(rf"basement\s*(?:{_FLOOR}\s*)?b?{_NUMBER}(?:{_SLASH_F})?")),
        ("B{}", _latin(rf"{_NUMBER}(?:st|nd|rd|th)\s+basement")),
        ("B{}", _latin(rf"(?:{_FLOOR}\s*)?b([0-9])(?:{_SLASH_F}|f|{_HAN_FLOOR})?")),
        ("B{}", rf"(?:地庫|地库|負|负)第?({_HAN_NUMBER})(?:{_HAN_FLOOR})?"),
        ("B{}", rf"地下({_HAN_NUMBER}){_HAN_FLOOR}"),
        ("B/F", _latin(rf"b{_SLASH_F}|basement") + "|地庫|地库"),
        ("LG{}", _latin(rf"(?:lg|lower\s+ground\s*(?:{_FLOOR}\s*)?)([0-9])(?:{_SLASH_F}|f)?")),
        ("UG{}", _latin(rf"(?:ug|upper\s+ground\s*(?:{_FLOOR}\s*)?)([0-9])(?:{_SLASH_F}|f)?")),
        ("LG/F", _latin(rf"lg(?:{_SLASH_F}|f)?|lower\s+ground(?:\s+{_FLOOR})?") + "|低層地下"),
        ("UG/F", _latin(rf"ug(?:{_SLASH_F}|f)?|upper\s+ground(?:\s+{_FLOOR})?") + "|高層地下"),
        ("G/F", _latin(rf"g(?:{_SLASH_F}|f|{_HAN_FLOOR})|(?:ground|grd\.?)\s*{_FLOOR}|{_FLOOR}\s+g")),
        ("G/F", "地下(?![室水連连])|地面[層层]"),
        ("M/F", _latin(rf"m(?:{_SLASH_F}|f)|mezzanine(?:\s+{_FLOOR})?") + "|閣樓|阁楼|夾層|夹层"),
        ("UR/F", _latin(rf"ur(?:{_SLASH_F}|f)|upper\s+roof(?:\s+{_FLOOR})?") + "|上層天台|高層天台"),
        ("R/F", _latin(rf"r(?:{_SLASH_F}|f)|(?:main\s+)?roof(?:\s+{_FLOOR})?") + "|天台|屋頂|屋顶"),
        ("P{}", _latin(rf"p([0-9]){_SLASH_F}|podium\s*(?:{_FLOOR}\s*)?([0-9])")),
        ("{}/F", _latin(rf"{_NUMBER}(?:{_SLASH_F}|f|(?:st|nd|rd|th)\s*(?:{_FLOOR}|fl|/f))")),
        ("{}/F", _latin(rf"(?:{_FLOOR}|lvl?|fl)[\s.-]*(?:l|no\.?\s*)?{_NUMBER}(?:{_SLASH_F})?|l[/-]?{_NUMBER}")),
        ("{}/F", _latin(rf"{_NUMBER}\s*(?:floor|flr)")),
        ("{}/F", r"[樓楼][層层]\s?([0-9]{1,3})(?![0-9])"),
        ("{}/F", rf"第?({_HAN_NUMBER})\s?{_HAN_FLOOR}(?![梯板])|第?({_HAN_NUMBER})[樓楼](?=[梯板])"),
    )
]
# After one of these, B1, L2 or 3F is the mark of something else.
_MARKED = re.compile(r"\b(?:bay|beam|block|cap|flat|grid|lift|lintel|pile|tower|zone)\s*$", re.IGNORECASE)
_LIKE_A_MARK = re.compile(r"[bl][0-9]+|[0-9]+(?:f|\s*floor)", re.IGNORECASE)
_BARE = {"G": "G/F", "GROUND": "G/F", "M": "M/F", "R": "R/F", "UR": "UR/F", "B": "B/F"}


class Mention(NamedTuple):
    start: int
    end: int
    floor: str  # Its usual name.


@lru_cache(maxsize=20_000)  # A search reads every pour's location.
def mentions(text: str) -> tuple[Mention, ...]:
    """The floors that some words name, in the order written."""
    found: list[Mention] = []
    for new in _candidates(narrow(text)):
        if all(new.end <= old.start or old.end <= new.start for old in found):
            found.append(new)
    return tuple(sorted(found))


def floors_in(text: str) -> set[str]:
    return {mention.floor for mention in mentions(text)}


def usual_name(name: str) -> str:
    """One spelling for a floor's name. A name of the site's own, such as "Transfer plate", is only tidied."""
    name = " ".join(narrow(name).split())
    if name.isascii() and name.isdigit():
        return f"{int(name)}/F"
    found = mentions(name)
    if found and (found[0].start, found[0].end) == (0, len(name)):
        return found[0].floor
    return _BARE.get(name.upper(), name)


def floor_key(name: str) -> str:
    """Alike for every spelling of one floor."""
    return usual_name(name).upper()


def without_floors(text: str) -> str:
    for start, end, _floor in reversed(mentions(text)):
        text = f"{text[:start]} {text[end:]}"
    return text


def with_floor(text: str, old: str, new: str) -> str:
    """The same words about another floor."""
    spans = [(mention.start, mention.end) for mention in mentions(text) if mention.floor == usual_name(old)]
    spans = spans or [found.span() for found in whole_words(old).finditer(narrow(text))]
    for start, end in reversed(spans):
        text = text[:start] + new + text[end:]
    return text


def whole_words(words: str) -> re.Pattern[str]:
    return re.compile(standing_alone(words), re.IGNORECASE)


def standing_alone(words: str) -> str:
    """A pattern for words that are no part of longer ones, which SQLite and PostgreSQL can both read."""
    words = narrow(words).strip()
    before, after = (char.isascii() and char.isalnum() for char in (words[:1], words[-1:]))
    return "(?<![a-z0-9])" * before + r"\s*".join(map(re.escape, words.split())) + "(?![a-z0-9])" * after


def narrow(text: str) -> str:
    """Full-width letters and digits as ordinary ones, each in its own place."""
    if text.isascii():
        return text
    return "".join(plain if len(plain := unicodedata.normalize("NFKC", char)) == 1 else char for char in text)


def _candidates(text: str) -> Iterator[Mention]:
    for name, pattern in _SPELLINGS:
        for found in pattern.finditer(text):
            if _LIKE_A_MARK.fullmatch(found[0]) and _MARKED.search(text, 0, found.start()):
                continue
            number = next(filter(None, found.groups()), None)
            yield Mention(*found.span(), name.format(_number(number)) if number else name)


def _number(text: str) -> int:
    if text.isascii():
        return int(text)
    total = digits = 0
    for char in text:
        if char in _TENS:
            total, digits = total + (digits or 1) * _TENS[char], 0
        else:
            digits = digits * 10 + _DIGITS[char]
    return total + digits
