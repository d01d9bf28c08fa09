from concurrent.futures import ThreadPoolExecutor
from datetime import date, datetime, time, timedelta
from decimal import Decimal
from threading import Barrier

import pytest
from django.db import connection

from cubes.actions import amendments, mixes, pour_changes, pours
from cubes.actions.pours import NewCube, NewSample
from cubes.actions.verdicts import judged_together
from cubes.models import Cube, Mix, Pour, Sample
from cubes.rules.sampling import gaps
from qcsite.core import clock
from qcsite.core.acting import THE_APP, acting
from qcsite.core.models import Role
from qcsite.core.refusal import Refusal
from tests.site import FIRST_DAY


def filled(site, *samples, **typed):
    data = {"mix": site.mix.pk, "cast_on": FIRST_DAY, "location": "3/F slab", "element_type": "slab"}
    data |= {"samples-TOTAL_FORMS": len(samples), "samples-INITIAL_FORMS": 0}
    for n, sample in enumerate(samples):
        data |= {f"samples-{n}-{name}": value for name, value in ({"cubes": "usual"} | sample).items()}
    return data | typed


def log(site, *samples, **typed):
    return site.client(site.engineer).post(site.url("pour-add"), filled(site, *samples, **typed), follow=True)


def marks():
    return list(Cube.objects.order_by("pk").values_list("mark", flat=True))


def test_an_untouched_row_is_the_usual_set_with_dated_marks(site):
    log(site, {}, {"DELETE": "on"}, {"cubes": "pair"})
    assert marks() == [f"20250106-40D-{end}" for end in ("1A", "1B", "1C", "1D", "2A", "2B")]
    assert list(Cube.objects.order_by("pk").values_list("purpose", "due_on")[1:3]) == [
        ("compliance", date(2025, 2, 3)),
        ("early", date(2025, 1, 13)),
    ]
    assert list(Sample.objects.order_by("pk").values_list("number", flat=True)) == ["S1", "S2"]


def test_serial_marks_run_on_across_mixes_and_past_withdrawn_cubes(site):
    mixes.change_settings(site.qa, site.project, mark_pattern="serial")
    log(site, {"cubes": "pair", "mark": "K098"}, {"cubes": "pair"})
    pour_changes.withdraw_pour(site.engineer, Pour.objects.get(), "Logged in error")
    log(site, {"cubes": "pair"}, mix=site.add_mix("50D", 50).pk)
    assert marks() == ["K098", "K099", "K100", "K101", "K102", "K103"]


def test_two_people_shown_the_same_marks_get_different_ones(site):
    shown = site.client(site.engineer).post(site.url("pour-preview"), filled(site, {}, volume="50.1")).json()
    assert shown["short_by"] == 2
    assert shown["sampling"].startswith("Samples taken: 1 of 3 needed")
    row = {"suggested": shown["rows"]["samples-0"]["marks"]}
    assert "taken meanwhile" not in log(site, row).text
    assert " ".join(marks()) == row["suggested"]
    assert "Sample S2 has 20250106-40D-2A" in log(site, row, location="4/F slab").text


def test_a_form_sent_twice_logs_one_pour(site):
    log(site, {})
    assert "logged already" in log(site, {}).text
    assert Pour.objects.count() == 1


@pytest.mark.parametrize(
    ("row", "field", "message"),
    [
        ({"mark": "x1a, N2, N3, N4"}, "mark", "Another cube has the mark x1a"),
        ({"mark": "N1 N1 N3 N4"}, "mark", "Another cube has the mark N1"),
        ({"mark": "N1 N2"}, "mark", "each of the 4 cubes"),
        ({"number": "s1"}, "number", "has a sample s1 on that day"),
        ({"temperature": "warm"}, "temperature", "not a number"),
    ],
)
def test_an_error_stands_beside_its_field_with_everything_kept(site, row, field, message):
    response = log(site, {"number": "S1", "mark": "X1", "ticket": "DN-77"}, row)
    assert message in response.context["formset"].forms[1].errors[field][0]
    assert 'value="DN-77"' in response.text
    assert not Pour.objects.exists()


def test_a_sample_after_midnight_is_cast_the_next_day(site):
    log(site, {"taken_at": "21:50"}, {"taken_at": "01:30"}, {"taken_at": "03:10"}, started_at="22:00", ended_at="03:00")
    assert Pour.objects.get().ended_at == datetime(2025, 1, 7, 3, tzinfo=clock.HONG_KONG)
    assert [sample.cast_on.day for sample in Sample.objects.order_by("pk")] == [6, 7, 7]
    assert Cube.objects.get(mark="20250106-40D-2A").due_on == date(2025, 2, 4)


def test_a_pour_during_a_stop_needs_a_reason(site):
    with acting(THE_APP, site.project, Role.QA) as act, judged_together(act):
        site.results(*[60, 77] * 20)
    today = {"cast_on": clock.today()}
    assert (
        "is stopped" in site.client(site.engineer).post(site.url("pour-preview"), filled(site, **today)).json()["stop"]
    )
    assert "say why it went ahead" in log(site, **today).context["form"].errors["stop_reason"][0]
    log(site, stop_reason="The truck was discharging", **today)
    assert Pour.objects.get(**today).stop_reason == "The truck was discharging"


def test_a_technician_adds_samples_and_cubes_to_their_own_pour(site):
    client = site.client(site.technician)
    assert site.client(site.viewer).post(site.url("pour-add"), filled(site)).status_code == 403
    client.post(site.url("pour-add"), filled(site))
    pour = Pour.objects.get()
    client.post(site.url("sample-add", pour), {"cubes": "pair", "cube_size": 150, "cast_on": "2025-01-07"})
    sample = pour.samples.get()
    assert (sample.cube_size, sample.cast_on) == (150, date(2025, 1, 7))
    client.post(site.url("sample-cubes", sample), {"purpose": "striking", "age": 2, "how_many": 2})
    assert marks()[2:] == ["20250106-40D-1C", "20250106-40D-1D"]
    with pytest.raises(Refusal, match="no more can be added"):
        pours.add_cubes(site.technician, sample, [NewCube()])
    with pytest.raises(Refusal, match="two compliance cubes"):
        pours.add_sample(site.technician, pour, NewSample("", [NewCube()]))


def shown_form(client, url):
    return {field.name: field.value() for field in client.get(url).context["form"] if field.value() is not None}


def test_a_new_date_moves_the_times_the_samples_and_the_due_dates(site):
    log(site, {"taken_at": "01:00"}, started_at="22:00", ended_at="03:00")
    client, url = site.client(site.engineer), site.url("pour-change", Pour.objects.get())
    form = shown_form(client, url)
    assert "Nothing was changed" in client.post(url, form).text
    assert "Give a reason" in client.post(url, form | {"cast_on": "2025-01-08"}).text
    client.post(url, form | {"cast_on": "2025-01-08", "reason": "Wrong day"})
    assert Pour.objects.get().ended_at == datetime(2025, 1, 9, 3, tzinfo=clock.HONG_KONG)
    assert set(Cube.objects.values_list("due_on", flat=True)) == {date(2025, 1, 16), date(2025, 2, 6)}
    assert "Engineer changed this" in client.post(url, form | {"volume": "20"}).text
    client.post(url, shown_form(client, url) | {"volume": "20"})
    assert Pour.objects.get().volume == 20


def test_a_pour_cannot_move_past_its_own_results(site):
    sample = site.sample(50, 50)
    with pytest.raises(Refusal, match="does not fit the result of S1A"):
        pour_changes.change_pour(site.engineer, sample.pour, "Wrong day", cast_on=FIRST_DAY + timedelta(days=29))
    assert Sample.objects.get().cast_on == FIRST_DAY


def test_a_new_size_works_strengths_out_from_their_loads_again(site):
    sample = site.sample(taken_at=time(9, 0, 30))
    site.crush(site.cubes(sample)[0], "112.5", load=Decimal(1125))
    site.crush(site.cubes(sample)[1], 51)
    client, url = site.client(site.technician), site.url("sample-change", sample)
    client.post(url, shown_form(client, url) | {"cube_size": 150, "reason": "Large moulds"})
    amendments.approve(site.qa, site.project.amendments.get())  # It ends a disregarded pair.
    sample.refresh_from_db()
    assert (sample.pair_mpa, sample.series.cube_size, sample.taken_at) == ([50, 51], 150, time(9, 0, 30))


def test_a_withdrawn_sample_leaves_the_judgement_and_frees_its_marks(site):
    sample = site.sample(50, 50)
    site.client(site.technician).post(site.url("sample-withdraw", sample), {"reason": "Logged twice"})
    assert site.series().counted == 0
    with pytest.raises(Refusal, match="withdrawn"):
        site.crush(site.cubes(sample)[0], 50)
    assert site.sample(number="S1").cubes.count() == 2


@pytest.mark.django_db(transaction=True)
@pytest.mark.parametrize("pattern", ["dated", "serial"])
def test_four_people_logging_at_once_share_no_mark(site, pattern):
    mixes.change_settings(site.qa, site.project, mark_pattern=pattern)
    engineer, mix_id, together = site.engineer, site.mix.pk, Barrier(4)

    def log_one(_):
        try:
            mix = Mix.objects.get(pk=mix_id)
            together.wait(60)
            pours.log_pour(engineer, mix, FIRST_DAY, [NewSample("", pours.usual_set(mix))])
        finally:
            connection.close()

    with ThreadPoolExecutor(4) as pool:
        list(pool.map(log_one, range(4)))
    assert len(set(marks())) == 16
    assert gaps(marks()) == []


def test_a_sample_after_midnight_takes_the_next_day_while_the_pour_goes_on(site):
    next_day = FIRST_DAY + timedelta(days=1)
    pour = site.pour(started_at=datetime.combine(FIRST_DAY, time(22), clock.HONG_KONG))
    with clock.held_at(datetime.combine(next_day, time(2), clock.HONG_KONG)):
        taken = [pours.add_sample(site.technician, pour, site.new_sample(taken_at=time(at))) for at in (21, 23, 1)]
    assert [sample.cast_on for sample in taken] == [FIRST_DAY, FIRST_DAY, next_day]
