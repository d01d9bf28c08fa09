import os
import re
import shutil
import subprocess
import sys

import polib
import pytest
from django.urls import reverse

from tests.processes import ROOT

CATALOGUE = "qcsite/locale/zh_Hant/LC_MESSAGES/django"
DATE = "%(day)02d %(name)s %(year)d"  # Chinese numbers its months.


def translations(catalogue):
    return {entry.msgid: entry.msgstr or entry.msgstr_plural[0] for entry in catalogue.translated_entries()}


def test_every_message_in_the_source_is_translated(tmp_path):
    if not shutil.which("xgettext"):
        (pytest.fail if os.environ.get("CI") else pytest.skip)("No gettext, so the source's messages cannot be listed.")
    for folder in ("qcsite", "cubes", "maturity", "templates"):
        shutil.copytree(ROOT / folder, tmp_path / folder, ignore=shutil.ignore_patterns("__pycache__", "*.po"))
    command = [sys.executable, "-m", "django", "makemessages", "-l", "zh_Hant", "--settings=qcsite.settings"]
    subprocess.run(command, cwd=tmp_path, check=True)
    wanted = {entry.msgid for entry in polib.pofile(tmp_path / f"{CATALOGUE}.po")}
    assert wanted == set(translations(polib.pofile(ROOT / f"{CATALOGUE}.po")))


def test_the_compiled_catalogue_is_current_and_keeps_every_placeholder():
    written = translations(polib.pofile(ROOT / f"{CATALOGUE}.po"))
    assert translations(polib.mofile(str(ROOT / f"{CATALOGUE}.mo"))) == written
    placeholder = re.compile(r"%\(\w+\)[\d.]*[a-z]|%%|</?\w+[^>]*>")
    assert [text for text in written if {*placeholder.findall(text)} != {*placeholder.findall(written[text])}] == [DATE]


def test_each_person_reads_the_same_verdict_in_their_own_language(site):
    pour = site.results(30)[0].pour
    chinese = site.client(site.viewer)
    chinese.post(reverse("language"), {"language": "zh-hant"})
    page = site.client(site.viewer).get(site.url("pour", pour)).text  # On another device, too.
    assert all(word in page for word in ("不合格", "立方塊", "拆模", "2025年1月6日", "表 10.2"))
    assert "Result of" not in page
    assert "Result of S1 is 30.0, under 38" in site.client(site.qa).get(site.url("pour", pour)).text
