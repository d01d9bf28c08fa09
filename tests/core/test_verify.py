"""`verify` after edits made straight in SQL."""

import json

import pytest
from django.core.management import CommandError, call_command
from django.db import connection, transaction

from cubes.actions import cases
from qcsite.core.models import AuditEntry, AuditHead, StoredFile
from qcsite.core.verifying import problems
from tests.cubes.cases.steps import PDF, close, low_result


@pytest.fixture
def chain(site):
    """A closed case on the low result S3, with a file."""
    case, _ = low_result(site)
    cases.comment(site.qa, case, "", ("letter.pdf", PDF + case.opened_at.isoformat().encode()))
    close(site, case)
    return site.project.pk


def run_sql(*statements):
    with connection.cursor() as cursor:
        for statement in statements:
            cursor.execute(statement)


def test_a_sound_store_passes_and_prints_its_heads(chain, capsys):
    call_command("verify")
    assert AuditHead.objects.get(chain=chain).hash in capsys.readouterr().out


@pytest.mark.django_db(transaction=True)
def test_it_reads_in_a_transaction_of_its_own_and_leaves_none_open(site):
    site.sample(50, 50)
    assert not list(problems())
    assert site.sample(50, 50).verdict == "pass"


ENTRY = "chain = {chain} AND number"
EDITS = {
    f"UPDATE core_auditentry SET who = 'Nobody' WHERE {ENTRY} = 5": "T1: audit entry 5 .* was altered",
    f"UPDATE core_auditentry SET reason = 'x' WHERE {ENTRY} = {{last}}": "audit entry {last} .* was altered",
    f"DELETE FROM core_auditentry WHERE {ENTRY} = 5": "T1: audit entry 5 was removed",
    f"DELETE FROM core_auditentry WHERE {ENTRY} > 20": "T1: audit entries 21 to {last} were removed",
    "DELETE FROM core_audithead WHERE chain = {chain}": "not its recorded end",
    "UPDATE cubes_cube SET strength = 47 WHERE mark = 'S3A'": "cube S3A .* strength .* '47', but .* says '37'",
    "DELETE FROM cubes_cube WHERE mark = 'S3B'": "cube S3B .* not in the store",
    "DELETE FROM core_auditentry WHERE label = 'S3B'": "cube .* does not show it being made",
    "UPDATE cubes_sample SET verdict = 'pass' WHERE number = 'S3'": "S3 has verdict 'pass', .* gives 'fail'",
    "UPDATE cubes_sample SET cube_a = 470000000 WHERE number = 'S3'": "S3 has cube_a 470000000",
    "UPDATE cubes_sample SET series_id = NULL WHERE number = 'S3'": "S3 has series_id None",
    "UPDATE cubes_series SET failed = 0": "stored failed of series 40D",
    "UPDATE cubes_closure SET evidence = '[]'": "case closure NC-1 .* has evidence",
    "UPDATE core_membership SET role = 'qa'": "membership Technician .* has role 'qa'",
    "DELETE FROM cubes_finding": "no case shows the finding “Low result” on sample S3",
    "DELETE FROM cubes_affected": "NC-1 leaves out the affected pour 3/F slab",
    "UPDATE cubes_series SET start = 'C9'": "makes no sense",
}


def test_each_edit_is_named(chain):
    values = {"chain": chain, "last": AuditHead.objects.get(chain=chain).number}
    for statement, named in EDITS.items():
        with transaction.atomic():
            run_sql(statement.format(**values))
            with pytest.raises(CommandError, match=named.format(**values)) as error:
                call_command("verify")
            assert error.value.returncode == 1
            transaction.set_rollback(True)


def test_a_tail_cut_with_its_head_shows_in_the_records_and_against_a_noted_hash(chain):
    head = AuditHead.objects.get(chain=chain)
    kept = AuditEntry.objects.get(chain=chain, number=head.number - 1)
    run_sql(
        f"DELETE FROM core_auditentry WHERE chain = {chain} AND number = {head.number}",
        f"UPDATE core_audithead SET number = {kept.number}, hash = '{kept.hash}' WHERE chain = {chain}",
    )
    with pytest.raises(CommandError, match="has status 'closed', but its audit trail says 'decided'"):
        call_command("verify")
    run_sql("UPDATE cubes_case SET status = 'decided'")
    call_command("verify", expect=[kept.hash])
    with pytest.raises(CommandError, match="cut or rewritten"):
        call_command("verify", expect=[head.hash])


def test_a_changed_or_missing_file(chain, capsys):
    path = StoredFile.objects.get().path
    path.write_bytes(PDF)
    with pytest.raises(CommandError):
        call_command("verify", json=True)
    (found,) = json.loads(capsys.readouterr().out)["differences"]
    assert found.startswith("The file letter.pdf no longer has its recorded SHA-256")
    path.unlink()
    with pytest.raises(CommandError, match=r"letter\.pdf is missing"):
        call_command("verify")
