"""Taking in prices, quotes and rates, from a file or from a form."""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import date, datetime
from decimal import Decimal
from functools import cached_property
from typing import Any

from contracts import rates
from contracts.days import check_business_day, close_of, current_day
from contracts.listings import Listings
from contracts.models import (
    BasePrice,
    BusinessDay,
    ClosingQuote,
    EnteredPrice,
    Instrument,
    RbiRate,
    SpotRate,
    UnpublishedRbiDay,
    Volatility,
)
from contracts.names import parse_name
from contracts.prices_in_force import price_in_force, prices_in_force
from contracts.revisions import Revisions
from contracts.withdrawals import FIGURES, awaits_final_price
from contracts.witnesses.judgement import Finding
from contracts.witnesses.rows import review_rows
from contracts.witnesses.warnings import warnings_of
from core.audit_log import Stamp
from core.clock import dubai_date
from core.loading import NEEDS_CORRECT, Effect
from core.locks import changing_book
from core.money import USD, places
from core.refusals import Refusal

RATE_PLACES = 10
LARGEST_RATE = 10**6
MOST_QUOTED_LOTS = 10**9
LEAST_VOLATILITY, MOST_VOLATILITY, MOST_INTEREST = Decimal("0.01"), Decimal(1000), Decimal(100)
PERCENT_PLACES = 6
OPTION_EXPIRES = "option_expires"
RBI_CURRENCIES = ("USD", "EUR", "GBP", "JPY")


@contextmanager
def entering_market_data(
    stamp: Stamp, *, from_file: bool = False, even_settled: bool = False
) -> Iterator["MarketDataEntry"]:
    """One transaction. A new value for a day not yet settled corrects the one before it.

    At its end each figure is checked against its witnesses, which fills the entry's `warnings`.
    Whoever sets `even_settled` must post the difference that it makes to a settled day.
    """
    with changing_book():
        entry = MarketDataEntry(Revisions(stamp, from_file=from_file), even_settled=even_settled)
        yield entry
        entry.revisions.save()
        entry.warnings = warnings_of(entry.findings())
        if entry.revisions.added[BasePrice] and (today := current_day()):
            Listings().list_all(today)  # Options list their strikes around a future's price.


class MarketDataEntry:
    def __init__(self, revisions: Revisions, *, even_settled: bool = False) -> None:
        self.revisions = revisions
        self._even_settled = even_settled
        self.warnings: list[str] = []
        settled = BusinessDay.objects.filter(settled_at__isnull=False)
        self._settled = set(settled.values_list("date", flat=True))

    @cached_property
    def _listings(self) -> Listings:
        return Listings()

    def price(self, *, day: date, name: str, price: Decimal, reason: str) -> Effect:
        check_business_day(day, self._listings.calendars)
        instrument = self._listings.to_be_priced(name, day)
        if not reason.strip():
            raise Refusal("reason_needed", "an entered price needs a reason", field="reason")
        # A product that settles on this one may expire later and need a price nobody did then.
        is_late_final = day in self._settled and awaits_final_price(day, instrument)
        if instrument.is_option and self._listings.ends_on(instrument, day):
            message = (
                f"{name} ends at what exercise pays: enter the price of {instrument.underlying}"
            )
            raise Refusal(OPTION_EXPIRES, message, field="instrument")
        ticks = _ticks(instrument, price, is_final=self._listings.ends_on(instrument, day))
        return self.revisions.put(
            EnteredPrice,
            {"day": day},
            {"price_ticks": ticks, "reason": reason},
            instrument=instrument,
            refusal=None if is_late_final else self._if_settled(day),
        )

    def is_settled_at(self, *, day: date, name: str, price: Decimal) -> bool:
        """Whether the day is settled, and this is the price that stands for it."""
        found = prices_in_force().filter(day=day, instrument__name=name).first()
        return bool(found and price == price_in_force(found))

    def quote(
        self,
        *,
        day: date,
        name: str,
        bid: Decimal | None,
        bid_lots: int | None,
        ask: Decimal | None,
        ask_lots: int | None,
    ) -> Effect:
        check_business_day(day, self._listings.calendars)
        instrument = self._listings.outright(name, day)
        values: dict[str, Any] = {}
        for side, price, lots in (("bid", bid, bid_lots), ("ask", ask, ask_lots)):
            if price is None and lots:
                raise Refusal("bad_quote", f"the {side} has a quantity but no price", field=side)
            if price is not None and not 0 < (lots or 0) <= MOST_QUOTED_LOTS:
                message = f"the {side} needs a quantity from 1 to {MOST_QUOTED_LOTS:,}"
                raise Refusal("bad_quote", message, field=f"{side}_quantity")
            ticks = None if price is None else _ticks(instrument, price, field=side)
            values |= {f"{side}_ticks": ticks, f"{side}_lots": lots or None}
        if bid is not None and ask is not None and bid > ask:
            raise Refusal("bad_quote", f"the bid, {bid}, is above the ask, {ask}", field="bid")
        return self.revisions.put(
            ClosingQuote,
            {"day": day},
            values,
            instrument=instrument,
            refusal=self._if_settled(day, can_correct=False),
        )

    def base_price(self, *, name: str, price: Decimal, today: date | None) -> Effect:
        # In a home with no business day yet, any name that the rule gives will do.
        known = self._listings.by_name.get(name)
        day = today or (known.last_trading_day if known else parse_name(name)[1][0])
        first = known.listed_on if known and not known.is_delisted else None
        instrument = self._listings.outright(name, max(day, first or day))
        values = {"price_ticks": _ticks(instrument, price)}
        return self.revisions.put(BasePrice, {}, values, instrument=instrument)

    def volatility(
        self, *, day: date, name: str, volatility: Decimal, rate: Decimal | None = None
    ) -> Effect:
        """`name` is a series, or a future for all of its series. Both figures are in percent."""
        check_business_day(day, self._listings.calendars)
        instrument = self._listings.outright(name, day)
        with_options = {product.underlying_id for product in self._listings.products.values()}
        if not instrument.is_option and instrument.product_id not in with_options:
            message = f"there are no options on {instrument.product}, so it takes no volatility"
            raise Refusal("no_options", message, field="instrument")
        _check_percent(volatility, LEAST_VOLATILITY, MOST_VOLATILITY, field="volatility")
        if rate is not None:
            _check_percent(rate, -MOST_INTEREST, MOST_INTEREST, field="rate")
        return self.revisions.put(
            Volatility,
            {"day": day},
            {"volatility": volatility, "rate": rate},
            instrument=instrument,
            refusal=self._if_settled(day, can_correct=False),
        )

    def spot(self, *, as_of: datetime, currency: str, usd_rate: Decimal) -> Effect:
        if not re.fullmatch("[A-Z]{3}", currency):
            message = f"'{currency}' is not a currency code of three letters"
            raise Refusal("bad_currency", message, field="currency")
        _check_rate(usd_rate, field="usd_rate")
        if currency == USD and usd_rate != 1:
            raise Refusal("bad_rate", "one USD is always 1 USD", field="usd_rate")
        return self.revisions.put(
            SpotRate,
            {"as_of": as_of, "currency": currency},
            {"usd_rate": usd_rate},
            refusal=self._if_settled(dubai_date(as_of), field="as_of"),
            may_add=True,
        )

    def closing_spot(self, *, day: date, currency: str, usd_rate: Decimal) -> Effect:
        close = close_of(day)
        counting = rates.closing_spot(currency, day=day, close=close, even_set_aside=True)
        # The day's latest rate counts, so a correction stamped before it would do nothing.
        as_of = max(close, counting.as_of) if counting else close
        return self.spot(as_of=as_of, currency=currency, usd_rate=usd_rate)

    def rbi_rate(
        self, *, day: date, currency: str, inr_rate: Decimal, field: str = "inr_rate"
    ) -> Effect:
        _check_rate(inr_rate, field=field)
        return self.revisions.put(
            RbiRate,
            {"day": day, "currency": currency},
            {"inr_rate": inr_rate},
            refusal=self._if_settled(day, field=field),
            may_add=True,
        )

    def rbi_unpublished(self, *, day: date, reason: str) -> Effect:
        return self.revisions.put(UnpublishedRbiDay, {"day": day}, {"reason": reason})

    def findings(self) -> Iterator[tuple[Finding, int | None]]:
        """Of each saved row, with its line. One that was given again is judged again."""
        for model in FIGURES.values():
            added, lines = self.revisions.added[model], self.revisions.repeated[model]
            again = model.objects.filter(pk__in=lines) if lines else []
            rows = [row for row in again if getattr(row, "day", None) not in self._settled]
            rows += [row for row, _ in added]
            new = {row.pk: line for row, line in added}
            found = review_rows(rows, new=new)
            yield from ((each, new.get(pk, lines.get(pk))) for pk, each in found.items())

    def _if_settled(
        self, day: date, *, field: str = "date", can_correct: bool = True
    ) -> Refusal | None:
        if day not in self._settled or self._even_settled:
            return None
        message = f"{day} is a settled day, and this is not what it was settled with"
        if can_correct and self.revisions.from_file:
            message += f". {NEEDS_CORRECT}"
        return Refusal("day_settled", message, field=field)


def _ticks(
    instrument: Instrument, price: Decimal, *, field: str = "price", is_final: bool = False
) -> int:
    if instrument.is_option and price <= 0:
        raise Refusal("bad_premium", f"{price:f}: an option is worth at least a tick", field=field)
    return instrument.product.ticks(price, field=field, is_final=is_final)


def _check_percent(figure: Decimal, least: Decimal, most: Decimal, *, field: str) -> None:
    if not least <= figure <= most or places(figure) > PERCENT_PLACES:
        message = f"{figure:f} is not a percentage from {least} to {most:,}"
        raise Refusal(f"bad_{field}", f"{message}, to at most {PERCENT_PLACES} places", field=field)


def _check_rate(rate: Decimal, *, field: str) -> None:
    if not 0 < rate < LARGEST_RATE or places(rate) > RATE_PLACES:
        message = f"{rate:f} is not a rate above 0 and below {LARGEST_RATE:,}"
        raise Refusal("bad_rate", f"{message}, to at most {RATE_PLACES} places", field=field)
