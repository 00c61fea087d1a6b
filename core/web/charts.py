"""A line chart, drawn on the server as SVG. The page must link `css/charts.css`.

    line_chart(
        "Utilisation, %",
        [Series("1001", [(moment, percent), ...]), Series("Limit", [...], "bad", is_step=True)],
    )

An x is a date, a moment or a Decimal. A tone is one of base.css's: busy, good, warning, bad or
quiet. Floats only place things here. No figure that is shown comes from one.
"""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from datetime import date, datetime, timedelta
from decimal import Decimal
from itertools import groupby
from math import ceil, floor

from django.template.loader import render_to_string

from core.clock import DUBAI
from core.money import trimmed
from core.web.figures import MINUS, moment

X = date | Decimal
Point = tuple[X, Decimal | int]
Place = tuple[float, float]

# The drawing's own units. It is stretched to fit, and its text is placed in percent.
_SIDE = 1000
_MOST_LABELS = 6
_MINUTE_STEPS = (1, 2, 5, 10, 15, 30, 60, 120, 180, 360, 720, 1440)


@dataclass(frozen=True)
class Series:
    """Points in the order of x. A step holds each value until the next. Dots say what they are."""

    label: str
    points: Sequence[Point]
    tone: str = "busy"
    is_step: bool = False
    is_dots: bool = False


def line_chart(title: str, series: Sequence[Series], *, from_zero: bool = True) -> str:
    points = [point for each in series for point in each.points]
    if not points:
        return render_to_string("core/_chart.html", {"title": title})
    first, last = min(x for x, _ in points), max(x for x, _ in points)
    values = [Decimal(y) for _, y in points] + [Decimal(0)] * from_zero
    levels = _levels(min(values), max(values))
    start, span = _seconds(first), _seconds(last) - _seconds(first)

    def across(x: X) -> float:
        return (_seconds(x) - start) / span if span else 0.5

    def down(y: Decimal | int) -> float:
        return float((levels[-1] - y) / (levels[-1] - levels[0]))

    context = {
        "title": title,
        "levels": [(_percent(down(level)), _written(level), not level) for level in levels],
        "times": [(_percent(across(x)), label) for x, label in _time_labels(first, last)],
        "series": [
            _drawn(each, lambda point: (across(point[0]), down(point[1]))) for each in series
        ],
    }
    return render_to_string("core/_chart.html", context)


def _drawn(series: Series, place: Callable[[Point], Place]) -> dict[str, object]:
    places = [place(point) for point in series.points]
    drawn: dict[str, object] = {"label": series.label, "tone": series.tone}
    if series.is_dots or len(places) == 1:
        dots = [
            (_percent(x), _percent(y), f"{_when(when)}: {_written(value)}")
            for (x, y), (when, value) in zip(places, series.points, strict=True)
        ]
        return drawn | {"dots": dots, "is_dots": True}
    step = "H{:.1f}V{:.1f}" if series.is_step else "L{:.1f} {:.1f}"
    path = "".join(
        (step if index else "M{:.1f} {:.1f}").format(x * _SIDE, y * _SIDE)
        for index, (x, y) in enumerate(_thinned(places))
    )
    return drawn | {"path": path}


def _thinned(places: list[Place]) -> Iterator[Place]:
    """Of those that share a column, the ends and the extremes, so that no spike is lost."""
    for _, sharing in groupby(places, key=lambda place: int(place[0] * _SIDE)):
        column = list(sharing)
        heights = [y for _, y in column]
        kept = {0, heights.index(min(heights)), heights.index(max(heights)), len(column) - 1}
        yield from (column[index] for index in sorted(kept))


def _levels(low: Decimal, high: Decimal) -> list[Decimal]:
    """Round values that enclose these two."""
    high = high if high > low else low + 1
    rough = (high - low) / _MOST_LABELS
    steps = (Decimal(digit).scaleb(rough.adjusted()) for digit in (1, 2, 5, 10))
    step = next(step for step in steps if step >= rough)
    return [trimmed(n * step) for n in range(floor(low / step), ceil(high / step) + 1)]


def _time_labels(first: X, last: X) -> Sequence[tuple[X, str]]:
    if isinstance(first, Decimal) or isinstance(last, Decimal):
        assert isinstance(first, Decimal)
        assert isinstance(last, Decimal)
        return [(x, _written(x)) for x in _levels(first, last) if first <= x <= last]
    if isinstance(first, datetime) and isinstance(last, datetime):
        minutes = (last - first).total_seconds() / 60 / _MOST_LABELS
        step = timedelta(minutes=next((m for m in _MINUTE_STEPS if m >= minutes), minutes))
        midnight = first.astimezone(DUBAI).replace(hour=0, minute=0, second=0, microsecond=0)
        counts = range(ceil((first - midnight) / step), (last - midnight) // step + 1)
        moments = [midnight + count * step for count in counts] or [first.astimezone(DUBAI)]
        form = "%H:%M" if last - first < timedelta(days=1) else "%m-%d %H:%M"
        return [(each, f"{each:{form}}") for each in moments]
    if len(years := range(first.year + 1, last.year + 1)) > 2:
        return [(date(y, 1, 1), str(y)) for y in years[:: ceil(len(years) / _MOST_LABELS)]]
    count = (last - first).days + 1
    days = [first + timedelta(days=n) for n in range(0, count, ceil(count / _MOST_LABELS))]
    return [(day, str(day)) for day in days]


def _seconds(x: X) -> float:
    if isinstance(x, Decimal):
        return float(x)
    return x.timestamp() if isinstance(x, datetime) else x.toordinal() * 86_400


def _when(x: X) -> str:
    return moment(x) if isinstance(x, datetime) else str(x)


def _written(value: Decimal | int) -> str:
    return f"{Decimal(value):,f}".replace("-", MINUS)


def _percent(share: float) -> str:
    return f"{share:.2%}"
