"""A settled day's position rows with their prices, light enough to read a million of."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from typing import NamedTuple

from django.db.models import QuerySet

from accounts.categories import category_of_day
from contracts.models import SettlementPrice
from core.money import from_cents, trimmed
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

    @classmethod
    def of(cls, price: SettlementPrice) -> "Mark":
        product = price.instrument.product
        rate = None if price.usd_rate is None else trimmed(price.usd_rate)
        identity = price.day, price.instrument_id, price.name
        return cls(*identity, product.currency, price.price, product.amount(1), rate)


class Holding(NamedTuple):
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
        return self.variation_ticks * self.mark.tick_value

    @property
    def variation_usd(self) -> Decimal:
        return from_cents(self.variation_usd_cents)

    @property
    def fees_usd(self) -> Decimal:
        return from_cents(self.trade_fee_cents + self.clearing_fee_cents + self.sca_fee_cents)


def records_of(positions: QuerySet) -> QuerySet:
    return positions.annotate(category=category_of_day()).order_by(*ORDER).values_list(*_FIELDS)


def holdings(day: date, records: Iterable[tuple]) -> Iterator[Holding]:
    marks = {price.instrument_id: Mark.of(price) for price in prices_of(day)}
    return (Holding(marks[record[0]], *record[1:]) for record in records)
