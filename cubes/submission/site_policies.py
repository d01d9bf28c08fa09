"""The rules and policies that a submission relied on beyond the cubes: grades, cases, striking and signing."""

from collections.abc import Iterator

from cubes.models.cores import Decision
from cubes.rules.cores import EACH_PERCENT, MEAN_PERCENT
from cubes.submission.cases import decisions_of
from cubes.submission.contents import Contents

POLICY = "Policy"

Rule = tuple[str, str, str]  # Its subject, its source and its words.


def site_rules(contents: Contents) -> list[Rule]:
    return [rule for part in (_concrete, _cases, _striking, _signing) for rule in part(contents)]


def _concrete(contents: Contents) -> Iterator[Rule]:
    found = contents.assurances
    if any(grades.specified or grades.causes for grades in found.grades.values()):
        yield (
            "Specified grades",
            POLICY,
            "A pour is of the wrong grade if its mix, or any load placed in it, is below the grade specified, whatever "
            "its cubes give. The higher of the schedule's grade and one given by hand governs. With neither, each load "
            "must reach the grade of the pour's mix.",
        )
    if found.faulty_loads:
        yield (
            "Deliveries",
            POLICY,
            "The limits on slump and time are the project's own. A load placed outside a limit needs a reason, and a "
            "rejected load counts toward no volume or batches.",
        )
    if found.laboratories or found.unaccredited:
        yield (
            "Laboratories",
            POLICY,
            "Tests are made by a laboratory accredited for them (PNAP APP-118). A test is put down to the laboratory "
            "that its certificate or its dispatch names, or else to the project's own.",
        )
    if found.rebound:
        yield (
            "Rebound hammer",
            POLICY,
            "The shares of PNAP APP-167 are taken for each floor and kind of element, rounded up. Only a set of "
            "readings that stands gives coverage. A rebound result never changes a cube verdict.",
        )


def _cases(contents: Contents) -> Iterator[Rule]:
    if any(case.core_sets.all() for case in contents.cases):
        yield (
            "Cores",
            "10.3.4.3",
            f"A set is acceptable if no core shows segregation or honeycombing, each reaches {EACH_PERCENT}% of the "
            f"grade and their mean reaches {MEAN_PERCENT}%.",
        )
    if any(cores.single for case in contents.cases for cores in case.core_sets.all()):
        yield "Cores", POLICY, "One core alone is judged as a set, and is marked."
    outcomes = {decision.outcome for decision in decisions_of(contents.cases)}
    if Decision.Outcome.CORES in outcomes:
        yield (
            "Acceptance on cores",
            POLICY,
            "Every set from the pour, unless voided as entered in error, is acceptable.",
        )
    if outcomes - {Decision.Outcome.CORES}:
        yield "Other decisions", POLICY, "Any decision but acceptance on cores is made on written grounds."
    if Decision.Outcome.NO_FAULT in outcomes:
        yield (
            "No fault found",
            POLICY,
            "This is never the decision on a standing failed mean, low result, disregarded pair, weak lone cube, stop "
            "or striking without a permit.",
        )
    if contents.uncertified:
        yield "Suppliers", "11.7.1", "Structural concrete comes from a supplier certified under QSPSC or its like."
        yield "Suppliers", POLICY, "A pour of no stated element type is taken as structural."


def _striking(contents: Contents) -> Iterator[Rule]:
    if contents.strikings:
        yield (
            "Striking",
            "10.3.8.2, 11.7.5.4",
            "Formwork is struck on the strength required of it, or on a minimum period. A strength from maturity is "
            "reduced by the factor of Table 11.2, and serves from 24 hours to 14 days.",
        )
        yield (
            "Striking",
            POLICY,
            "The last sensor to reach the strength governs, and faulty readings are left out. An elapsed period never "
            "overrides evidence that the concrete is short of its strength. With pfa or ggbs, the engineer states it.",
        )
    bases = {one.basis for one in contents.strikings}
    if "maturity" in bases:
        yield (
            "Maturity",
            POLICY,
            "Maturity runs from the end of placing. A gap in the readings takes its lower end temperature, or adds "
            "nothing if over 3 hours. No reading is credited above 70 °C, and no estimate exceeds the calibrated "
            "range.",
        )
    if bases & {"cubes", "cores", "results"}:
        yield (
            "Crushed specimens",
            POLICY,
            "The mean of a pair of site-cured cubes, an acceptable set of cores, or the pour's own passing 28-day "
            "results can show the strength for striking. The latest test decides.",
        )
    if "results" in bases:
        yield (
            "Striking on 28-day results",
            POLICY,
            "They serve only once the pour has all the samples of Table 10.1, with their results. The grade is then "
            "deemed attained.",
        )
    if any(one.leave for one in contents.strikings):
        yield (
            "Striking under a case",
            POLICY,
            "A case that doubts a pour's concrete holds its soffits and props, until the pour is decided or the RSE "
            "gives written leave for a named element.",
        )


def _signing(contents: Contents) -> Iterator[Rule]:
    if any(approval.days_allowed for approval in contents.assurances.approvals.values()):
        yield (
            "Time for submission",
            POLICY,
            "The days that an approval's letter allows (PNAP APP-13) are calendar days from the later test of a pair, "
            "to the day that its result is first lodged or, where that is not recorded, issued.",
        )
    if contents.changes:
        yield (
            "Changes",
            POLICY,
            "Every correction, voiding, withdrawal, reclassification and late entry that bears on these results is "
            "listed. Filling in an empty detail is no change. Removing an adverse fact needs a second person's "
            "approval, unless the project has one QA manager and allows otherwise.",
        )
