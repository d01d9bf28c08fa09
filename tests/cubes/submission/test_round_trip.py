"""The workbook, given back to `check_cubes` and `import_cubes` with no flags, has the same verdicts."""

import io
import json
import random
from dataclasses import replace
from datetime import time
from decimal import Decimal

import pytest
from django.core.management import CommandError, call_command

from cubes.actions.mixes import start_under_c2
from cubes.actions.results import void_result
from cubes.importing.reader import read_register
from cubes.importing.series import judge_register
from cubes.models import Cube, Sample
from cubes.rules.series import Entry, judge
from cubes.submission.stretch import stretch_of
from qcsite.core.models import Project
from tests.cubes.submission.books import cast, day, draft, opened, saved, scope, table
from tests.site import Site


def run(*arguments):
    call_command(*map(str, arguments), stdout=(out := io.StringIO()), stderr=io.StringIO())
    return out.getvalue()


def stored(project):
    samples = project.samples.filter(withdrawn=False)
    return {s.number: (s.result_mpa and float(s.result_mpa), s.criterion or None, s.verdict) for s in samples}


def checked(path):
    samples = (s for series in json.loads(run("check_cubes", path, "--json"))["series"] for s in series["samples"])
    return {s["sample"]: (s["result"], s["criterion"], s["verdict"]) for s in samples}


def wandering(count, seed):
    """Steady and unsteady by turns, close enough to C40's limits for the criterion to decide verdicts."""
    chance = random.Random(seed)
    for n in range(count):
        result = round(chance.gauss(50, 8.0) if n // 45 % 2 else chance.gauss(47.5, 2.5), 1)
        yield chance.choices([result, (), (result,), (result, result + 14)], [88, 4, 4, 4])[0]


@pytest.mark.parametrize(
    ("settings", "under_c2"), [({}, False), ({"sets": "blocks"}, True), ({"series_by": "grade"}, True)]
)
@pytest.mark.one_database
def test_any_period_reads_back_to_the_same_verdicts(db, tmp_path, settings, under_c2):
    site = Site(**settings)
    if under_c2:
        start_under_c2(site.qa, site.series(), Decimal("4.2"), "The same plant, last year")
    cast(site, wandering(190, 7))
    cast(site, [44, 52, 46], start=100, mix=site.add_mix("40d", 40))
    cast(site, [16, 18, 17, 17, 25], start=100, mix=site.add_mix("15B", 15, cube_size=150, largest_aggregate=40))
    assert site.series().changes
    truth = stored(site.project)

    for first in range(1, 191, 9):
        stretch = stretch_of(series := site.series(), scope(site, first, first + first % 4))
        alone = replace(series.specification, start=series.criterion_on(stretch.samples[0].cast_on))
        entries = [Entry(s.number, s.cast_on, None, s.pair, None, s.pour.mix.code) for s in stretch.samples]
        judged = [(one.criterion, one.verdict) for one in judge(alone, entries).samples]
        assert judged == [truth[sample.number][1:] for sample in stretch.samples]

    for first, last in [(101, 102), (186, 190)]:
        (path := tmp_path / "book.xlsx").write_bytes(draft(site, first, last))
        found = checked(path)
        assert set(map(str, scope(site, first, last).samples)) <= set(found)
        assert found.items() <= truth.items()

    run("import_cubes", path, "--project", "COPY", "--create")
    assert stored(Project.objects.get(code="COPY")) == found


def test_a_sheet_that_opens_under_c2_is_read_back_under_c2(site, tmp_path):
    # C2 has been in force since day 75. Under C1, the last mean of 45.25 would fail.
    cast(site, [52, 54, 50, 56] * 29 + [45, 45, 45, 46])
    (path := tmp_path / "book.xlsx").write_bytes(draft(site, 118, 120))
    found = checked(path)
    assert list(found) == [f"S{n}" for n in range(118 - 39, 121)]
    assert {judged[1:] for judged in found.values()} == {("C2", "pass")}
    run("import_cubes", path, "--project", "COPY", "--create")
    assert stored(Project.objects.get(code="COPY")) == found


def test_cubes_keep_their_details_and_importing_into_the_same_project_changes_nothing(site, tmp_path):
    cast(site, [55, 55, (54.25,), ()], location="三樓 =A1")
    void_result(site.technician, site.cubes(Sample.objects.get(number="S1"))[1], "Machine fault")
    apart = site.sample(on=day(5), taken_at=time(9, 10))
    first, second = site.cubes(apart)
    site.crush(first, 50)
    site.crush(second, 51, tested_on=day(5 + 45), report_number="LAB/9", reason="Found late")
    (path := tmp_path / "book.xlsx").write_bytes(draft(site))

    def cubes(project):
        live = Cube.objects.filter(project=project, status__in=["tested", "awaited"]).order_by("mark")
        details = ("sample__number", "sample__taken_at", "sample__pour__location", "tested_on", "report_number")
        return list(live.values_list("mark", "status", "strength", *details))

    before = cubes(site.project)
    run("import_cubes", path, "--project", "COPY", "--create")
    run("import_cubes", path, "--project", site.project.code)
    assert cubes(Project.objects.get(code="COPY")) == cubes(site.project) == before


def test_a_result_given_without_its_cubes_comes_back_as_one(db, tmp_path):
    (source := tmp_path / "means.csv").write_text(
        "Sample,Date cast,Grade,Mean\nA1,2025-01-06,40,37.5\nA2,2025-01-07,40,60"
    )
    run("import_cubes", source, "--project", "MEANS", "--create")
    run("export_submission", "--project", "MEANS", "--out", path := tmp_path / "book.xlsx")
    assert checked(path) == {"A1": (37.5, "C1", "fail"), "A2": (60, "C1", "pass")}


def test_an_edited_workbook_is_judged_by_its_cubes_or_refused_by_the_cell(site, tmp_path):
    cast(site, [55, 55, 55, 55])
    book = opened(draft(site))
    del book["40D chart"]  # openpyxl cannot save a picture twice.
    row = table(book["40D"])[1]
    row["Cube A (MPa)"].value = row["Cube B (MPa)"].value = 37
    (series,) = judge_register(read_register(saved(book)))
    assert [judged.verdict for judged in series.judgement.samples] == ["pass", "fail", "pass", "pass"]

    row["Cube B (MPa)"].value = 370
    (path := tmp_path / "book.xlsx").write_bytes(saved(book))
    with pytest.raises(CommandError, match=r"sheet “40D”, row 9, column J.*outside 0.5 to 200"):
        run("check_cubes", path)
