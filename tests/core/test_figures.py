from datetime import UTC, date, datetime
from decimal import Decimal

import pytest

from qcsite.core.figures import figure, plain
from qcsite.core.words import phrase, say, verbatim


@pytest.mark.parametrize(
    ("value", "limit", "shown"),
    [
        (50.75, 52, "50.8"),
        (46.975, 47, "46.98"),
        (46.9999, 47, "46.9999"),
        (47, 47, "47.0"),
        (15.04, 15, "15.04"),
        (0.25, None, "0.3"),
        (-0.04, None, "0.0"),
    ],
)
def test_a_figure_stays_on_its_side_of_the_limit(value, limit, shown):
    assert figure(value, limit) == shown


def test_plain_keeps_the_digits_that_matter():
    assert [plain(Decimal(v), 1) for v in ("47.500000", "100", "55.250")] == ["47.5", "100.0", "55.25"]


def test_a_phrase_shows_hong_kong_time_and_leaves_a_persons_words_alone():
    stored = phrase(
        "%(a)s, %(b)s, %(c)s", a=date(2025, 1, 6), b=datetime(2025, 1, 6, 17, tzinfo=UTC), c=verbatim("5%s")
    )
    assert say(stored) == "06 Jan 2025, 07 Jan 2025 01:00, 5%s"
