"""The volatility and the interest rate to price a series with. Both are in percent."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from datetime import date
from decimal import Decimal
from typing import NamedTuple

from contracts.models import BusinessDay, Instrument, Volatility
from contracts.prices_in_force import priced, with_assumptions


class Assumption(NamedTuple):
    volatility: Decimal
    rate: Decimal
    source: str


def entered_on(day: date, *, even_set_aside: bool = False) -> dict[int, Volatility]:
    """By the id of the series, or of the future where it is for the whole month."""
    rows = Volatility.objects.standing() if even_set_aside else Volatility.objects.in_force()
    return {row.instrument_id: row for row in rows.filter(day=day).order_by("id")}


def entered_for(series: Instrument, entered: dict[int, Volatility]) -> Volatility | None:
    return entered.get(series.pk) or entered.get(series.underlying_id or 0)


def as_entered(series: Instrument, entered: dict[int, Volatility]) -> Assumption | None:
    """A series' own row that gives no rate takes its month's."""
    if (row := entered_for(series, entered)) is None:
        return None
    month = entered.get(series.underlying_id or 0)
    rate = row.rate if row.rate is not None else month and month.rate
    scope = "its month" if row is month else "the series"
    source = f"entered for {scope} by {row.entered_by}"
    return Assumption(row.volatility, rate or Decimal(0), source)


def in_force(day: date, series: Iterable[Instrument]) -> dict[int, Assumption]:
    """For use while the day is open: as entered for it, else as last settled. Some may lack one."""
    if not (series := list(series)):
        return {}
    entered = entered_on(day)
    found = {each.pk: given for each in series if (given := as_entered(each, entered))}
    return last_settled(day, [each for each in series if each.pk not in found]) | found


def last_settled_day(before: date) -> date | None:
    settled = BusinessDay.objects.filter(settled_at__isnull=False, date__lt=before)
    return settled.order_by("-date").values_list("date", flat=True).first()


def last_settled(day: date, series: Sequence[Instrument]) -> dict[int, Assumption]:
    """Of the settled day before. A series that was not priced then takes the nearest strike's."""
    if not series or (last := last_settled_day(day)) is None:
        return {}
    rows = priced().filter(
        day=last,
        volatility__isnull=False,
        instrument__underlying__in={s.underlying_id for s in series},
    )
    own: dict[int, Assumption] = {}
    months: dict[int | None, dict[int, Assumption]] = defaultdict(dict)
    for pk, future, strike, volatility, rate in with_assumptions(rows).values_list(
        *("instrument", "instrument__underlying", "instrument__strike_ticks"),
        *("volatility_in_force", "rate_in_force"),
    ):
        own[pk] = Assumption(volatility, rate, f"as settled on {last}")
        months[future][strike] = own[pk]._replace(source=f"the nearest strike's on {last}")
    found = {}
    for each in series:
        if each.pk in own:
            found[each.pk] = own[each.pk]
        elif strikes := months.get(each.underlying_id):
            _, nearest = min((abs(strike - (each.strike_ticks or 0)), strike) for strike in strikes)
            found[each.pk] = strikes[nearest]
    return found
