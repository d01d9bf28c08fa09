"""What an examiner would query, so that it can be put right before the submission is issued."""

from collections import Counter
from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

from django.urls import reverse
from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop

from cubes.lab.certified import Backing
from cubes.models import Cube, Pour, Sample
from cubes.models.lab import Amendment
from cubes.submission.contents import Contents
from cubes.submission.permits import doubt
from cubes.submission.sampling import named
from qcsite.core.words import Phrase, phrase, say

MOST_NAMED = 20
_FLOORS = (Pour.Element.SLAB, Pour.Element.BEAM, Pour.Element.RAFT, Pour.Element.PILE_CAP)
_MEMBERS = (Pour.Element.COLUMN, Pour.Element.SHEAR_WALL, Pour.Element.WALL, Pour.Element.TRANSFER)
_ON_THE_COVER = ("bd_reference", "address", "rse", "contractor", "laboratory")


class Query(NamedTuple):
    name: str
    heading: Phrase
    total: int
    items: list[tuple[str, str]]  # The first few, each with its page.

    @property
    def more(self) -> int:
        return self.total - len(self.items)


def queries(contents: Contents, revising: int = 0) -> list[Query]:
    """`revising` is the number of the submission that these contents would revise."""
    project, samples, sampling = contents.scope.project, contents.samples, contents.sampling
    assured = contents.assurances
    no_result = [sample for sample in samples if sample.result is None]
    standing = project.submissions.filter(superseded=False).exclude(number=revising).order_by("number")
    overlapping = standing.filter(results__sample__in=contents.scope.samples).distinct()
    blank = [project._meta.get_field(name) for name in _ON_THE_COVER if not getattr(project, name)]
    settings, sampling_page = (reverse(name, args=[project.pk]) for name in ("settings", "sampling"))
    found = [
        _query("awaited", gettext_noop("Results still awaited"), [s for s in no_result if not s.cube_lost]),
        _query(
            "lost",
            gettext_noop("Samples with no result, as a cube was lost or voided"),
            [sample for sample in no_result if sample.cube_lost],
        ),
        _query("cases", gettext_noop("Cases not closed"), [case for case in contents.cases if not case.closed]),
        _query(
            "stops",
            gettext_noop("Stops with no permanent resumption"),
            [stop.series for stop in contents.stops if not stop.ended_at],
        ),
        _query("short", gettext_noop("Pours with too few samples"), [one.pour for one in sampling.short], named),
        _query(
            "unsampled",
            gettext_noop("Pours of a mix that had no sample that day"),
            [pour for unsampled in sampling.unsampled_days for pour in unsampled.pours],
            named,
        ),
        _query(
            "unmeasured",
            gettext_noop("Pours with no volume or batches to check the sampling by"),
            [one.pour for one in sampling.unknown],
            named,
        ),
        _query(
            "untyped",
            gettext_noop("Pours with no element type to check the sampling by"),
            [one.pour for one in sampling.pours if one.needed is not None and not one.pour.element_type],
            named,
        ),
        _query(
            "gaps",
            gettext_noop("Gaps in the cube serial numbers"),
            sampling.gaps,
            lambda gap: f"{gap.after} – {gap.before}",
            lambda gap: sampling_page,
        ),
        _query("size", gettext_noop("Samples whose cube size does not suit the aggregate"), sampling.wrong_size),
        _query("reports", gettext_noop("Results with no laboratory report number"), _unreported(contents)),
        _query(
            "certificates",
            gettext_noop("Results with no laboratory certificate"),
            contents.samples_among(assured.backed[Backing.NONE]),
        ),
        _query(
            "differing",
            gettext_noop("Results that differ from their certificate"),
            contents.samples_among(assured.backed[Backing.DIFFERS]),
        ),
        _query(
            "core-certificates",
            gettext_noop("Cores with no laboratory certificate"),
            assured.bare_cores,
            page=lambda cores: cores.case.get_absolute_url(),
        ),
        _of_accreditation(contents),
        _query("grades", gettext_noop("Pours of the wrong grade"), assured.wrong_grade, named),
        _query("unspecified", gettext_noop("Pours with no specified grade"), assured.unspecified, named),
        _query("loads", gettext_noop("Loads placed outside a limit"), assured.faulty_loads),
        _query(
            "rebound",
            gettext_noop("Floors with too few rebound hammer tests"),
            assured.rebound_short,
            lambda cover: f"{cover.label} ({cover.done}/{cover.needed})",
            lambda cover: cover.url,
        ),
        _query(
            "members",
            gettext_noop("Higher-grade pours, with no members listed for rebound tests"),
            _untested(contents),
            named,
        ),
        _query(
            "late",
            gettext_noop("Results past their approval's deadline"),
            contents.samples_among(set().union(*assured.late.values())),
        ),
        _query(
            "unapproved",
            gettext_noop("Pours under no approval"),
            assured.unapproved,
            named,
            lambda pour: reverse("approval-pours", args=[project.pk]) + "?under=none",
        ),
        _query("ages", gettext_noop("Tests not at 28 days"), [sample for sample in samples if sample.off_day]),
        _query(
            "pooling",
            gettext_noop("Samples that would fail if the mixes of their grade were pooled"),
            [sample for sample in samples if sample.pk in contents.pooled_failures],
        ),
        _query(
            "permits",
            gettext_noop("Formwork struck without a permit, or on one now in doubt"),
            list(filter(doubt, contents.strikings)),
            lambda striking: f"{striking.element}, {contents.pours[striking.pour_id]}",
            lambda striking: striking.url,
        ),
        _query("suppliers", gettext_noop("Pours with no valid supplier's certificate"), contents.uncertified, named),
        _query("amendments", gettext_noop("Changes that wait for approval"), _waiting(contents)),
        _query("series", gettext_noop("Series left out that have concrete in the period"), contents.scope.left_out),
        _query(
            "repeats",
            gettext_noop("Submissions that already give some of these results"),
            list(overlapping),
            lambda one: _("Submission %(number)s") % {"number": one},
        ),
        _query(
            "cover",
            gettext_noop("Details missing from the cover"),
            blank,
            lambda field: str(field.verbose_name),
            lambda field: settings,
        ),
    ]
    return [query for query in found if query.total]


def _of_accreditation(contents: Contents) -> Query:
    """Each cause once, with how many tests it touches."""
    tests, page = contents.assurances.unaccredited, reverse("laboratories", args=[contents.scope.project.pk])
    causes = Counter(say(test.doubt) for test in tests if test.doubt)
    heading = gettext_noop("Reasons to doubt that an accredited laboratory tested")
    return _query("accreditation", heading, [f"{cause} ({n})" for cause, n in causes.items()], page=lambda cause: page)


def _untested(contents: Contents) -> list[Pour]:
    """PNAP APP-167 is about members of a higher grade than the floors that they meet."""
    floors = (pour.mix.grade for pour in contents.pours.values() if pour.element_type in _FLOORS)
    if contents.assurances.rebound or (lowest := min(floors, default=None)) is None:
        return []
    return [pour for pour in contents.pours.values() if pour.element_type in _MEMBERS and pour.mix.grade > lowest]


def _waiting(contents: Contents) -> list[Amendment]:
    """Those to the period's concrete, and any to something wider, such as a whole import."""
    found = []
    for amendment in contents.scope.project.amendments.filter(state=Amendment.State.WAITING).order_by("pk"):
        subject = amendment.subject()
        subject = subject.sample if isinstance(subject, Cube) else subject
        subject = subject.pour if isinstance(subject, Sample) else subject
        if not isinstance(subject, Pour) or subject.pk in contents.pours:
            found.append(amendment)
    return found


def _unreported(contents: Contents) -> list[Sample]:
    return [
        sample
        for stretch in contents.stretches
        for sample in stretch.own
        if any(cube.tested and not cube.report_number for cube in stretch.cubes[sample.pk])
    ]


def _query(
    name: str,
    heading: str,
    things: Sequence[Any],
    label: Callable[[Any], str] = str,
    page: Callable[[Any], str] = lambda record: record.get_absolute_url(),
) -> Query:
    return Query(name, phrase(heading), len(things), [(label(thing), page(thing)) for thing in things[:MOST_NAMED]])
