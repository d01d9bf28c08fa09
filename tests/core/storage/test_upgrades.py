"""A store made by release 0.1.0 is opened by this version, and by a later one that a copy of the source plays."""

import json
import os
import shutil
import sqlite3
import subprocess
import sys
from contextlib import closing

import polib
import pytest

from tests.core.storage.make_backup import BACKUPS
from tests.processes import PATIENCE, ROOT

STORE = BACKUPS / "0.1.0-signed.zip"
LOW = "Result of %(number)s is %(result)s, under %(limit)d (%(basis)s, Table 10.2)."

LOOK = """
import json, django
django.setup()
from django.utils import translation
from cubes.actions.amendments import approve
from cubes.actions.submissions import changes_since_issue
from cubes.models import Sample
from maturity.models.elements import Permit
from qcsite.core.models import AuditEntry, Notice, Project, User
from qcsite.core.words import say

project = Project.objects.get()
closed = project.cases.get(number=1)
with translation.override("zh-hant"):
    chinese = say(closed.closures.get().evidence["causes"][-1]["line"])
print(json.dumps({
    "failed": sorted(Sample.objects.filter(verdict="fail").values_list("number", flat=True)),
    "rejudged": [[e.label, e.before, e.after] for e in AuditEntry.objects.filter(action__startswith="Judged a sample")],
    "told": sorted(Notice.objects.filter(key__startswith="upgrade").values_list("user__username", flat=True)),
    "case": closed.status,
    "english": say(closed.closures.get().evidence["causes"][-1]["line"]),
    "chinese": chinese,
    "permit valid": Permit.objects.get().is_valid,
    "changed since issue": changes_since_issue(project.submissions.get()),
    "approval": approve(User.objects.get(username="qa-1"), project.amendments.get()).state,
}))
"""


def run(source, data, *arguments):
    env = os.environ | {"QCSITE_DATA_DIR": str(data), "DJANGO_SETTINGS_MODULE": "qcsite.settings", "PYTHONUTF8": "1"}
    command = [sys.executable, *map(str, arguments)]
    return subprocess.run(command, cwd=source, env=env, capture_output=True, encoding="utf-8", timeout=PATIENCE)


def done(*arguments):
    ran = run(*arguments)
    assert ran.returncode == 0, ran.stdout + ran.stderr
    return ran.stdout


def edit(path, old, new):
    text = path.read_text("utf-8")
    assert old in text
    path.write_text(text.replace(old, new, 1), "utf-8")


@pytest.fixture(scope="module")
def opened(tmp_path_factory):
    data = tmp_path_factory.mktemp("opened")
    done(ROOT, data, "manage.py", "restore", STORE)
    return data


@pytest.fixture
def data(opened, tmp_path):
    return shutil.copytree(opened, tmp_path / "data")


@pytest.fixture
def later(tmp_path):
    """With a margin of 8 for 7, and the sentence for a low result reworded."""
    source = tmp_path / "later"
    for folder in ("qcsite", "cubes", "maturity", "templates"):
        shutil.copytree(ROOT / folder, source / folder)
    shutil.copy(ROOT / "manage.py", source)
    edit(source / "cubes/rules/limits.py", "Criterion.C1: {100: 7,", "Criterion.C1: {100: 8,")
    edit(source / "cubes/verdicts/explanations.py", LOW, LOW.replace("Result of", "Sample"))
    compiled = source / "qcsite/locale/zh_Hant/LC_MESSAGES/django.mo"
    catalogue = polib.mofile(str(compiled))
    catalogue.remove(catalogue.find(LOW))
    catalogue.save(str(compiled))
    return source


def assert_what_was_signed_stands(seen):
    assert (seen["case"], seen["permit valid"], seen["approval"]) == ("closed", True, "approved")
    assert seen["english"].startswith("Result of S4 is 37.0, under 38")
    assert "表 10.2" in seen["chinese"]
    assert "Result" not in seen["chinese"]


def test_this_version_changes_nothing(data):
    seen = json.loads(done(ROOT, data, "-c", LOOK))
    assert_what_was_signed_stands(seen)
    assert (seen["failed"], seen["rejudged"], seen["told"], seen["changed since issue"]) == (["S12", "S4"], [], [], [])
    done(ROOT, data, "manage.py", "verify")


def test_a_changed_rule_is_applied_with_no_migration_and_is_told_once(later, data):
    for _ in range(2):
        done(later, data, "manage.py", "verify")
    seen = json.loads(done(later, data, "-c", LOOK))
    assert_what_was_signed_stands(seen)
    now_under_38 = ["S8", "S9", "S10", "S11"]  # C30, with a mean of 37.
    assert seen["rejudged"] == [[number, {"verdict": "pass"}, {"verdict": "fail"}] for number in now_under_38]
    assert seen["failed"] == sorted(["S4", "S12", *now_under_38])
    assert seen["told"] == ["qa-1", "second-qa-1"]


def test_new_fields_and_words_disturb_nothing_and_the_fields_are_verified(later, data):
    edit(later / "cubes/rules/limits.py", "Criterion.C1: {100: 8,", "Criterion.C1: {100: 7,")
    fields = '    mould = models.CharField(max_length=9, default="steel")\n    tank = models.IntegerField(null=True)\n'
    edit(later / "cubes/models/cubes.py", "    withdrawn = models", f"{fields}    withdrawn = models")
    done(later, data, "manage.py", "makemigrations", "cubes", "--name", "later")
    [migration] = later.glob("cubes/migrations/*_later.py")
    fill = "migrations.RunSQL(\"UPDATE cubes_cube SET tank = 2 WHERE mark LIKE '%A'\")"
    migration.write_text(f"{migration.read_text()}    operations.append({fill})\n")

    done(later, data, "manage.py", "verify")
    seen = json.loads(done(later, data, "-c", LOOK))
    assert_what_was_signed_stands(seen)
    assert (seen["rejudged"], seen["changed since issue"]) == ([], [])

    with closing(sqlite3.connect(data / "qcsite.sqlite3")) as database, database:
        database.execute("UPDATE cubes_cube SET mould = 'plastic' WHERE mark = 'S1B'")
        database.execute("UPDATE cubes_cube SET tank = NULL WHERE mark = 'S2A'")
    found = run(later, data, "manage.py", "verify")
    said = found.stdout + found.stderr
    assert found.returncode == 1
    assert "has mould 'plastic', but its audit trail says 'steel'" in said
    assert "has tank None, but its audit trail says 2" in said


def test_each_release_that_has_a_backup_keeps_its_catalogue():
    released = {path.parts[-4] for path in ROOT.glob("qcsite/locale/released/*/zh_Hant/LC_MESSAGES/django.mo")}
    assert released == {path.stem.partition("-")[0] for path in BACKUPS.glob("*.zip")}


def test_a_new_store_has_the_tables_that_an_upgraded_one_has(opened, tmp_path):
    def tables(data):
        with closing(sqlite3.connect(data / "qcsite.sqlite3")) as store:
            named = store.execute("SELECT type, name FROM sqlite_master WHERE name NOT LIKE 'sqlite_%'").fetchall()
            columns = 'SELECT name, type, "notnull", pk FROM pragma_table_info(?)'
            found = {name: {*store.execute(columns, [name])} for _, name in named}
            return found, {*store.execute("SELECT app, name FROM django_migrations")}

    done(ROOT, tmp_path, "manage.py", "verify")
    assert tables(tmp_path) == tables(opened)
