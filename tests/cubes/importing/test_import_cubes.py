import json

import pytest
from django.core.management import CommandError, call_command

from cubes.models import Pour, Sample
from qcsite.core.models import AuditEntry, Project
from tests.cubes.importing.test_importing import FIRST, results

pytestmark = pytest.mark.django_db


@pytest.fixture
def run(tmp_path, capsys):
    def import_cubes(*flags, content=FIRST):
        (tmp_path / "register.csv").write_text(content)
        call_command("import_cubes", tmp_path / "register.csv", "--project", "T9", "--json", *flags)
        return json.loads(capsys.readouterr().out)

    return import_cubes


def test_create_makes_the_project_and_its_mixes(run):
    with pytest.raises(CommandError, match="T9"):
        run()
    assert run("--create")["new_samples"] == 3
    assert [(mix.code, mix.grade) for mix in Project.objects.get().mixes.all()] == [("40D", 40)]
    with pytest.raises(CommandError, match=r"40P.*--create"):
        run(content=FIRST + "P1,8/1/25,40,40P,Cap,50,50")


def test_a_dry_run_and_a_refusal_leave_nothing(run):
    assert run("--create", "--dry-run")["new_samples"] == 3
    with pytest.raises(CommandError, match="540"):
        run("--create", content=FIRST + "S4,8/1/25,40,40D,Wall,540,50")
    assert not Project.objects.exists()
    assert not AuditEntry.objects.exists()


def test_the_same_file_again_writes_nothing(run):
    run("--create")
    entries = AuditEntry.objects.count()
    assert run()["already_there"] == 3
    assert AuditEntry.objects.count() == entries


def test_a_conflict_must_be_answered(run):
    run("--create")
    changed = FIRST.replace("50,51", "50,49") + "S4,8/1/25,40,40D,Wall,55,55"
    with pytest.raises(CommandError, match=r"S1.*49\.0.*51\.0"):
        run(content=changed)
    assert Sample.objects.count() == 3
    assert run("--keep-recorded", content=changed)["conflicts_left"] == 1
    assert run("--correct", "Reissued", content=changed)["corrections"] == 1
    assert results()["S1"] == (49.5, "pass")


def test_a_pour_column_joins_locations_into_one_pour(run):
    run("--create", content="Pour no.,Date cast,Grade,Location,A,B\nP7,6/1/25,40,Slab,50,51\nP7,6/1/25,40,Beam,52,53")
    assert list(Pour.objects.values_list("reference", "location")) == [("P7", "Slab; Beam")]
