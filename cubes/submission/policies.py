"""The rules that a submission relied on, and the policies taken where the Code is silent or has two readings."""

from collections.abc import Iterator

from cubes.rules import limits
from cubes.rules.limits import Criterion, Sets, Specification
from cubes.rules.sampling import CRITICAL_RATE, MASS_RATE, USUAL_RATE
from cubes.submission.contents import Contents
from cubes.submission.section import Row, Section
from cubes.submission.site_policies import POLICY, Rule, site_rules
from qcsite.core.workbooks import Column

CUBES = "10.3.4.2"

_COLUMNS = (Column("Subject", 22), Column("Source", 12), Column("Rule", 120))
_INTRO = (
    "A rule with a clause or table number is the Code's. A policy is the reading taken where the Code is silent or can "
    "be read two ways, and has not been endorsed by the Buildings Department. Only those that this submission relies "
    "on are listed."
)


def rules_section(contents: Contents) -> Section:
    rules = [*_results(contents), *_series(contents), *_criteria(contents), *_sampling(contents)]
    rules += site_rules(contents)
    rows = [Row(rule[2], rule[0], rule) for rule in rules]
    return Section("rules", "Rules", "Rules and policies relied on", _COLUMNS, rows, _INTRO)


def _specifications(contents: Contents) -> list[Specification]:
    return list(dict.fromkeys(Specification(one.series.grade, one.series.cube_size) for one in contents.stretches))


def _results(contents: Contents) -> Iterator[Rule]:
    shown = [sample for stretch in contents.stretches for sample in stretch.samples]
    yield "Result", CUBES, "A result is the mean of two cubes from one batch, crushed at 28 days."
    yield "Other cubes", "10.3.4.1", "Early, site-cured and calibration cubes never count, and are not listed."
    yield "Other cubes", POLICY, "Nor does a cube cured other than by the standard method."
    if any(one.has_criteria for one in _specifications(contents)):
        yield (
            "Pairs",
            CUBES,
            f"From C20 up, cubes that differ by over {limits.PAIR_INQUIRY_PERCENT}% of their result call for an "
            f"inquiry. Over {limits.PAIR_DISREGARD_PERCENT}%, the result is disregarded and the concrete investigated.",
        )
    if any(sample.result is not None and not sample.counted for sample in shown):
        yield "Disregarded results", POLICY, "A disregarded result is in no individual check, mean, SD or count."
    if any(len(sample.pair) == 1 for sample in shown):
        yield "Lone cubes", POLICY, "One cube is no result. If it is under the individual limit, it is investigated."
    if any(sample.stated is not None for sample in shown):
        yield "No pair check", POLICY, "A result reported without its two cubes counts, and is marked."
    if any(sample.off_day for sample in shown):
        yield (
            "Age at test",
            POLICY,
            "A compliance pair counts even if crushed off its day, so that no low result can be dropped that way. "
            "Outside 27 to 29 days it is investigated.",
        )
    if any(cube.load for stretch in contents.stretches for cubes in stretch.cubes.values() for cube in cubes):
        yield (
            "Loads",
            POLICY,
            "The laboratory's stated strength governs, and is checked against its load. One worked out from a load is "
            "load over the measured face, or else the nominal one, rounded half up to 0.1 MPa.",
        )
    yield "Rounding", POLICY, "Limits are compared exactly. No figure is shown so rounded as to seem across its limit."


def _series(contents: Contents) -> Iterator[Rule]:
    if contents.scope.pooled:
        yield "Series", POLICY, "All mixes of a grade are judged as one series. Cube sizes are kept apart."
    else:
        yield (
            "Series",
            POLICY,
            "The Code speaks of each grade. Each mix and cube size is judged apart, so that a strong mix cannot mask a "
            "weak one. The summary counts any sample that pooling would fail besides.",
        )
    yield "Order", POLICY, "Results run by casting date, sampling time and sample number, whatever the date of test."
    for one in _specifications(contents):
        means = f"{one.mean_limit(Criterion.C1)} MPa"
        if one.has_criteria:
            means += f" under C1, or {one.mean_limit(Criterion.C2)} MPa under C2"
        rule = f"Each result is at least {one.individual_limit} MPa. Each mean of 4 is at least {means}."
        yield f"C{one.grade}, {one.cube_size} mm cubes", "Table 10.2", rule
    yield (
        "Groups of 4",
        CUBES,
        "Every run of 4 consecutive results is checked. A failed mean fails the batches of its first and last samples "
        "and every batch between. A low result fails its own batch.",
    )
    yield (
        "Ends of the period",
        POLICY,
        "Groups and sets run on across the period's ends. A result still to come can fail the three on either side of "
        "it; the submission is then revised.",
    )
    if any(stretch.series.counted < limits.GROUP_SIZE for stretch in contents.stretches):
        yield "Short series", CUBES, "A series of only 2 or 3 results is checked as one group."
        yield "Short series", POLICY, "That group lapses at the fourth result. A sole result is pending, unless low."


def _criteria(contents: Contents) -> Iterator[Rule]:
    judged = [one for one in _specifications(contents) if one.has_criteria]
    if not judged:
        return
    switching = " or ".join(dict.fromkeys(f"{one.switching_sd} MPa ({one.cube_size} mm cubes)" for one in judged))
    days = limits.CHANGE_DELAY.days
    yield (
        "C1 and C2",
        f"{CUBES} (i) to (iii)",
        f"A series starts under C1, unless like earlier production supports C2. An SD of 40 results under {switching} "
        f"brings C2, and one over it brings C1, on the {days}th day after the set's last cubes were made.",
    )
    blocks = contents.scope.project.sets == Sets.BLOCKS
    sets = "Results 1–40, 41–80 and so on are the sets for C1 and C2; those for stops roll." if blocks else "Sets roll."
    yield "Sets of 40", POLICY, f"{sets} The SD divides by n − 1, and decides nothing when exactly at its limit."
    yield (
        "Day of a change",
        POLICY,
        f"Concrete takes the criterion set by the latest deciding set that ended {days} or more days before it was "
        "cast. A later set never cancels a change that is on its way. A group takes its newest result's criterion.",
    )
    stops = dict.fromkeys(
        f"an SD over {one.stop_sd} MPa (up to C60, {one.cube_size} mm cubes)"
        if one.stop_sd
        else f"a coefficient of variation over {limits.STOP_VARIATION_PERCENT}% (above C60)"
        for one in judged
    )
    yield (
        "Stops",
        f"{CUBES} (iv), (v)",
        f"Concreting of permanent works stops when 40 results show {' or '.join(stops)}.",
    )
    if any(sample.group_sensitive for sample in contents.samples):
        yield (
            "Groups across a change",
            POLICY,
            "Where the other criterion would give the other verdict, a case is opened.",
        )
    if contents.stops:
        yield (
            "Day of a stop",
            POLICY,
            "A stop runs from the day that its deciding result was entered. Concrete placed from then on joins its "
            "case; earlier concrete is judged by its own cubes. A correction that leaves no set over the limit "
            "lifts it.",
        )
        yield (
            "Resuming",
            f"{CUBES} (vi), (vii)",
            "Work may resume during the investigation while the latest 40 results are strong enough or back within the "
            "limit, and for good once the cause is shown to be stray results or is remedied.",
        )
        yield (
            "Resuming",
            POLICY,
            "A temporary resumption that lapses must be recorded anew. After a permanent one, only a fresh crossing of "
            "the limit, or a set of wholly later results over it, stops work again.",
        )


def _sampling(contents: Contents) -> Iterator[Rule]:
    yield (
        "Sampling",
        "Table 10.1",
        f"One sample for every {CRITICAL_RATE} m³ or batches of critical elements, every {MASS_RATE} of rafts, caps "
        f"and mass retaining walls, and every {USUAL_RATE} of all else; and at least one for each grade on each day.",
    )
    yield "Sampling", POLICY, "The table is applied to each pour by itself, and the daily sample to each mix."
    if any(not pour.element_type for pour in contents.pours.values()):
        yield "Sampling", POLICY, f"An element of no stated type needs a sample for every {USUAL_RATE} m³ or batches."
    if any(one.cast_on != pour.cast_on for one in contents.samples if (pour := contents.pours.get(one.pour_id))):
        yield "Night pours", POLICY, "A sample taken after midnight is cast a day later than its pour."
    if any(standing.failed_groups for standing in contents.standings.values()):
        yield (
            "Pours in a failed group",
            POLICY,
            "A pour with no sample, a disregarded result or an awaited one fails with the group that spans it. An "
            "unsampled pour lies within the group unless its times of placing prove otherwise, and a pour "
            "sampled outside the group fails if its times show that placing went on inside it.",
        )
    if contents.sampling.wrong_size:
        yield "Cube size", POLICY, "Cubes of the wrong size for the aggregate are judged by their own size, and noted."
