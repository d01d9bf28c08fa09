import re
import statistics
from datetime import datetime
from decimal import Decimal

import pytest
from django.utils import translation

from cubes.actions.amendments import approve
from cubes.actions.cases import conclude, start_investigation
from cubes.actions.mixes import change_settings
from cubes.actions.pour_changes import change_pour, withdraw_pour
from cubes.actions.results import correct_result, void_result
from cubes.actions.resumptions import resume
from cubes.cases.stops import current_stops
from cubes.hooks import Striking
from cubes.models import Sample
from qcsite.core import clock
from tests.cubes.cases.steps import decide, seconded, the_case
from tests.cubes.submission.books import (
    cast,
    column,
    day,
    disagreements,
    draft,
    errors,
    opened,
    recalculated,
    saved,
    table,
    words,
)

STEADY = [52, 54, 50, 56] * 10  # Its SD is 2.26, so C2 comes 35 days after the 40th.


def at(n):
    return datetime.combine(day(n), datetime.min.time())


def sample(number):
    return Sample.objects.get(number=number)


def test_a_row_has_the_cubes_figures_limits_and_verdict(site, charts):
    cast(site, [47, 47, 47, (46.8, 47.0)])
    book = opened(draft(site))
    row = table(book["40D"])[-1]
    assert {heading: cell.value for heading, cell in row.items() if heading != "Remarks"} == {
        **{"Sample": "S4", "Date cast": at(4), "Time": None, "Location": "3/F slab", "Cube marks (A, B)": "S4A\nS4B"},
        **{"Report no.": "LAB/4", "Date tested": at(32), "Age (days)": 28, "Cube A (MPa)": 46.8, "Cube B (MPa)": 47},
        **{"Result (MPa)": 46.9, "Pair diff. (%)": pytest.approx(0.4264, abs=1e-4), "Mean of 4 (MPa)": 46.975},
        **{"Criterion": "C1", "Result limit (MPa)": 38, "Mean limit (MPa)": 47, "SD of 40 (MPa)": None},
        "Verdict": "FAIL",
    }
    assert row["Remarks"].value == "in a failed mean; NC-1; mean from S1 fails"
    assert row["Verdict"].font.bold
    assert len(book["40D chart"]._images) == 1


def test_a_figure_never_seems_to_meet_a_limit_that_it_misses(site):
    cast(site, [47, 47, 47, (46.98, 47.0)])  # The mean is 46.9975.
    book = opened(draft(site))
    row = table(book["40D"])[-1]
    assert table(book["Check"])[3]["Mean (MPa)"].number_format == "0.000"
    assert (row["Mean of 4 (MPa)"].number_format, row["Cube A (MPa)"].number_format) == ("0.000", "0.00")


def test_a_period_does_not_reset_the_statistics(site):
    values = [*STEADY, 60, 48, 55, 51, 58]
    cast(site, values)
    book = opened(draft(site, 44, 45))
    rows = table(book["40D"])
    # The set of S1 to S40 is shown too, as it brings C2.
    assert [row["Remarks"].value for row in rows] == ["Brought forward"] * 43 + [None] * 2
    assert rows[43]["Mean of 4 (MPa)"].value == 53.5
    assert rows[43]["SD of 40 (MPa)"].value == pytest.approx(statistics.stdev(values[4:44]))
    (summary,) = table(book["Summary"])
    assert [summary[name].value for name in ("Samples", "Mean (MPa)", "Pass")] == [2, 54.5, 2]
    (change,) = table(book["Changes and stops"])
    shown = [change[name].value for name in ("Event", "Set of 40", "Last cubes made", "Days later", "In force from")]
    assert shown == ["C1 to C2", "S1 to S40", at(40), 35, at(75)]


def test_a_later_result_that_fails_the_periods_is_shown(site):
    cast(site, [50, 50, 50, 47, 47, 47, 44, 60, 60, 60])
    sheet = opened(draft(site, 1, 4))["40D"]
    assert column(sheet, "Verdict") == ["Pass"] * 3 + ["FAIL"] * 4
    assert column(sheet, "Remarks")[-1].startswith("Cast after the period")


def test_an_unsampled_pour_in_a_failed_group_fails_even_in_a_period_of_its_own(site):
    cast(site, [46, 46])
    site.pour(on=day(3), location="Unsampled wall", volume=Decimal(30))
    cast(site, [46, 46], start=4)
    book = opened(draft(site, 3, 3))
    (pour,) = table(book["Sampling"])
    shown = [pour[name].value for name in ("Samples needed", "Sampling", "Pour's verdict")]
    assert shown == [2, "SHORT by 2\nNone that day", "FAIL"]
    assert "Unsampled wall" in column(book["Pours affected"], "Location")
    assert column(book["Non-compliances"], "Kind") == ["Failed mean"]
    assert "The concrete of 1 pour fails" in words(book["Statement"])


def test_a_stop_is_listed_with_its_set(site):
    cast(site, [50, 70] * 20)
    book = opened(draft(site))
    (stop,) = table(book["Changes and stops"])
    assert [stop[name].value for name in ("Event", "Set of 40")] == ["Concreting stopped", "S1 to S40"]
    assert stop["SD (MPa)"].value == pytest.approx(10.127, abs=1e-3)
    said = words(book["Statement"])
    assert "compliance is not claimed for all of the concrete" in said
    assert "met a condition for stopping, and has not resumed permanently" in said


def test_concrete_placed_during_a_stop_is_stated_even_after_the_mixes_are_pooled(site):
    cast(site, [50, 70] * 20)
    site.pour(on=clock.today(), location="Roof", stop_reason="Already discharging")
    (stop,) = current_stops(site.project)
    start_investigation(site.qa, stop.case)
    resume(site.qa, stop, "remedied", "Scale repaired")
    seconded(site)
    change_settings(site.qa, site.project, "As the contract asks", series_by="grade")
    book = opened(draft(site))
    assert "1 pour was placed during that stop: Roof" in words(book["Statement"])
    assert column(book["Pours affected"], "Location") == ["Roof\nPlaced during the stop: Already discharging"]
    assert column(book["Corrections"], "Reason") == ["As the contract asks"]
    assert "Day of a stop" in column(book["Rules"], "Subject")


def test_corrections_voidings_withdrawals_and_moves_are_listed(site):
    cast(site, [55, 55, (37, 37), 55, 55, 55, 55])
    correct_result(site.technician, site.cubes(sample("S1"))[0], "Misread", strength=Decimal("56.5"))
    approve(site.qa, void_result(site.technician, site.cubes(sample("S3"))[0], "Platen fault"))
    withdraw_pour(site.engineer, sample("S4").pour, "Logged twice")
    late = site.pour(on=day(5), location="Roof")
    change_pour(site.engineer, late, "Wrong month", cast_on=day(40))
    rows = table(opened(draft(site, 1, 7))["Corrections"])
    assert [[row[name].value for name in ("From and to", "Reason", "Approved by")] for row in rows] == [
        ["Strength (MPa): 55 to 56.5", "Misread", None],
        ["Status: Tested to Voided\nThe voided strength was 37.0 MPa", "Platen fault", "Qa"],
        ["2 cube results (MPa): S4A (55.0) and S4B (55.0)", "Logged twice", None],
        ["Date cast: 10 Jan 2025 to 14 Feb 2025", "Wrong month", None],
    ]


def test_permits_are_listed_and_striking_without_one_stands_out(site, monkeypatch):
    cast(site, [55, 55])
    now, (first, second) = clock.now(), site.project.pours.order_by("pk")
    strikings = [
        Striking(first.pk, "Soffit", "/1", False, 10, 7, "Maturity", 10.04, "Engineer", "QA", now, now),
        Striking(second.pk, "Props", "/2", False, struck_at=now),
        Striking(second.pk, "Still in place", "/3", True),
    ]
    monkeypatch.setattr("cubes.hooks.striking_sources", [lambda *args: strikings])
    permitted, bare = table(opened(draft(site))["Striking permits"])
    assert (permitted["Permit"].value, permitted["Remarks"].value) == ("7", None)
    assert permitted["Shown (MPa)"].number_format == "0.00"
    assert bare["Remarks"].value == "Struck without a permit."


def test_the_statement_leads_and_no_sheet_is_empty(site):
    cast(site, [55, 55])
    names = ["Cover", "Statement", "Before issue", "Summary", "40D", "40D chart", "Sampling", "Late entries"]
    assert opened(draft(site)).sheetnames == [*names, "Rules", "Check"]


def test_a_long_conclusion_or_remark_runs_on_and_is_not_cut_off(site):
    story = " ".join(f"word{n}" for n in range(600))
    cast(site, [60, 60, 37])
    conclude(site.qa, decide(site, the_case(site)), story)
    correct_result(site.technician, site.cubes(sample("S1"))[0], "From the report", remarks=story)
    book = opened(draft(site))
    for name in ("Non-compliances", "Remarks"):
        assert " ".join(re.findall(r"word\d+", words(book[name]))) == story
        assert all(row.height < 409 for row in book[name].row_dimensions.values())  # The most that Excel shows.
    assert column(book["40D"], "Sample") == ["S1", "S2", "S3"]


def test_only_the_policies_relied_on_are_printed(site):
    cast(site, [55, 55, 55, 55])
    assert not {"Disregarded results", "Short series", "Cores"} & set(column(opened(draft(site))["Rules"], "Subject"))
    cast(site, [(45, 65)], start=5)
    change_settings(site.qa, site.project, "Agreed with the RSE", sets="blocks")
    rules = opened(draft(site))["Rules"]
    assert "Disregarded results" in column(rules, "Subject")
    assert "Results 1–40, 41–80" in words(rules)
    assert "Each result is at least 38 MPa. Each mean of 4 is at least 47 MPa under C1, or 45 MPa" in words(rules)


def test_a_draft_is_marked_on_every_sheet_and_is_in_english_for_any_reader(site):
    cast(site, [55, 37, ()])
    english = opened(draft(site))
    with translation.override("zh-hant"):
        book = opened(draft(site))
    assert all(sheet["A1"].value.startswith("DRAFT") and "DRAFT" in sheet.oddHeader.center.text for sheet in book)
    assert all(words(book[name]) == words(english[name]) for name in book.sheetnames[1:])


@pytest.mark.one_database
def test_only_the_check_sheet_has_formulas_whatever_people_type(site, tmp_path):
    codes = ["C45/20", "c45/20", "Rules", "=O'Brien's [mix]*", "x" * 100, "X" * 100, "三樓\x07"]
    for code in codes:
        cast(site, [55, 56], mix=site.add_mix(code, 45), location="=1+1\x0b樓板")
    content = draft(site)
    book = opened(content)
    assert {"C45-20", "c45-20 (2)", "Rules (2)", "=O'Brien's -mix--", "三樓"} < set(book.sheetnames)
    assert column(book["三樓"], "Location") == ["=1+1 樓板"] * 2
    live = {sheet.title for sheet in book for row in sheet.iter_rows() for cell in row if cell.data_type == "f"}
    assert live == {"Check"}
    (again,) = recalculated(tmp_path, book=content).values()
    assert (errors(again), disagreements(again)) == ([], ("Every figure agrees", {}))


@pytest.mark.one_database
def test_the_check_sheet_catches_an_altered_value(site, tmp_path):
    # With a pair exactly 20% apart, one further apart, a lone cube, a low result and a mean exactly on its limit.
    cast(site, [*STEADY[:36], (46.8, 57.2), (40, 60), (55,), 37.9, 50.1, 49.9, 50.1, 55, ()])
    content = draft(site)

    def altered(sheet, place, heading, value):
        book = opened(content)
        table(book[sheet])[place][heading].value = value
        return saved(book)

    books = recalculated(
        tmp_path,
        sound=content,
        cube=altered("40D", 43, "Cube A (MPa)", 55.1),
        result=altered("40D", 5, "Result (MPa)", 54.1),
        mean=altered("40D", 5, "Mean of 4 (MPa)", 53.01),
        sd=altered("40D", 43, "SD of 40 (MPa)", 2.2),
        verdict=altered("40D", 39, "Verdict", "Pass"),
        summary=altered("Summary", 0, "Mean (MPa)", 60),
    )
    assert disagreements(books.pop("sound")) == ("Every figure agrees", {})
    assert disagreements(books["result"])[0] == "Rows that DIFFER: 1"
    assert {name: disagreements(book)[1] for name, book in books.items()} == {
        "cube": {"S44": "DIFFERS: result", "The whole period": "DIFFERS: mean"},
        "result": {"S6": "DIFFERS: result"},
        "mean": {"S6": "DIFFERS: mean"},
        "sd": {"S44": "DIFFERS: SD"},
        "verdict": {"S40": "DIFFERS: verdict"},
        "summary": {"The whole period": "DIFFERS: mean"},
    }


def test_the_sampling_report_downloads_for_its_period(site):
    cast(site, [55, 55, 55], volume=Decimal(26))
    response = site.client(site.viewer).get(site.url("sampling"), {"first": day(2), "download": "xlsx"})
    sheet = opened(response.getvalue()).active
    assert (column(sheet, "Date cast"), column(sheet, "Sampling")) == ([at(2), at(3)], ["SHORT by 1"] * 2)
