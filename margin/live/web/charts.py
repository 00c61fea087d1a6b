"""A member's figures through the day, as charts."""

from collections.abc import Callable, Sequence
from decimal import Decimal

from accounts.models import Category
from core.web.charts import Series, line_chart
from margin.live.figures import Figures
from margin.live.models import FULL, Sample
from margin.live.reading import Standing
from margin.live.samples import sample_of

_TONES = {"": "busy"} | dict(zip(Category.values, ("busy", "good", "warning"), strict=True))


def charts_of(standings: Sequence[Standing], figures: Figures) -> list[str]:
    """Of utilisation and of variation margin. Each line ends at the figure that the page shows."""
    stored = Sample.objects.filter(
        day=figures.day, member__in={each.member for each in standings}, at__lt=figures.as_of
    )
    samples = [*stored.order_by("at"), *(sample_of(each.usage, figures) for each in standings)]

    def lines(read: Callable[[Sample], Decimal | None]) -> list[Series]:
        found = []
        for category, tone in _TONES.items():
            its = (each for each in samples if each.category == category)
            if points := [(each.at, value) for each in its if (value := read(each)) is not None]:
                found.append(Series(category.capitalize(), points, tone, is_step=True))
        return found

    if used := lines(lambda sample: sample.percent):
        ends = min(line.points[0][0] for line in used), figures.as_of
        used.append(Series("100%", [(at, FULL) for at in ends], "bad"))
    return [
        line_chart("Utilisation, %", used),
        line_chart("Variation margin, USD", lines(lambda sample: sample.variation_usd)),
    ]
