"""What one member's figures are made of, by currency, instrument and account."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable
from copy import copy
from dataclasses import dataclass, replace
from datetime import datetime
from decimal import Decimal
from functools import cached_property, partial
from typing import NamedTuple

import numpy as np

from accounts.models import Account
from contracts.models import Instrument
from core import keeping
from core.money import from_cents
from margin.collateral.valuation import ZERO
from margin.live.figures import published
from margin.live.follower import Follower
from margin.live.marks import Mark
from margin.live.reading import Overview, Rate, Standing, overview_of
from margin.live.valuation import Gains
from margin.options.parts import series_held
from margin.parts import ProductParts, parts_of
from members.models import Member, User


@dataclass(frozen=True)
class InstrumentFigures:
    """`variation` is in the trading currency. With no spot rate there is no `variation_usd`.

    A series of options has no variation margin, but `premium`, which is negative when payable.
    """

    instrument: Instrument
    long_lots: int
    short_lots: int
    awaiting_lots: int
    mark: Mark | None
    variation: Decimal
    variation_usd: Decimal | None
    premium: Decimal = ZERO
    premium_usd: Decimal | None = ZERO
    volatility: Decimal | None = None
    future_price: Decimal | None = None

    @property
    def currency(self) -> str:
        return self.instrument.product.currency

    @property
    def net_lots(self) -> int:
        return self.long_lots - self.short_lots

    @property
    def price(self) -> Decimal | None:
        return self.instrument.product.price(self.mark.price_ticks) if self.mark else None

    @property
    def traded_at(self) -> datetime | None:
        return self.mark.traded_at if self.mark else None

    @property
    def price_basis(self) -> str:
        return self.mark.basis if self.mark else "none"

    @property
    def follows(self) -> str | None:
        return (self.mark.follows or None) if self.mark else None

    @property
    def moved_by(self) -> Decimal | None:
        mark = self.mark
        return self.instrument.product.price(mark.moved_ticks) if mark and mark.follows else None


class CurrencyFigures(NamedTuple):
    currency: str
    variation: Decimal
    variation_usd: Decimal | None
    rate: Rate | None  # None for USD.


class AccountFigures(NamedTuple):
    account: Account
    initial_margin: Decimal
    variation_usd: Decimal


class AccountWeight(NamedTuple):
    account: Account
    initial_margin: Decimal
    variation_usd: Decimal
    premium_usd: Decimal


def _caught_up(member: Member, now: datetime, last: Follower | None) -> Follower:
    if last is None:
        return Follower([member.pk], now=now)
    follower = copy(last)  # Another page may still be drawing from the last.
    follower.catch_up(now)
    return follower


class Breakdown:
    """Worked out from PostgreSQL when it is made, for a member that the user may see."""

    def __init__(self, member: Member, user: User, *, now: datetime) -> None:
        self.member, self._user = member, user
        self.follower = keeping.advanced(("book of", member.pk), partial(_caught_up, member, now))
        self._valuation = self.follower.valuation

    @cached_property
    def overview(self) -> Overview:
        return overview_of(self.follower.figures, self._user, is_watched=published() is not None)

    @property
    def standings(self) -> list[Standing]:
        """A trading member's one, or those of a clearing member's categories."""
        is_clearer = self.member.type == Member.Type.CLEARING
        return self.overview.pools if is_clearer else self.overview.trading_members

    @cached_property
    def instruments(self) -> list[InstrumentFigures]:
        """The largest loss first."""
        return sorted(self._by_instrument(None), key=_usd_gained)

    @cached_property
    def currencies(self) -> list[CurrencyFigures]:
        return self.currencies_of(self.instruments)

    def currencies_of(self, instruments: Iterable[InstrumentFigures]) -> list[CurrencyFigures]:
        rates = {rate.currency: rate for rate in self.overview.rates}
        by_currency = defaultdict(list)
        for each in instruments:
            by_currency[each.currency].append(each)
        found = []
        for currency, its in sorted(by_currency.items()):
            usd = [each.variation_usd for each in its if each.variation_usd is not None]
            amount = sum((each.variation for each in its), ZERO)
            in_usd = sum(usd, ZERO) if usd else None
            found.append(CurrencyFigures(currency, amount, in_usd, rates.get(currency)))
        return found

    @cached_property
    def accounts(self) -> list[AccountFigures]:
        return [AccountFigures(*each[:3]) for each in self.weights]

    @cached_property
    def weights(self) -> list[AccountWeight]:
        """Accounts that hold or have traded anything, the heaviest on the limit first."""
        valued, margins = self._valuation, self._valuation.margins
        amounts = margins.total_usd_cents, valued.variation_cents, valued.premium_cents
        found = zip(*(column.tolist() for column in (margins.accounts, *amounts)), strict=True)
        rows = sorted(found, key=lambda row: row[2] + row[3] - row[1])
        accounts = Account.objects.select_related("member").in_bulk([row[0] for row in rows])
        return [AccountWeight(accounts[pk], *map(from_cents, cents)) for pk, *cents in rows]

    def holders_of(self, instrument: Instrument) -> list[tuple[Account, InstrumentFigures]]:
        """The largest loss first."""
        if (gains := self._valuation.gains_in(instrument.pk)) is None:
            return []
        ids = self._valuation.book.accounts[gains.rows]
        accounts = Account.objects.select_related("member").in_bulk(ids.tolist())
        return [
            (accounts[int(ids[place])], self._figures(instrument, gains, slice(place, place + 1)))
            for place in np.argsort(gains.ticks, kind="stable").tolist()
        ]

    def of_account(self, account: Account) -> AccountBreakdown:
        margins = self._valuation.margins
        instruments = self._by_instrument(account)
        return AccountBreakdown(
            self.overview,
            account,
            from_cents(margins.usd_cents_of(account.pk)),
            sum((each.variation_usd or ZERO for each in instruments), ZERO),
            self.currencies_of(instruments),
            instruments,
            parts_of(margins, account.pk),
            sum((each.premium_usd or ZERO for each in instruments), ZERO),
        )

    def _by_instrument(self, account: Account | None) -> list[InstrumentFigures]:
        book, found = self._valuation.book, []
        ids = book.instruments[book.accounts == account.pk] if account else book.spans.ids
        for instrument in Instrument.objects.filter(pk__in=ids.tolist()).select_related("product"):
            gains = self._valuation.gains_in(instrument.pk)
            assert gains is not None
            holders = book.accounts[gains.rows]
            chosen = slice(0, len(holders))
            if account:
                chosen = slice(*holders.searchsorted([account.pk, account.pk + 1]))
            found.append(self._figures(instrument, gains, chosen))
        return found

    def _figures(self, instrument: Instrument, gains: Gains, chosen: slice) -> InstrumentFigures:
        rows = self._valuation.book.rows
        lots, awaiting = rows.lots[gains.rows][chosen], rows.awaiting[gains.rows][chosen]
        cents = gains.usd_cents
        figures = InstrumentFigures(
            instrument,
            int(lots[lots > 0].sum()),
            -int(lots[lots < 0].sum()),
            int(abs(awaiting).sum()),
            self._valuation.marks.get(instrument.pk),
            instrument.product.amount(sum(gains.ticks[chosen].tolist())),
            None if cents is None else from_cents(sum(cents[chosen].tolist())),
        )
        return self._of_series(figures) if instrument.is_option else figures

    def _of_series(self, figures: InstrumentFigures) -> InstrumentFigures:
        risk = self.follower.parameters.options
        held, place = series_held(risk, figures.instrument, 0), risk.place_of(figures.instrument.pk)
        ticks = 0 if place is None else int(risk.price_ticks[place])
        return replace(
            figures,
            mark=Mark(ticks, model="model" if held.losses else "unpriced"),
            variation=ZERO,
            variation_usd=None if figures.variation_usd is None else ZERO,
            premium=figures.variation,
            premium_usd=figures.variation_usd,
            volatility=held.volatility,
            future_price=held.future_price,
        )


def _usd_gained(figures: InstrumentFigures) -> Decimal:
    return (figures.variation_usd or ZERO) + (figures.premium_usd or ZERO)


@dataclass(frozen=True)
class AccountBreakdown:
    overview: Overview
    account: Account
    initial_margin: Decimal
    variation_usd: Decimal
    currencies: list[CurrencyFigures]
    instruments: list[InstrumentFigures]
    products: list[ProductParts]
    premium_usd: Decimal = ZERO
