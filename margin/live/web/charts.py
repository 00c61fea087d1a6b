"""Members' figures through the day, and an account's profit against price, as charts."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from datetime import datetime
from decimal import Decimal

from core.web.charts import Series, line_chart
from margin.live.figures import Figures
from margin.live.models import FULL, Sample
from margin.live.reading import Standing
from margin.options.profile import Profile

_TONES = ("busy", "warning", "good", "quiet")
MOST_LINES = len(_TONES)

# A moment, and then the utilisation and the variation margin at it.
_Point = tuple[datetime, Decimal | None, Decimal]


def charts_of(standings: Sequence[Standing], figures: Figures) -> list[str]:
    """Of utilisation and of variation margin. Each line ends at the figure that the page shows."""
    # By name, so that a line keeps its colour when the ranking changes.
    charted = sorted(standings[:MOST_LINES], key=_name)
    stored = Sample.objects.filter(
        day=figures.day, member__in={each.member for each in charted}, at__lt=figures.as_of
    )
    history: dict[tuple[int, str], list[_Point]] = defaultdict(list)
    columns = "member", "category", "at", "percent", "variation_usd"
    for member_id, category, at, percent, variation in stored.order_by("at").values_list(*columns):
        history[member_id, category].append((at, percent, variation))
    for _, usage, _ in charted:
        history[usage.key].append((figures.as_of, usage.percent, usage.variation))

    def lines(read: Callable[[_Point], Decimal | None]) -> list[Series]:
        found = []
        for standing, tone in zip(charted, _TONES, strict=False):
            its = history[standing.usage.key]
            if points := [(each[0], value) for each in its if (value := read(each)) is not None]:
                found.append(Series(_name(standing), points, tone, is_step=True))
        return found

    if used := lines(lambda point: point[1]):
        ends = min(line.points[0][0] for line in used), figures.as_of
        used.append(Series("100%", [(at, FULL) for at in ends], "bad"))
    return [
        line_chart("Utilisation, %", used),
        line_chart("Variation margin, USD", lines(lambda point: point[2])),
    ]


def profit_chart(profile: Profile) -> str:
    points = profile.points
    return line_chart(
        f"Profit, {profile.product.currency}, against the price of {profile.future}",
        [
            Series("Today", [(each.price, each.today) for each in points]),
            Series(f"On {profile.expiry}", [(p.price, p.at_expiry) for p in points], "warning"),
            Series("Now", [(profile.price, 0)], "quiet"),
        ],
    )


def _name(standing: Standing) -> str:
    return standing.usage.category.capitalize() or standing.member.code
