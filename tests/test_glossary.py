"""The Chinese catalogue uses one word for each thing, and it is the glossary's."""

import re

import polib
import pytest

from tests.processes import ROOT

GLOSSARY = (ROOT / "docs/glossary.md").read_text(encoding="utf-8")
CATALOGUE = ROOT / "qcsite/locale/zh_Hant/LC_MESSAGES/django.po"

# English uses these in other senses too, or Chinese shortens them in a compound. RIVALS still holds them.
LOOSE = {"block", "floor", "zone", "register", "stop", "strike", "formwork", "apparatus", "submission", "maturity"}
COMPOUNDS = {"sample": "取樣", "case": "結案"}
RIVALS = {
    "澆築": "澆灌 澆注",
    "立方塊": "試塊 立方體",
    "配方": "配合比",
    "坍落度": "塌落度 坍度",
    "實驗室": "化驗所 化驗室 試驗所",
    "證書": "證明書",
    "混凝土車": "攪拌車 貨車",
    "芯樣": "鑽芯 岩芯",
    "回彈儀": "回彈錘",
    "個案": "案件",
    "模板": "板模",
    "支柱": "頂撐",
    "校準": "校正 標定",
    "探頭": "探針",
    "記錄儀": "記錄器",
    "感應器": "傳感器 感測器",
    "呈交": "提交 遞交",
    "分區": "區域",
}


def words():
    rows = [line.strip("|").split("|") for line in GLOSSARY.partition("## Words")[2].splitlines() if line[:2] == "| "]
    for english, _meaning, chinese in rows[1:]:
        yield from zip(english.strip().lower().split(", "), chinese.strip().split("、"), strict=True)
    yield from {"rse": "註冊結構工程師", "qa manager": "品質保證經理", "pfa": "煤灰", "ggbs": "礦渣粉"}.items()


@pytest.fixture(scope="module")
def translations():
    """By the English words alone, without placeholders, tags, flags or quoted headings."""
    entries = polib.pofile(CATALOGUE).translated_entries()
    other = re.compile(r"%\(\w+\)|<[^>]+>|--[\w-]+|“[^”]*”")
    return [(other.sub(" ", entry.msgid), entry.msgstr or entry.msgstr_plural[0]) for entry in entries]


def test_a_glossary_word_is_translated_as_the_glossary_says(translations):
    wrong = [
        (word, english, chinese)
        for term, word in words()
        if term not in LOOSE
        for english, chinese in translations
        if re.search(rf"\b{term}(e?s)?\b", english, re.IGNORECASE)
        and word not in chinese
        and COMPOUNDS.get(term, word) not in chinese
    ]
    assert wrong == []


def test_no_thing_has_a_second_word(translations):
    assert [word for word in RIVALS if word not in GLOSSARY] == []
    rivals = [(rival, word) for word, others in RIVALS.items() for rival in others.split()]
    assert [(word, text) for _, text in translations for rival, word in rivals if rival in text] == []
