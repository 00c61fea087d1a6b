"""A settled day's position rows with their prices, light enough to read a million of."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from typing import NamedTuple

from django.db.models import F, Q, QuerySet, Sum

from accounts.categories import category_of_day
from contracts.models import SettlementPrice
from core.money import from_cents, trimmed
from settlement.models import OpenInterest
from settlement.reports import prices_of

ORDER = ("account__member__code", "account__code", "instrument__name")
_FIELDS = (
    *("instrument_id", "account_id", "account__member__code", "account__code", "account__name"),
    *("category", "lots", "variation_ticks", "variation_usd_cents"),
    *("trade_fee_cents", "clearing_fee_cents", "sca_fee_cents"),
)


@dataclass(frozen=True)
class Mark:
    """What all the holders of an instrument share on a day."""

    day: date
    instrument_id: int
    instrument: str
    currency: str
    price: Decimal | None
    tick_value: Decimal
    usd_rate: Decimal | None
    option_ticks: int | None = None  # The price, if it is an option's.

    @property
    def is_option(self) -> bool:
        return self.option_ticks is not None

    @classmethod
    def of(cls, price: SettlementPrice) -> "Mark":
        product = price.instrument.product
        rate = None if price.usd_rate is None else trimmed(price.usd_rate)
        identity = price.day, price.instrument_id, price.name
        ticks = (price.price_ticks or 0) if price.instrument.is_option else None
        return cls(*identity, product.currency, price.price, product.amount(1), rate, ticks)


class Holding(NamedTuple):
    """As in `Position`, an option's `variation_ticks` and `variation_usd_cents` are its premium."""

    mark: Mark
    account_id: int
    member: str
    account: str
    account_name: str
    category: str
    lots: int
    variation_ticks: int
    variation_usd_cents: int
    trade_fee_cents: int
    clearing_fee_cents: int
    sca_fee_cents: int

    @property
    def variation(self) -> Decimal:
        """In the trading currency."""
        return (0 if self.mark.is_option else self.variation_ticks) * self.mark.tick_value

    @property
    def variation_usd(self) -> Decimal:
        return from_cents(0 if self.mark.is_option else self.variation_usd_cents)

    @property
    def premium(self) -> Decimal | None:
        """In the trading currency, and positive when received. A future has none."""
        return self.variation_ticks * self.mark.tick_value if self.mark.is_option else None

    @property
    def premium_usd(self) -> Decimal | None:
        return from_cents(self.variation_usd_cents) if self.mark.is_option else None

    @property
    def option_value(self) -> Decimal | None:
        """In the trading currency, and negative when short. It moves no cash."""
        ticks = self.mark.option_ticks
        return None if ticks is None else self.lots * ticks * self.mark.tick_value

    @property
    def fees_usd(self) -> Decimal:
        return from_cents(self.trade_fee_cents + self.clearing_fee_cents + self.sca_fee_cents)


def records_of(positions: QuerySet) -> QuerySet:
    return positions.annotate(category=category_of_day()).order_by(*ORDER).values_list(*_FIELDS)


def _series_held(day: date) -> list[int]:
    held = OpenInterest.objects.filter(day=day, instrument__underlying__isnull=False)
    return list(held.values_list("instrument", flat=True))


def in_options(day: date) -> Q:
    """Chooses among the day's positions, with no join."""
    return Q(instrument__in=_series_held(day))


def has_options(day: date, positions: QuerySet) -> bool:
    return positions.filter(in_options(day)).exists()


def cash_sums(day: date) -> dict[str, Sum]:
    """Variation margin, premium and fees, in US cents, over some of the day's positions."""
    is_option = in_options(day)
    return {
        "variation_cents": Sum("variation_usd_cents", filter=~is_option, default=0),
        "premium_cents": Sum("variation_usd_cents", filter=is_option, default=0),
        "fee_cents": Sum(
            F("trade_fee_cents") + F("clearing_fee_cents") + F("sca_fee_cents"), default=0
        ),
    }


def holdings(day: date, records: Iterable[tuple]) -> Iterator[Holding]:
    marks = {price.instrument_id: Mark.of(price) for price in prices_of(day)}
    return (Holding(marks[record[0]], *record[1:]) for record in records)
