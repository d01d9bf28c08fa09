from cubes.submission.contents import gather
from cubes.submission.log import intact
from cubes.submission.scope import Scope
from cubes.submission.workbook import Imprint, workbook
from qcsite.demo.build import build_demo
from tests.cubes.submission.books import disagreements, errors, recalculated


def test_libreoffice_finds_no_error_and_no_disagreement_in_the_demos_workbooks(db, tmp_path):
    tower = build_demo("a-demo-password")
    project = tower.project

    def draft(first):
        return workbook(gather(Scope.of(project, first, None)), Imprint(tower.now))

    issued = intact(project.submissions.get().workbook)
    books = recalculated(tmp_path, whole=draft(None), recent=draft(tower.at(60).date()), issued=issued)
    for book in books.values():
        assert errors(book) == []
        assert disagreements(book) == ("Every figure agrees", {})
    assert books["whole"]["Check"].max_row > project.samples.filter(withdrawn=False).count() > 350
