"""Verdicts and their working, in templates."""

from typing import Any

from django import template
from django.utils.safestring import SafeString
from django.utils.translation import gettext_lazy as _

from cubes.models import Sample, Series
from cubes.models.samples import VERDICT_CHOICES
from cubes.rules.pours import PourVerdict
from cubes.rules.series import Change
from cubes.verdicts import explanations as sentences
from qcsite.core.figures import figure
from qcsite.core.templatetags.pages import NONE, status
from qcsite.core.words import say

register = template.Library()

WORDS = dict(VERDICT_CHOICES) | {PourVerdict.UNSAMPLED.value: _("No sample")}
_TONES = {"pass": "good", "fail": "bad", "pending": "quiet", "disregarded": "warn", "unsampled": "warn"}


@register.simple_tag
def verdict(value: str) -> SafeString:
    """A sample's or a pour's."""
    return status(_TONES[value], WORDS[value])


@register.inclusion_tag("cubes/verdicts/_working.html")
def working(sample: Sample) -> dict[str, Any]:
    return {"lines": sentences.working(sample)}


@register.simple_tag
def change_sentence(series: Series, change: Change) -> str:
    return say(sentences.change_phrase(series, change))


@register.filter
def sd(series: Series) -> str:
    """Of the latest 40, on its own side of both limits."""
    limits, spread = series.specification, series.spread
    return figure(spread.sd, limits.switching_sd, limits.stop_sd, places=2) if spread else NONE
