"""What a page says of itself: its number, its laboratory, and whether it amends another report."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from cubes.importing.certificates.page import Line
from cubes.importing.certificates.vocabulary import split_at_colons
from qcsite.core.reading.cells import text as tidy

_PAGE = re.compile(
    r"\b(?:page|sheet|p\.) ?(?:no\.?)? ?:? ?(\d{1,3}) ?(?:of|/) ?(\d{1,3})\b"
    r"|第 ?(\d{1,3}) ?[頁页]\W{0,3}共 ?(\d{1,3})|[頁页][數数碼码次]? ?:? ?(\d{1,3}) ?(?:of|/) ?(\d{1,3})"
    r"|第 ?(\d{1,3}) ?/ ?(\d{1,3}) ?[頁页]",
    re.I,
)
_PAGE_REVERSED = re.compile(r"共 ?(\d{1,3}) ?[頁页]\W{0,3}第 ?(\d{1,3})")
_LABORATORY = re.compile(r"\blab(orator(y|ies)|s)?\b|\btesting\b|[實实試试化][驗验][室所]|[檢检][測测]|測試中心", re.I)
_FIRM = re.compile(r"\b(ltd|limited|centre|laborator(y|ies)|services|company|co)\b|公司|[室所]$|中心", re.I)
_ACCREDITATION = re.compile(
    r"(?:HOKLAS|accreditation|[認认]可)\W{0,3}"
    r"(?:(?:reg(?:istration)?|lab(?:oratory)?|no|number|[註注][冊册]|[編编]?[號号][碼码]?)\W{0,3})*"
    r"(?:HOKLAS ?)?(\d{1,4}[A-Z]?)\b",
    re.I,
)
_NUMBER = r"(?=\S{3})((?:[A-Z][\w/.()-]*)?\d[\w/.()-]*)"
_SUPERSEDES = re.compile(
    r"(?:super[sc]edes?|replaces|in place of|amendment (?:to|of))\b"
    rf"(?! a(?:ny|ll)\b)[A-Za-z .:#]{{1,50}}?(?<![A-Za-z]){_NUMBER}",
    re.I | re.A,
)
_SUPERSEDES_CHINESE = re.compile(rf"(?:取代|代替|替代)[\u3400-\u9fff :]*{_NUMBER}", re.I | re.A)
_AMENDED = re.compile(
    r"^\W*(amended|revised|corrected|re-?issued?)\W*$"
    r"|(?<!not be )\b(amended|revised|corrected|replacement|re-?issued) (test )?(report|certificate)"
    r"|\b(report|certificate)\W+(amended|revised|amendment)\b|^amendment (no\.? ?)?[1-9]"
    r"|(修[訂订正改]|更正)(版|本|[報报]告|[證证])",
    re.I,
)
_NOT_FINAL = re.compile(
    r"^\W*(draft|preliminary|provisional|cancell?ed|void|superseded|withdrawn|草稿|作[廢废])"
    r"( (test )?(report|certificate|copy|results?))?\W*$",
    re.I,
)


class Statements(NamedTuple):
    page: int | None = None  # Of its report.
    pages: int | None = None
    laboratory: str = ""
    accreditation: str = ""
    amended: bool = False
    supersedes: str = ""
    not_final: str = ""  # The word that says so.


def statements_in(lines: Sequence[Line], stamps: str) -> Statements:
    texts = [tidy(line.text) for line in lines]
    whole = "\n".join(texts)
    page = pages = None
    if found := _PAGE_REVERSED.search(whole):
        pages, page = int(found[1]), int(found[2])
    elif found := _PAGE.search(whole):
        page, pages = (int(number) for number in found.groups() if number)
    replaced = _SUPERSEDES.search(" ".join(texts)) or _SUPERSEDES_CHINESE.search(whole)
    accredited = _ACCREDITATION.search(whole)
    phrases = [tidy(stamps), *(tidy(phrase.text) for line in lines for phrase in line.phrases)]
    return Statements(
        page,
        pages,
        _letterhead(lines),
        accredited[1] if accredited else "",
        bool(replaced) or any(map(_AMENDED.search, phrases)),
        replaced[1].rstrip(".") if replaced else "",
        next((phrase for phrase in phrases if _NOT_FINAL.match(phrase)), ""),
    )


def without_page_number(text: str) -> str:
    return _PAGE.sub("", _PAGE_REVERSED.sub("", text)).strip(" 頁页")


def _letterhead(lines: Sequence[Line]) -> str:
    for phrase in (phrase for line in lines[:4] for phrase in line.phrases[:1]):
        name = re.split(r" [-–—|] ", split_at_colons(phrase.text)[0])[0].strip()
        if _LABORATORY.search(name) and _FIRM.search(name) and 4 < len(name) < 100 and name.lower() != "laboratory":
            return name
    return ""
