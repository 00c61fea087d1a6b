"""Keeping points for the day's charts."""

from collections.abc import Collection
from datetime import date, datetime, timedelta

from margin.live.figures import Figures
from margin.live.models import Sample
from margin.live.usage import Usage

EVERY = timedelta(minutes=1)


class Sampler:
    """Stores a member's figures only when they have changed."""

    def __init__(self) -> None:
        self._round_at: datetime | None = None
        self._stored: dict[tuple[int, str], tuple[date, Usage]] = {}

    def offer(self, figures: Figures, urgent: Collection[tuple[int, str]] = ()) -> None:
        """Everybody's are taken once in a while, and those with an `urgent` key at once."""
        if is_round := self._round_at is None or figures.as_of - self._round_at >= EVERY:
            self._round_at = figures.as_of
        due = [usage for usage in figures.usages if is_round or usage.key in urgent]
        changed = [usage for usage in due if self._stored.get(usage.key) != (figures.day, usage)]
        Sample.objects.bulk_create(_sample_of(usage, figures) for usage in changed)
        self._stored |= {usage.key: (figures.day, usage) for usage in changed}


def _sample_of(usage: Usage, figures: Figures) -> Sample:
    return Sample(
        day=figures.day,
        at=figures.as_of,
        member_id=usage.member_id,
        category=usage.category,
        variation_usd=usage.variation,
        requirement_usd=usage.requirement,
        percent=usage.percent,
    )
