"""A part of a page that is drawn once is never shown out of date, or to the wrong reader."""

from datetime import timedelta

from django.db import connection
from django.test.utils import CaptureQueriesContext

from qcsite.core import clock
from qcsite.core.actions.people import choose_language


def test_a_list_is_drawn_again_after_a_save_and_for_another_language_filter_or_day(site, day_28):
    sample, client = site.sample(), site.client(site.viewer)

    def look(name, **query):
        with CaptureQueriesContext(connection) as queries:
            return client.get(site.url(name), query).text, len(queries)

    (first, drawing), (again, reusing) = look("register"), look("register")
    assert reusing < drawing
    assert ">Pending</span>" in first
    assert ">Pending</span>" in again
    assert ">Pending</span>" not in look("register", verdict="fail")[0]
    assert ">Today</span>" in look("due")[0]
    with clock.held_at(clock.now() + timedelta(hours=10)):
        assert ">Overdue</span>" in look("due")[0]
    for cube in site.cubes(sample):
        site.crush(cube, 30)
    assert ">Fail</span>" in look("register")[0]
    choose_language(site.viewer, "zh-hant")
    assert ">不合格</span>" in look("register")[0]
