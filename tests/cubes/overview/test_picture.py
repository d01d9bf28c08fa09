from datetime import timedelta

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

from cubes.actions.schedule import add_lines
from cubes.building import hooks
from cubes.building.hooks import FloorNote, Formwork
from cubes.models import Pour
from cubes.overview.picture import picture_of
from tests.cubes.building.towers import tower
from tests.site import FIRST_DAY


def words(site, by_formwork=False):
    (drawn,) = picture_of(site.project, by_formwork).towers
    return {r.floor.name: [cell.look and str(cell.look.word) for cell in r.cells] for r in drawn.rows if r.has_pours}


def test_each_cell_says_the_worst_of_its_pours(site):
    block, at = tower(site)
    add_lines(site.engineer, block, 80, ["column"])
    site.results(60, 60, 60, floor=at["1/F"], zone=at["A"])
    site.results(60, floor=at["1/F"], zone=at["B"])
    site.results(60, 37, floor=at["2/F"], zone=at["A"])  # Under 38, in means of 47 and over.
    site.results(60, floor=at["3/F"], element_type="column")
    site.results(60, floor=at["5/F"], zone=at["B"])
    site.sample(floor=at["5/F"], zone=at["B"])
    site.pour(floor=at["5/F"])
    site.results(60)
    assert list(words(site).items()) == [
        ("5/F", [None, "Pending", "No sample"]),
        ("3/F", ["Wrong grade"]),
        ("2/F", ["Fail", None]),
        ("1/F", ["Pass", "Pass"]),
    ]
    page = site.client(site.viewer).get(site.url("building")).text
    assert "Not drawn" in page
    link = f"{site.url('pours')}?floor={at['2/F'].pk}&zone={at['A'].pk}"
    assert link.replace("&", "&amp;") in page
    assert len(site.client(site.viewer).get(link).context["table"].rows) == 2


def test_an_unsampled_pour_within_a_failed_mean_fails(site):
    _, at = tower(site)
    site.results(46)
    site.pour(floor=at["1/F"])
    site.results(46)
    assert words(site) == {"1/F": ["Fail"]}


def test_a_cell_may_be_struck_only_when_all_of_it_may(site, monkeypatch):
    _, at = tower(site)
    floors = {
        "1/F": [Formwork.STRUCK, Formwork.STRUCK],
        "2/F": [Formwork.STRUCK, Formwork.PERMITTED],
        "3/F": [Formwork.PERMITTED, Formwork.PROPS],
        "5/F": [Formwork.PERMITTED, None],
    }
    states = {site.pour(floor=at[name]).pk: state for name, each in floors.items() for state in each}
    site.pour(floor=at["1/F"], element_type="column")
    states[site.pour(floor=at["6/F"], zone=at["A"]).pk] = Formwork.PERMITTED
    states[site.pour(floor=at["6/F"]).pk] = Formwork.PROPS
    monkeypatch.setattr(hooks, "formwork_sources", [lambda project: {k: s for k, s in states.items() if s}])
    monkeypatch.setattr(hooks, "floor_note_sources", [lambda _: {at["3/F"].pk: [FloorNote("warn", "1 of 2", "/")]}])
    expected = {"1/F": ["Struck"], "2/F": ["May strike"], "3/F": ["Props stand"], "5/F": ["Not recorded"]}
    assert words(site, by_formwork=True) == expected | {"6/F": ["Props stand", None, "Props stand"]}
    assert "1 of 2" in site.client(site.viewer).get(site.url("building")).text


@pytest.mark.one_database
def test_5000_pours_take_no_more_queries_than_50(site):
    block, at = tower(site, floors="1-50")
    add_lines(site.engineer, block, 40)
    site.results(46, 46, floor=at["1/F"])
    client, counts = site.client(site.viewer), []
    for total in (50, 5000):
        common = {"project": site.project, "mix": site.mix, "zone": at["A"], "element_type": "slab"}
        Pour.objects.bulk_create(
            Pour(cast_on=FIRST_DAY + timedelta(days=n % 500), floor=at[f"{n % 50 + 1}/F"], **common)
            for n in range(total - site.project.pours.count())
        )
        for query in ({}, {"by": "formwork"}):
            with CaptureQueriesContext(connection) as queries:
                assert "50/F" in client.get(site.url("building"), query).text
            counts.append(len(queries))
    assert counts[:2] == counts[2:]
