import pytest

from cubes.models import Cube
from cubes.tables import FoundTable, MixTable, PourTable, RegisterTable
from qcsite.core.table_cells import cell_drawer


def test_every_cell_is_what_the_library_would_draw(site):
    site.results(46, 30)
    site.sample(mix=site.add_mix("45D", 45, supplier_name="A"), element_type="")
    project = site.project
    listed = {
        RegisterTable: project.samples,
        PourTable: project.pours,
        MixTable: project.mixes,
        FoundTable: Cube.objects,
    }
    for kind, records in listed.items():
        table = kind(records.all())
        for column in table.columns:
            draw = cell_drawer(column, records.first())
            assert [draw(row) for row in table.rows] == [row.get_cell(column.name) for row in table.rows], column.name


@pytest.mark.parametrize("page", ["register", "pours"])
def test_a_persons_text_stays_text_in_a_list(site, page):
    site.sample(location="<b>3/F</b>")
    assert "&lt;b&gt;3/F&lt;/b&gt;" in site.client(site.viewer).get(site.url(page)).text
