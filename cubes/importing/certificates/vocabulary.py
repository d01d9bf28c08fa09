"""What a phrase on a certificate is: a figure, a mark, a label, or a row that was not understood."""

import re
from collections.abc import Sequence
from functools import lru_cache

from cubes.importing.certificates.page import Line, joined
from cubes.importing.fields import Field
from cubes.importing.headings import Rank, meaning, words
from cubes.importing.titles import is_date as is_written_date
from qcsite.core.reading.cells import fold

RESULTS = (Field.STRENGTH, Field.LOAD, Field.RESULT)
NAMES = (Field.MARK, Field.SAMPLE)

_FIGURE = re.compile(r"[<>*#]? ?\d[\d.,]*( ?(mpa|kn|n/mm2|kg|g|mm|kg/m3))? ?([*#^†]+|\(.{1,12}\))?")
_DECIMAL = re.compile(r"(?<![\w.,/:-])\d{1,4}[.,]\d{1,3}(?![\d/:-]|[.,]\d)")
_STRENGTH = re.compile(r"\d[.,]\d ?(mpa|n/mm2|kn)(?! ?(/|per))")
_MARK = re.compile(r"(?<!\S)(?=\S*\d)(?=\S*[a-z])[a-z\d]+([/-][a-z\d]+)+(?!\S)|\b[a-z]{0,3}\d+[a-f]\b|\b[a-z]+\d{3,}\b")
_UNIT = re.compile(r"[(\[]? ?(mpa|n ?/ ?mm ?2?|kn|kg|g|mm ?[23]?|kg ?/ ?m ?3?|days?|天|日|°c|%|-) ?[)\]]?")
_SUMMARY = re.compile(
    r"\b(mean|average|avg|total|std|standard dev|range|difference|minimum|maximum)|平均|[合總总][計计]|差"
)
_COLON = re.compile(r"(?<!\d)(?<!hh):|:(?!\d|mm)")


@lru_cache(maxsize=8192)
def field_of(label: str, least: int = Rank.LIKELY) -> Field | None:
    known = meaning(words(label)) if len(label) < 90 else None
    return known.field if known and known.rank >= least else None


def rank_of(label: str) -> int:
    known = meaning(words(label))
    return known.rank if known else Rank.POSSIBLE


@lru_cache(maxsize=8192)
def is_figure(text: str) -> bool:
    return _FIGURE.fullmatch(fold(text)) is not None


@lru_cache(maxsize=8192)
def is_date(text: str) -> bool:
    return len(text) < 32 and has_digit(text) and is_written_date(text)


def has_digit(text: str) -> bool:
    return any(map(str.isdigit, text))


def is_unit(text: str) -> bool:
    return _UNIT.fullmatch(fold(text)) is not None


def is_summary(text: str) -> bool:
    return _SUMMARY.search(fold(text)) is not None


@lru_cache(maxsize=8192)
def is_label(text: str) -> bool:
    """A heading beyond doubt, as against a value such as "A" or "28 days" that could also be one."""
    bare = re.sub(r"mm?[23]|28|\b7\b", "", fold(text))
    return not has_digit(bare) and (field_of(text, Rank.NAMED) is not None or field_of(text) is Field.GRADE)


def split_at_colons(text: str) -> list[str]:
    """The colon of 14:30 is none."""
    return _COLON.split(text.replace("：", ":"))


def has_colon(text: str) -> bool:
    return len(split_at_colons(text)) > 1


def looks_like_results(line: Line) -> bool:
    text = fold(line.text)
    decimals = len(_DECIMAL.findall(text))
    figures = [phrase.text for phrase in line.phrases if is_figure(phrase.text)]
    marked = any(not is_date(found[0]) for found in _MARK.finditer(text))
    if is_summary(line.phrases[0].text) and not marked:
        return False
    if len(re.findall(r"[a-z]{3,}|[\u3400-\u9fff]{2}", text)) > decimals + len(figures) + 1:
        # A sentence, which may cite clauses or give the temperature of the tank.
        return marked and (_STRENGTH.search(text) is not None or any(map(_DECIMAL.search, figures)))
    return decimals > 1 or len(figures) > 2 or (marked and bool(decimals or figures))


def unwrapped(parts: Sequence[str], field: Field | None) -> str:
    """A cell from its lines. A mark or a date may have been broken anywhere, and words only at a space."""
    if len(parts) < 2:
        return "".join(parts)
    tight = "".join(parts)
    if field in (*NAMES, Field.REPORT, Field.TICKET) or (field in (Field.CAST, Field.TESTED) and is_date(tight)):
        return tight
    text = parts[0]
    for part in parts[1:]:
        broken = re.search(r"\S[-/]$|\d\.$", text) or re.match(r"[-/]\S|\.\d", part)
        text = text + part if broken else joined([text, part])
    return text
