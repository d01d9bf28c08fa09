"""The register, and the series, pour, mix and settings pages."""

from datetime import date

import pytest
from django.db import connection
from django.forms.models import model_to_dict
from django.test.utils import CaptureQueriesContext

from cubes.actions.amendments import approve
from cubes.actions.mixes import change_mix
from cubes.models import Mix, Sample
from qcsite.core import clock
from qcsite.core.refusal import Refusal

MIX = {
    "code": "45D",
    "grade": 45,
    "largest_aggregate": 20,
    "cube_size": 100,
    "binder": "pfa",
    "early_cubes": 2,
    "early_age": 7,
}


def listed(site, **query):
    response = site.client(site.viewer).get(site.url("register"), query)
    return [row.record.number for row in response.context["table"].paginated_rows]


def test_the_register_searches_filters_and_sorts(site):
    site.results(60, 37, location="3/F 樓板")
    other = site.add_mix("60D", 60)
    site.sample(number="S10", mix=other, location="Core wall")
    assert listed(site) == ["S10", "S2", "S1"]
    assert listed(site, sort="number") == ["S1", "S2", "S10"]
    assert listed(site, sort="result", grade=40) == ["S2", "S1"]
    assert listed(site, verdict="fail") == ["S2"]
    assert listed(site, mix=other.pk) == listed(site, pour="core") == listed(site, q="s10b") == ["S10"]
    assert listed(site, q="樓板", first="2025-01-07", last="2025-01-07") == ["S2"]
    assert listed(site, q="%") == listed(site, first="yesterday") == []


@pytest.mark.parametrize("page", ["register", "pours", "series-list"])
def test_lists_take_as_many_queries_however_long(site, page):
    client, counts = site.client(site.qa), []
    for more in ((46, 46), (46, 46, 60, 60, 60)):
        site.results(*more)
        with CaptureQueriesContext(connection) as queries:
            assert client.get(site.url(page)).status_code == 200
        counts.append(len(queries))
    assert counts[0] == counts[1]


def test_an_unsampled_pour_shows_the_group_that_fails_it(site):
    site.results(46)
    between = site.pour()
    site.results(46)
    page = site.client(site.viewer).get(site.url("pour", between)).text
    assert "lies within a failed group" in page
    assert "Mean of S1–S2 is 46.0, under 47" in page


def test_series_and_home_show_the_change_on_its_way(site):
    site.results(*[50, 52] * 20)  # The 40th is cast on 14 February; the SD is √(40/39).
    client = site.client(site.viewer)
    with clock.held_at(clock.now().replace(2025, 3, 20)):
        assert site.series().criterion == "C1"
        for url in (site.url("home"), site.url("series", site.series())):
            assert "C2 for concrete cast from 21 Mar 2025: the SD of S1–S40 is 1.01, under 5.5" in client.get(url).text
    assert site.series().criterion_on(date(2025, 3, 21)) == "C2"
    assert "Switching limit" in client.get(site.url("series-spread-chart", site.series())).text


def test_a_chart_is_drawn_again_only_when_its_data_changes(site):
    site.results(60)
    client, url = site.client(site.viewer), site.url("series-results-chart", site.series())
    first = client.get(url)
    assert "Low result" not in first.text
    assert client.get(url, headers={"If-None-Match": first["ETag"]}).status_code == 304
    site.results(30)
    assert "Low result" in client.get(url, headers={"If-None-Match": first["ETag"]}).text


def test_starting_under_c2_needs_an_sd_under_the_limit(site):
    site.results(46, 46)
    client, url = site.client(site.qa), site.url("series-start", site.series())
    refused = client.post(url, {"earlier_sd": "5.5", "earlier_source": "Phase 1"})
    assert "under 5.5" in refused.context["form"].errors["earlier_sd"][0]
    assert site.client(site.engineer).post(url, {"earlier_sd": "4", "earlier_source": "Phase 1"}).status_code == 403
    assert site.series().failed == 2
    client.post(url, {"earlier_sd": "5.499", "earlier_source": "Phase 1"})
    assert site.series().failed == 2  # It would end a failed mean, so it waits.
    approve(site.second_qa, site.project.amendments.get())
    assert set(Sample.objects.values_list("criterion", "verdict")) == {("C2", "pass")}
    client.post(url, {"reason": "Another plant"})
    assert site.series().failed == 2


def test_adding_a_mix_twice_is_refused_beside_its_field(site):
    client = site.client(site.qa)
    assert client.post(site.url("mix-add"), MIX | {"supplier_name": "Supplier A"}).status_code == 302
    assert Mix.objects.get().supplier.name == "Supplier A"
    assert list(client.post(site.url("mix-add"), MIX).context["form"].errors) == ["code"]


def test_a_stale_form_shows_the_other_value_and_then_saves(site):
    mix = site.add_mix("45D", 45, binder="pfa")
    client, url = site.client(site.qa), site.url("mix-change", mix)
    typed = MIX | {"plant": "North", "reason": "Moved", "seen": client.get(url).context["form"]["seen"].value()}
    change_mix(site.second_qa, mix, "Moved", plant="South")
    refused = client.post(url, typed)
    assert "plant: South" in refused.text
    assert Mix.objects.get().plant == "South"
    client.post(url, typed | {"seen": refused.context["form"]["seen"].value()})
    assert Mix.objects.get().plant == "North"


def test_only_a_new_make_up_is_a_new_revision(site):
    assert change_mix(site.qa, site.mix, "Filled in", plant="North", early_cubes=0).revision == 1
    assert change_mix(site.qa, site.mix, "Moved", plant="South").revision == 2


def test_a_pour_logged_late_keeps_the_make_up_of_its_own_day(site):
    with clock.held_at(clock.now().replace(2025, 3, 10)):
        change_mix(site.qa, site.mix, "Now with pfa", binder="pfa")
    assert [site.pour(on=date(2025, 3, day)).mix_revision for day in (9, 10)] == [1, 2]


def test_the_grade_of_cast_concrete_cannot_be_lowered(site):
    site.results(30)
    with pytest.raises(Refusal, match="cast at this grade"):
        change_mix(site.qa, site.mix, "Typed wrongly", grade=20)


def test_a_setting_that_changes_verdicts_needs_a_reason(site):
    site.results(50)
    filled = {name: value for name, value in model_to_dict(site.project).items() if value is not None}
    client, typed = site.client(site.qa), filled | {"series_by": "grade"}
    assert list(client.post(site.url("settings"), typed).context["form"].errors) == ["reason"]
    client.post(site.url("settings"), typed | {"reason": "As the RSE asks"})
    assert Sample.objects.get().series.name == "C40"
