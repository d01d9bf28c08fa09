"""An approved permit, read back from what it froze. Its page and its PDF both say what this does."""

from dataclasses import dataclass
from datetime import datetime
from decimal import Decimal
from functools import cached_property
from typing import Any

from django.utils.translation import gettext as _

from cubes.signers.lines import Changes
from maturity.models.elements import STAGES, Permit
from maturity.rules.curves import Curve
from maturity.rules.functions import MaturityFunction
from maturity.rules.protection import protection
from maturity.rules.situation import Specimens
from qcsite.core.words import moment, say


@dataclass(frozen=True)
class Frozen:
    permit: Permit

    @property
    def evidence(self) -> dict[str, Any]:
        return dict(self.permit.evidence)

    @property
    def stage(self) -> str:
        return str(STAGES[self.evidence["stage"]])

    @property
    def cast(self) -> datetime:
        return datetime.fromisoformat(self.evidence["cast"])

    @property
    def since(self) -> datetime:
        return datetime.fromisoformat(self.evidence["since"])

    @property
    def function(self) -> MaturityFunction | None:
        return MaturityFunction(**self.evidence["function"]) if self.evidence["function"] else None

    @cached_property
    def sensors(self) -> list[dict[str, Any]]:
        """Weakest first."""
        return sorted(self.evidence["sensors"], key=lambda one: Decimal((one["last"] or {}).get("corrected") or 0))

    @property
    def has_estimates(self) -> bool:
        return bool(self.evidence["curve"] and self.sensors)

    @property
    def has_chart(self) -> bool:
        return bool(self.sensors or self.evidence["tests"])

    @property
    def grounds(self) -> list[str]:
        frozen = self.evidence
        found = [_("Required strength: %(working)s") % {"working": say(frozen["requirement"])}]
        found += map(say, frozen["reasons"])
        if self.permit.basis == Specimens.RESULTS and "basis" not in frozen:
            found.append(_("That figure may be the grade, which is deemed attained (10.3.4.2), and not a result."))
        if self.has_estimates and self.function:
            names = {"name": frozen["calibration"], "formula": Curve.from_json(frozen["curve"]).formula}
            message = _("Calibration %(name)s: %(formula)s. %(function)s.")
            found.append(message % (names | {"function": self.function.describe()}))
        return found

    @property
    def leaves(self) -> list[str]:
        return [*map(say, self.evidence.get("leaves", ()))]

    @property
    def cautions(self) -> list[str]:
        frozen, found = self.evidence, []
        if faulty := [sensor["name"] for sensor in self.sensors if sensor["problems"]]:
            found.append(_("Faults or gaps were allowed for in: %(names)s.") % {"names": ", ".join(faulty)})
        if "cautions" in frozen:
            return [*found, *map(say, frozen["cautions"])]
        found += [
            _("%(name)s was set aside: %(why)s") % {"name": name, "why": why} for name, why in frozen["set_aside"]
        ]
        if frozen["left_out"]:
            found.append(_("Ambient, or not in this element: %(names)s.") % {"names": ", ".join(frozen["left_out"])})
        return found

    @property
    def curing(self) -> str:
        return say(protection(self.cast, self.evidence["blended"]).sentence)

    @cached_property
    def changes(self) -> Changes:
        return Changes.thawed(self.evidence.get("changes"))

    @property
    def why_not_valid(self) -> str:
        """What has befallen it since."""
        permit = self.permit
        if permit.flagged_at:
            flagged = _("Permit %(permit)s is not valid: it was flagged on %(at)s.")
            return " ".join([flagged % {"permit": permit, "at": moment(permit.flagged_at)}, *map(say, permit.flag)])
        if permit.ended_at:
            withdrawn = _("This permit is not valid: it was withdrawn on %(at)s.") % {"at": moment(permit.ended_at)}
            return f"{withdrawn} {permit.ended_reason}"
        return ""
