"""What a pool's live figures leave out, or take from a price or rate that cannot be relied on.

It reads PostgreSQL itself, under the caller's hold of the book's lock, so it needs no risk worker.
"""

from collections.abc import Iterator
from datetime import datetime

import numpy as np
from django.db.models import Q, Sum

from accounts.models import Account
from clearing.models import IS_AN_ERROR, Movement, Trade
from contracts.models import BusinessDay, FigureKind, Instrument, SpotRate
from contracts.options.volatilities import entered_on
from contracts.witnesses.records import rows_set_aside
from core.clock import DUBAI, dubai_date
from core.money import USD
from margin.live.follower import Follower
from margin.live.marks import entered_for, impossible_prices
from margin.live.rate_updates import missed_updates
from members.models import Member


def gaps_in(member: Member, category: str, now: datetime) -> list[str]:
    """A sentence for each, which says what would close it."""
    pool = _Pool(member, category, now)
    kinds = pool.rates, pool.prices, pool.volatilities, pool.margin_rates, pool.trades
    return [sentence for kind in kinds for sentence in kind()]


class _Pool:
    def __init__(self, member: Member, category: str, now: datetime) -> None:
        self._now, self._follower = now, Follower([member.pk], now=now)
        self._accounts = Account.objects.filter(member__cleared_by=member, category=category)
        book = self._follower.book
        is_own = np.isin(book.accounts, list(self._accounts.values_list("pk", flat=True)))
        is_open = is_own & (book.rows.lots != 0)
        # A holding that is flat again still has a gain or a loss to convert.
        counts = is_open | is_own & ((book.rows.cost_ticks != 0) | (book.rows.awaiting != 0))
        found = Instrument.objects.filter(pk__in=np.unique(book.instruments[counts]).tolist())
        self._counting = list(found.select_related("product").order_by("name"))
        open_ids = set(book.instruments[is_open].tolist())
        self._open = {each.pk: each for each in self._counting if each.pk in open_ids}
        self._series = [each for each in self._open.values() if each.is_option]
        # What an option is worth rests on its future's price.
        self._marked = {pk: each for pk, each in self._open.items() if not each.is_option}
        self._marked |= Instrument.objects.in_bulk({each.underlying_id for each in self._series})
        self._marks = self._follower.marks_of(list(self._marked))
        self._days = [self._follower.figures.day, *self._follower.later_days]

    def rates(self) -> Iterator[str]:
        currencies = sorted({each.product.currency for each in self._counting} - {USD})
        spots = {code: self._follower.parameters.spots.get(code) for code in currencies}
        missed = dict(missed_updates(spots, day=self._days[-1], now=self._now))
        aside = SpotRate.objects.standing().filter(pk__in=rows_set_aside(FigureKind.SPOT))
        for code, spot in spots.items():
            if spot is None:
                yield f"There is no {code} spot rate, so they leave out {code} products."
            elif aside.filter(currency=code, as_of__range=(spot.as_of, self._now)).exists():
                yield f"The newest {code} spot rate is impossible. Confirm it or replace it."
            elif due_at := missed.get(code):
                when = f"{due_at.astimezone(DUBAI):%H:%M on %Y-%m-%d}"
                yield f"The {code} spot rate due at {when} has not come."

    def prices(self) -> Iterator[str]:
        day, marks = self._days[0], self._marks
        has_closed = BusinessDay.objects.filter(date=day, closed_at__isnull=False).exists()
        for pk, instrument in self._marked.items():
            if pk not in marks:
                yield f"{instrument} has no price yet. Enter one."
            elif has_closed and marks[pk].basis == "previous_settlement":
                yield f"{day} has closed, and {instrument} has no price for it yet."
        rows = [row for each in self._days for row in entered_for(each, self._marked)]
        impossible = impossible_prices(rows)
        for row in rows:
            if row.pk in impossible:
                name = f"{self._marked[row.instrument_id]} for {row.day}"
                yield f"The entered price of {name} is impossible. Confirm it or replace it."

    def volatilities(self) -> Iterator[str]:
        if not self._series:
            return
        known = self._follower.option_marks.chains.assumptions
        for each in self._series:
            if each.pk not in known:
                yield f"{each} has no volatility yet. Enter one."
        own = {pk for each in self._series for pk in (each.pk, each.underlying_id)}
        for day in self._days:
            possible = entered_on(day)
            for pk, row in entered_on(day, even_set_aside=True).items():
                if pk in own and possible.get(pk) != row:
                    name = f"{row.instrument} for {day}"
                    yield f"The volatility of {name} is impossible. Confirm it or replace it."

    def margin_rates(self) -> Iterator[str]:
        parameters = self._follower.parameters
        for row in sorted({parameters.row_of(each.product) for each in self._open.values()}):
            if not parameters.products[row].rate:
                yield f"{parameters.products[row].product} has no initial margin."

    def trades(self) -> Iterator[str]:
        """An impossible trade gives its parties a gain or loss, and may be where the market is."""
        own = Q(buy_account__in=self._accounts) | Q(sell_account__in=self._accounts)
        for pk in self._marked:
            last = (mark := self._marks.get(pk)) and mark.traded_at
            own |= Q(instrument=pk, executed_at__gte=last) if last else Q(instrument=pk)
        aside = Trade.objects.standing().filter(
            own, pk__in=rows_set_aside(FigureKind.TRADE), day__in=self._days
        )
        aside = aside.exclude(IS_AN_ERROR)
        for name in sorted(set(aside.values_list("instrument__name", flat=True))):
            yield f"A trade in {name} is impossible. Confirm its price, or undo it."
        ahead = Movement.objects.filter(
            day__gt=max(self._days[-1], dubai_date(self._now)), account__in=self._accounts
        )
        nets = ahead.values_list("day", "account", "instrument").annotate(net=Sum("lots"))
        for day in sorted({row[0] for row in nets.exclude(net=0)}):
            yield f"They leave out trades dated {day}, a day that has not begun."
