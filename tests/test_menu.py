import pytest
from django.urls import reverse

from qcsite.core.models import Role
from qcsite.navigation import JOBS


@pytest.mark.parametrize("role", Role)
def test_each_role_has_a_short_menu_that_reaches_all_that_it_may_open(site, role):
    client = site.client(getattr(site, role.value))
    home = client.get(site.url("home")).context
    assert len(home["menu"]) <= 9
    entries = [*home["menu"], *home["menu_more"]]
    assert len(entries) <= 13
    reached = {entry.url for entry in entries}
    for entry in entries:
        reached |= {tab.url for tab in client.get(entry.url).context["menu_tabs"]}
    allowed = [link.route for job in JOBS for link in job.links if role.covers(link.role)]
    assert reached == {reverse(route, args=[site.project.pk]) for route in allowed}


def test_a_record_keeps_its_job_marked_and_has_no_tabs(site):
    page = site.client(site.technician).get(site.mix.get_absolute_url()).context
    assert [str(entry.label) for entry in page["menu_more"] if entry.current] == ["Project"]
    assert (page["in_more"], page["menu_tabs"]) == (True, [])
