"""A case's report as a PDF, from the same evidence as its page."""

from collections.abc import Sequence
from decimal import Decimal
from itertools import groupby

from django.utils.translation import gettext as _

from cubes.cases.evidence import Evidence, volume_of
from cubes.hooks import Striking
from cubes.models import Cube, Pour
from cubes.models.cases import Case, Closure
from cubes.models.cores import ONE_CORE, Decision
from cubes.models.samples import VERDICT_CHOICES
from cubes.models.stops import Resumption
from cubes.signers.lines import Changes
from cubes.signers.printed import print_changes
from qcsite.core.documents import Column, Document, Look, Signature, Styled, Value
from qcsite.core.figures import plain
from qcsite.core.words import moment, say


def case_report(
    case: Case,
    found: Evidence,
    closure: Closure | None,
    changes: Changes,
    strikings: Sequence[tuple[Evidence, Striking]] = (),
    chart: bytes | None = None,
) -> Document:
    mark = _("Not closed") if closure is None else _("Superseded") if closure.reopened_at else ""
    title = _("Non-conformance report %(case)s") % {"case": case}
    document = Document(case.project, title, str(case), case.get_kind_display(), mark=mark.upper())
    _head(document, case, found, closure)
    _cause(document, case, found, chart)
    _resumptions(document, found)
    _pours(document, found)
    _formwork(document, strikings)
    _cores(document, found)
    _story(document, case, found)
    print_changes(document, changes)
    _conclusion(document, found, closure)
    return document


def _head(document: Document, case: Case, found: Evidence, closure: Closure | None) -> None:
    project = case.project
    if closure and closure.reopened_at:
        message = _("The case was reopened on %(when)s. This is the evidence as it was signed before then.")
        document.paragraph(message % {"when": moment(closure.reopened_at)}, Look.BAD)
    facts: list[tuple[str, Value]] = [
        (_("Project"), f"{project.code} · {project.name}"),
        (_("BD reference"), project.bd_reference),
        (_("Site address"), project.address),
        (_("Contractor"), project.contractor),
        (_("Laboratory"), project.laboratory),
        (_("Series"), f"{case.series} · C{case.series.grade}" if case.series else ""),
        (_("Opened"), case.opened_at),
        (_("Owner"), found["owner"]),
    ]
    document.facts(facts, across=2)


def _cause(document: Document, case: Case, found: Evidence, chart: bytes | None) -> None:
    document.heading(_("Cause"))
    if found["description"]:
        document.paragraph(found["description"])
    else:
        gone = _("No longer stands")
        document.items(say(one["line"]) + ("" if one["stands"] else f" ({gone})") for one in found["causes"])
    if case.merged_into:
        message = _("A late result made these groups overlap those of %(other)s, which has taken them over.")
        document.paragraph(message % {"other": case.merged_into})
    if chart:
        document.picture(chart, _("The results around this case, against their limits"))
        document.paragraph(_("The chart shows the results as they stand today."), small=True)
    for panel in found.get("panels", ()):
        document.heading(say(panel["title"]))
        document.items(map(say, panel["lines"]))
        columns = [Column(say(heading), 10) for heading in panel["columns"]]
        document.table(columns, [[say(cell) for cell in row] for row in panel["rows"]])


def _resumptions(document: Document, found: Evidence) -> None:
    if found["resumptions"]:
        document.heading(_("Stopping and resuming"))
    for one in found["resumptions"]:
        document.heading(str(Resumption.Kind(one["kind"]).label), level=2)
        lapsed = f" · {_('lapsed on %(when)s') % {'when': say(one['lapsed_at'])}}" if one["lapsed_at"] else ""
        document.paragraph(f"{one['by']}, {say(one['at'])}{lapsed}", small=True)
        document.paragraph(one["explanation"])
        document.items(map(say, one["grounds"]))


def _pours(document: Document, found: Evidence) -> None:
    document.heading(_("Pours affected"))
    columns = [
        Column(_("Cast"), 13),
        Column(_("Location"), 25),
        Column(_("Volume (m³)"), 9, 1),
        Column(_("28-day cubes (MPa)"), 22),
        Column(_("Cube verdict"), 12),
        Column(_("Decision"), 32),
    ]
    document.table(columns, map(_pour_row, found["pours"]), empty=_("No pour is affected."))
    if found["pours"]:
        volume, unknown = volume_of(found)
        said = [_("Pours: %(count)s. Volume: %(volume)s m³.") % {"count": len(found["pours"]), "volume": plain(volume)}]
        if unknown:
            said.append(_("Pours with no stated volume: %(volumes_unknown)s.") % {"volumes_unknown": unknown})
        document.paragraph(" ".join(said))
    if released := "; ".join(f"{one['location']} ({say(one['cast_on'])})" for one in found["released"]):
        document.paragraph(f"{_('No longer affected:')} {released}")


def _pour_row(pour: Evidence) -> list[Value]:
    facts = pour["facts"]
    element = str(Pour.Element(facts["element"]).label) if facts["element"] else ""
    where = [facts["location"], " · ".join(filter(None, [pour["mix"], element]))]
    if facts["stop_reason"]:
        where.append(_("Placed during a stop: %(reason)s") % {"reason": facts["stop_reason"]})
    cubes = [
        f"{number}: {', '.join(cube['strength'] or str(Cube.Status(cube['status']).label) for cube in own)}"
        for number, own in groupby(pour["cubes"], key=lambda cube: cube["sample"])
    ]
    verdict = str(dict(VERDICT_CHOICES).get(pour["verdict"], _("No sample")))
    return [
        say(facts["cast_on"]),
        "\n".join(where),
        facts["volume"] and Decimal(facts["volume"]),
        "\n".join(cubes) or (_("Awaited") if pour["samples"] else _("No sample")),
        Styled(verdict, Look.BAD) if pour["verdict"] == "fail" else verdict,
        _decision(pour["decision"]) if pour["decision"] else _("None yet"),
    ]


def _decision(decision: Evidence) -> str:
    lines = [
        str(Decision.Outcome(decision["outcome"]).label),
        _("One core only") if decision.get("single") else "",
        _("Overtaken by later evidence") if decision.get("outdated") else "",
        decision["grounds"],
        f"{decision['by']}, {say(decision['at'])}",
    ]
    return "\n".join(filter(None, lines))


def _formwork(document: Document, strikings: Sequence[tuple[Evidence, Striking]]) -> None:
    if strikings:
        document.heading(_("Formwork, as it stands today"))
        document.items(f"{pour['facts']['location']} · {one.element}: {formwork_state(one)}" for pour, one in strikings)


def formwork_state(stage: Striking) -> str:
    if stage.struck_at:
        return _("struck on %(when)s.") % {"when": moment(stage.struck_at)}
    if stage.flag:
        return _("its permit is flagged, and must not be used.")
    if stage.approved_at:
        return _("it has a permit, and may be struck at any time.")
    return _("a permit to strike can be asked for.")


def _cores(document: Document, found: Evidence) -> None:
    sets = [(pour, one) for pour in found["pours"] for one in pour["cores"]]
    if not sets:
        return
    document.heading(_("Cores"))
    widths = {_("Location"): 24, _("Tested"): 14, _("Strengths (MPa)"): 16, _("Working"): 46, _("Verdict"): 13}
    document.table([Column(*each) for each in widths.items()], [_core_row(pour, one) for pour, one in sets])
    document.paragraph(_("The strengths are the laboratory's estimated in-situ cube strengths (10.3.4.3)."), small=True)


def _core_row(pour: Evidence, cores: Evidence) -> list[Value]:
    working = [] if cores["void"] else [say(line) for _tone, line in cores["lines"]]
    working += [_(ONE_CORE)] if len(cores["strengths"]) == 1 else []
    verdict: Value = _("Acceptable") if cores["acceptable"] else Styled(_("Not acceptable"), Look.BAD)
    report = _("Report %(number)s.") % {"number": cores["report_number"]} if cores["report_number"] else ""
    return [
        f"{pour['facts']['location']}, {say(pour['facts']['cast_on'])}\n{cores['location']}",
        f"{say(cores['tested_on'])}\n{report}".strip(),
        ", ".join(cores["strengths"]),
        "\n".join(working),
        _("Voided") if cores["void"] else verdict,
    ]


def _story(document: Document, case: Case, found: Evidence) -> None:
    document.heading(_("Comments and evidence"))
    rows: list[list[Value]] = [[moment(case.opened_at), str(case.opened_by or "qcsite"), _("Opened the case.")]]
    for note in found["notes"]:
        said = [say(note["event"]) if note["event"] else "", *(say(line) for _tone, line in note["lines"] or ())]
        said += [note["text"], note["file"] and f"{note['file']['name']}\nSHA-256 {note['file']['sha256']}"]
        rows.append([say(note["at"]), note["by"] or "qcsite", "\n".join(filter(None, said))])
    document.table([Column(_("When"), 18), Column(_("Who"), 18), Column(_("What"), 74)], rows)


def _conclusion(document: Document, found: Evidence, closure: Closure | None) -> None:
    document.heading(_("Conclusion"))
    document.paragraph(found["conclusion"] or _("None yet"))
    manager = Signature(_("QA manager"))
    if closure:
        manager = Signature(_("QA manager"), str(closure.closed_by), closure.closed_at, _("Closed in qcsite"))
    if closure and closure.own_result:
        message = _(
            "They entered a result in this case, and closed it as the project's only QA manager, "
            "which its settings allow."
        )
        said = _("Closed by %(who)s on %(when)s.") % {"who": closure.closed_by, "when": moment(closure.closed_at)}
        document.paragraph(f"{said} {message}", Look.WARN)
    document.paragraph(_("No decision in this report alters a cube verdict."), small=True)
    document.signatures(manager, Signature(_("For the contractor")), Signature(_("Registered structural engineer")))
