"""An instrument's daily settlement price, from its trades or else its closing quotes."""

from dataclasses import dataclass
from datetime import date, datetime, timedelta
from decimal import Decimal
from fractions import Fraction
from functools import cached_property

from django.db import connection
from django.db.models import BigIntegerField, Count, F, QuerySet, Sum
from django.db.models.functions import Cast

from clearing.models import ERROR_IDS, FORMS_A_PRICE, Trade
from clearing.unloaded import in_its_run
from contracts.days import close_of
from contracts.models import (
    ClosingQuote,
    EnteredPrice,
    Instrument,
    Method,
    Product,
    SettlementPrice,
)
from contracts.models.figures import FigureKind, is_set_aside, trade_is_not_set_aside
from contracts.terms import PriceProcedure, terms_on
from core.clock import DUBAI

FIVE_MINUTES, TEN_MINUTES = timedelta(minutes=5), timedelta(minutes=10)
AMENDED_TRADES, ORIGINAL_TRADES = 5, 15


@dataclass(frozen=True)
class Price:
    ticks: int | None
    method: Method
    basis: str
    trade_count: int = 0
    # What an option's was made from.
    underlying_ticks: int | None = None
    volatility: Decimal | None = None
    rate: Decimal | None = None


def as_entered_price(entered: EnteredPrice, method: Method) -> Price:
    return Price(entered.price_ticks, method, f"Entered by {entered.entered_by}: {entered.reason}")


@dataclass(frozen=True)
class Fill:
    executed_at: datetime
    lots: int
    price_ticks: int


def price_forming_trades(instrument_id: int, day: date, close: datetime) -> QuerySet[Trade]:
    """Latest first. Trades of equal time keep the order in which they arrived."""
    return Trade.objects.filter(
        FORMS_A_PRICE, day=day, instrument_id=instrument_id, executed_at__lte=close
    ).order_by("-executed_at", "-id")


def trades_behind(price: SettlementPrice) -> QuerySet[Trade]:
    """The very trades that made a price. Every method takes the day's last so many."""
    trades = price_forming_trades(price.instrument_id, price.day, close_of(price.day))
    if not price.trade_count:
        return trades.none()
    first = trades[price.trade_count - 1]
    return trades.filter(executed_at__gte=first.executed_at).exclude(
        executed_at=first.executed_at, id__lt=first.pk
    )


class DailyPrices:
    def __init__(
        self,
        day: date,
        close: datetime,
        instruments: list[Instrument],
        *,
        without_set_aside: bool = False,
    ) -> None:
        self._day, self._close, self._instruments = day, close, instruments
        self._without_set_aside = without_set_aside

    def of(self, instrument: Instrument) -> Price:
        product = instrument.product
        is_original = terms_on(product, self._day).settlement_method == PriceProcedure.ORIGINAL
        latest = self.latest(instrument.pk)
        if not latest:
            return self._from_quotes(instrument, weighted=not is_original)
        if product.asset_class == Product.AssetClass.CURRENCY:
            basis = f"The day's last trade, at {latest[0].executed_at.astimezone(DUBAI):%H:%M:%S}."
            return Price(latest[0].price_ticks, Method.LAST_TRADE, basis, 1)
        trades = self.forming(instrument.pk)
        if self._without_set_aside:
            trades = trades.filter(~is_set_aside(FigureKind.TRADE))
        if is_original:
            if latest[0].executed_at >= self._close - TEN_MINUTES:
                closing = trades.filter(executed_at__gte=self._close - TEN_MINUTES)
                return _vwap_of_trades(product, Method.VWAP_10M_ALL, closing)
            if len(latest) == ORIGINAL_TRADES:
                return _vwap_of_fills(product, Method.VWAP_LAST_15, latest)
        elif len(last_five := latest[:AMENDED_TRADES]) == AMENDED_TRADES:
            for window, method in ((FIVE_MINUTES, Method.VWAP_5M), (TEN_MINUTES, Method.VWAP_10M)):
                if last_five[-1].executed_at >= self._close - window:
                    return _vwap_of_fills(product, method, last_five)
        return _vwap_of_trades(product, Method.VWAP_DAY, trades)

    def forming(self, instrument_id: int) -> QuerySet[Trade]:
        return price_forming_trades(instrument_id, self._day, self._close)

    def latest(self, instrument_id: int) -> list[Fill]:
        return self._latest_fills.get(instrument_id, [])

    def quote(self, instrument_id: int) -> ClosingQuote | None:
        return self._quotes.get(instrument_id)

    @cached_property
    def _latest_fills(self) -> dict[int, list[Fill]]:
        """`price_forming_trades` for every instrument at once, as far back as any method counts."""
        fills: dict[int, list[Fill]] = {}
        is_credible = trade_is_not_set_aside("t.id") if self._without_set_aside else "true"
        with connection.cursor() as cursor:
            cursor.execute(
                f"""SELECT i.id, t.executed_at, t.lots, t.price_ticks
                FROM unnest(%s::int[]) i (id), LATERAL (
                    SELECT * FROM clearing_trade t
                    WHERE day = %s AND instrument_id = i.id AND kind = %s AND executed_at <= %s
                      AND t.id <> ALL (ARRAY({ERROR_IDS}))
                      AND {in_its_run("t.id")}
                      AND {is_credible}
                    ORDER BY executed_at DESC, id DESC LIMIT %s) t
                ORDER BY t.executed_at DESC, t.id DESC""",
                [
                    [instrument.pk for instrument in self._instruments],
                    self._day,
                    Trade.Kind.REGULAR.value,
                    self._close,
                    ORIGINAL_TRADES,
                ],
            )
            for instrument_id, *fill in cursor.fetchall():
                fills.setdefault(instrument_id, []).append(Fill(*fill))
        return fills

    @cached_property
    def _quotes(self) -> dict[int, ClosingQuote]:
        quotes = ClosingQuote.objects.in_force().filter(day=self._day).order_by("id")
        return {quote.instrument_id: quote for quote in quotes}

    def _from_quotes(self, instrument: Instrument, *, weighted: bool) -> Price:
        quote = self.quote(instrument.pk)
        if quote is None or quote.bid_ticks is None or quote.ask_ticks is None:
            return Price(None, Method.NONE, "No price-forming trade, and no closing bid and offer.")
        bid, ask, product = quote.bid_ticks, quote.ask_ticks, instrument.product
        bid_price, ask_price = product.price(bid), product.price(ask)
        if not weighted:
            basis = f"({bid_price} bid + {ask_price} offered) / 2, to the nearest tick."
            return Price(product.nearest_step(Fraction(bid + ask, 2)), Method.MIDPOINT, basis)
        bid_lots, ask_lots = quote.bid_lots or 0, quote.ask_lots or 0
        ticks = product.nearest_step(Fraction(bid * bid_lots + ask * ask_lots, bid_lots + ask_lots))
        basis = (
            f"({bid_lots:,} bid at {bid_price} + {ask_lots:,} offered at {ask_price}) / "
            f"{bid_lots + ask_lots:,} lots, to the nearest tick."
        )
        return Price(ticks, Method.QUOTES, basis)


def _vwap_of_fills(product: Product, method: Method, fills: list[Fill]) -> Price:
    cost = sum(fill.lots * fill.price_ticks for fill in fills)
    return _vwap(product, method, count=len(fills), volume=sum(f.lots for f in fills), cost=cost)


def _vwap_of_trades(product: Product, method: Method, trades: QuerySet[Trade]) -> Price:
    cost = Cast("lots", BigIntegerField()) * F("price_ticks")
    totals = trades.aggregate(count=Count("*"), volume=Sum("lots"), cost=Sum(cost))
    return _vwap(product, method, **totals)


def _vwap(product: Product, method: Method, *, count: int, volume: int, cost: int) -> Price:
    basis = (
        f"Lots times price add up to {product.price(cost):,} over {count:,} trade(s). "
        f"That is divided by their {volume:,} lots, to the nearest tick."
    )
    return Price(product.nearest_step(Fraction(cost, volume)), method, basis, count)
