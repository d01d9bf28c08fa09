"""Who may use each URL. A new URL fails the walk until it is listed here."""

from dataclasses import dataclass

from django.urls import URLResolver, get_resolver, reverse

from tests import site_parts
from tests.core.security.roles import ADMINISTRATOR, ANYONE, ENGINEER, QA, SIGNED_IN, TECHNICIAN, VIEWER

# Who may GET and who may POST; None where the URL takes no GET. A page that only shows treats a POST as a GET.
_TABLE = {
    (ANYONE, ANYONE): "login",
    (None, ANYONE): "language",
    (SIGNED_IN, SIGNED_IN): "start projects own-password authenticator inbox",
    (None, SIGNED_IN): "logout",
    (ADMINISTRATOR, ADMINISTRATOR): """
        people person-add person person-password person-authenticator project-add accounts-audit
    """,
    (VIEWER, ADMINISTRATOR): "members",
    (VIEWER, VIEWER): """
        home audit pours pour register mixes mix search labels sampling due crushing-sheet due-calendar amendments
        series-list series series-results-chart series-spread-chart cusum-chart pairs-chart histogram-chart
        compare compare-chart cases case case-chart case-report case-closure case-file
        case-add pour-suspect case-comment
        checks batching lining-chart couplers coupler suppliers uncertified-pours supplier-certificate-copy
        import import-template import-original
        submissions submission submission-attention unsubmitted submission-workbook submission-zip
        lab-certificates lab-certificate
        apparatus apparatus-item apparatus-certificate sensor sensor-chart readings-batches readings-batch readings-file
        board element element-chart permits permit permit-chart
        calibrations calibration calibration-log calibration-chart validation-chart validation-log
        derivation derivation-chart proposal maturity-workbook
    """,
    (VIEWER, TECHNICIAN): "cube imports",
    (VIEWER, ENGINEER): "check",
    (VIEWER, QA): "amendment submission-draft submission-revise",
    (TECHNICIAN, TECHNICIAN): """
        pour-add pour-preview grid grid-save sample-add sample-change sample-withdraw sample-cubes
        cube-correct cube-void cube-lose cube-await cube-swap cube-mark cube-withdraw
        case-cores coupler-add validation-add lab-certificate-attach
    """,
    (TECHNICIAN, ENGINEER): "import-withdraw",  # WholeSite's import made a pour, which a technician may not remove.
    (None, TECHNICIAN): "import-answer import-confirm import-discard",
    (ENGINEER, ENGINEER): """
        pour-change pour-withdraw case-pours
        apparatus-add apparatus-correct apparatus-recalibrate tokens token-add token-revoke
        sensor-add sensor-change sensor-set-aside sensor-bring-back log-upload log-preview
        readings-type readings-withdraw
        element-add element-change element-withdraw element-struck permit-request permit-withdraw
        calibration-add calibration-edit calibration-discard calibration-new-version derivation-add proposal-edit
    """,
    (None, ENGINEER): "case-start calibration-choose",
    (QA, QA): """
        settings mix-add mix-change series-start
        case-assign case-decide case-void-cores case-conclude case-reopen case-resume
        coupler-void supplier-certificate-add supplier-certificate-edit lab-certificate-withdraw
        permit-decline permit-review calibration-approve calibration-withdraw calibration-review validation-void
    """,
    (None, QA): "case-close permit-approve",
}
_TABLES = [_TABLE, *site_parts.each("ROUTES")]
EXPECTED = {name: least for table in _TABLES for least, names in table.items() for name in names.split()}

# No role opens these, so each has a test of its own.
BY_OTHER_MEANS = {"setup", "login-code", "notice", "api-readings", "healthz"}.union(*site_parts.each("BY_OTHER_MEANS"))

# Where the record that a URL needs is not WholeSite's usual one of that kind.
_OTHER_RECORDS = {
    "case-cores": {"pour": "case pour"},
    "case-decide": {"pour": "case pour"},
    "case-resume": {"case": "stop case"},
    "cube": {"cube": "awaited cube"},
    "lab-certificate": {"certificate": "lab certificate"},
    "lab-certificate-withdraw": {"certificate": "lab certificate"},
    **{f"import-{step}": {"import": "draft import"} for step in ("answer", "confirm", "discard")},
    **{f"calibration-{s}": {"calibration": "draft calibration"} for s in ("edit", "choose", "discard", "approve")},
}
_QUERIES = {"lining-chart": "?specified=40&thickness=300&axial=900&moment=40"}
for _more in site_parts.each("OTHER_RECORDS"):
    _OTHER_RECORDS |= _more
for _more in site_parts.each("QUERIES"):
    _QUERIES |= _more


@dataclass(frozen=True)
class Route:
    name: str
    parameters: tuple[str, ...]

    def arguments(self, site):
        records = site.records | {"project": site.project}
        others = _OTHER_RECORDS.get(self.name, {})
        kinds = {parameter: parameter.removesuffix("_id") for parameter in self.parameters}
        return {name: "lining" if name == "slug" else records[others.get(k, k)].pk for name, k in kinds.items()}

    def url(self, site, **instead):
        return reverse(self.name, kwargs=self.arguments(site) | instead) + _QUERIES.get(self.name, "")


def every_route(resolver=None, above=()):
    for entry in (resolver or get_resolver()).url_patterns:
        parameters = (*above, *entry.pattern.regex.groupindex)
        if isinstance(entry, URLResolver):
            yield from every_route(entry, parameters)
        else:
            yield Route(entry.name, parameters)


def listed_routes():
    return [route for route in every_route() if route.name in EXPECTED]
