"""What would become of each open position in options, if its future ended at its latest price."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from datetime import date, datetime
from decimal import Decimal
from functools import cache

from django.db.models import QuerySet

from accounts.models import Account
from clearing.lookups import IsAmong
from clearing.models import OpenPosition
from contracts.calendars import Calendars
from contracts.days import current_day, settled_through
from contracts.models import Instrument
from contracts.prices_in_force import ticks_in_force
from margin.live.marks import read_marks
from matching.market_time import market_time
from settlement.exercise.arithmetic import declined_of
from settlement.exercise.models import Decline
from settlement.exercise.window import deadline_on, expiry_day, unexpired_series


@dataclass(frozen=True)
class Prospect:
    """`asked` is the standing decline: 0 if there is none, and None for all that is held."""

    account: Account
    series: Instrument
    held: int
    asked: int | None
    expires_on: date
    deadline: datetime
    is_past_deadline: bool
    future_ticks: int | None

    @property
    def declined(self) -> int:
        return declined_of(self.held, self.asked)

    @property
    def declines_all(self) -> bool:
        return self.asked is None

    @property
    def future_price(self) -> Decimal | None:
        return None if self.future_ticks is None else self.series.product.price(self.future_ticks)

    @property
    def is_in_the_money(self) -> bool | None:
        return None if self.future_ticks is None else self._ticks > 0

    @property
    def payoff(self) -> Decimal | None:
        """In the trading currency. For a short, the most that it would pay."""
        return self._worth(self.held - self.declined)

    @property
    def forgone(self) -> Decimal | None:
        return self._worth(self.declined)

    @property
    def _ticks(self) -> int:
        assert self.future_ticks is not None
        return self.series.intrinsic_ticks(self.future_ticks)

    def _worth(self, lots: int) -> Decimal | None:
        return None if self.future_ticks is None else self.series.product.amount(lots * self._ticks)


def open_options(positions: QuerySet[OpenPosition]) -> QuerySet[OpenPosition]:
    held = positions.filter(IsAmong("instrument", unexpired_series(settled_through())))
    return held.exclude(net=0).select_related("account__member", "instrument__product")


def prospects(positions: Iterable[OpenPosition], now: datetime) -> Iterator[Prospect]:
    calendars, settled, moment = Calendars.current(), settled_through(), market_time(now)
    today = current_day() or date.min
    asked = Decline.objects.by_series(unexpired_series(settled).values_list("pk", flat=True))
    of_future: dict[int, tuple[date, int | None]] = {}
    deadline = cache(deadline_on)
    for each in positions:
        series, future = each.instrument, each.instrument.underlying_id
        assert future
        if future not in of_future:
            mark = read_marks(today, [future], ticks_in_force(settled, [future])).get(future)
            of_future[future] = expiry_day(series, calendars), mark.price_ticks if mark else None
        day, ticks = of_future[future]
        yield Prospect(
            account=each.account,
            series=series,
            held=each.net,
            asked=asked[series.pk].get(each.account_id, 0),
            expires_on=day,
            deadline=deadline(day),
            is_past_deadline=moment > deadline(day),
            future_ticks=ticks,
        )


def prospect_of(account: Account, series: Instrument, now: datetime) -> Prospect | None:
    held = OpenPosition.objects.filter(account=account, instrument=series)
    return next(prospects(open_options(held), now), None)
