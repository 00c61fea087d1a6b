"""One position's variation margin or premium, and its fees, worked out again."""

from dataclasses import dataclass
from decimal import ROUND_HALF_EVEN, ROUND_HALF_UP, Decimal, localcontext
from functools import cached_property

from django.db.models import DecimalField, F, QuerySet, Sum
from django.db.models.functions import Cast

from clearing.models import Movement, Position
from contracts.models import BusinessDay, SettlementPrice
from contracts.terms import FEES, terms_on
from core.money import from_cents, trimmed

_CENT = Decimal("0.01")
FEE_LABELS = {"trade": "Trade fee", "clearing": "Clearing fee", "sca": "SCA fee"}
# More digits than the largest amount times the longest rate has.
EXACT_DIGITS = 60


@dataclass(frozen=True)
class Line:
    """Lots taken on at one price, and what they had gained by the settlement price.

    An option is marked to zero, so its `amount` is premium.
    """

    lots: int
    price: Decimal
    settlement_price: Decimal
    ticks: int
    tick_value: Decimal
    movement: Movement | None
    is_option: bool = False

    @property
    def amount(self) -> Decimal:
        return self.lots * self.ticks * self.tick_value

    @property
    def price_ticks(self) -> int:
        """Of an option."""
        return -self.ticks


@dataclass(frozen=True)
class Fee:
    label: str
    lots: int
    rate_usd: Decimal
    charged_usd: Decimal


class Workings:
    def __init__(self, position: Position, price: SettlementPrice) -> None:
        assert price.price_ticks is not None  # A day with a held and unpriced instrument waits.
        self.position, self.price, self.is_option = position, price, price.instrument.is_option
        self._price_ticks = price.instrument.cash_mark(price.price_ticks)
        self.product = price.instrument.product
        self._held = {"account_id": position.account_id, "instrument_id": position.instrument_id}

    def movements(self) -> QuerySet[Movement]:
        return Movement.objects.filter(day=self.position.day, **self._held)

    def line(self, movement: Movement) -> Line:
        return self._line(movement.lots, movement.price_ticks, movement)

    @cached_property
    def carried(self) -> Line | None:
        earlier = BusinessDay.objects.filter(date__lt=self.position.day, settled_at__isnull=False)
        before = earlier.last()
        held = before and Position.objects.filter(day=before.date, **self._held).first()
        if not held or not held.lots or self.price.previous_ticks is None:
            return None
        return self._line(
            held.lots, self.price.instrument.cash_mark(self.price.previous_ticks), None
        )

    @property
    def carried_amount(self) -> Decimal:
        return self.carried.amount if self.carried else self.product.amount(0)

    @property
    def moved_lots(self) -> int:
        return self._moved["net_lots"]

    @property
    def moved_amount(self) -> Decimal:
        return self.product.amount(self.moved_lots * self._price_ticks - self._moved["cost"])

    @property
    def amount(self) -> Decimal:
        """In the trading currency."""
        return self.carried_amount + self.moved_amount

    @property
    def unrounded_usd(self) -> Decimal:
        with localcontext(prec=EXACT_DIGITS):
            return trimmed(self.amount * (self.price.usd_rate or 0), least_places=2)

    @property
    def usd(self) -> Decimal:
        ties = ROUND_HALF_EVEN if self.price.ties_to_even else ROUND_HALF_UP
        return self.unrounded_usd.quantize(_CENT, ties)

    @property
    def option_value(self) -> Decimal | None:
        """What the closing lots of an option are worth at its settlement price."""
        ticks = self.position.lots * (self.price.price_ticks or 0)
        return self.product.amount(ticks) if self.is_option else None

    @property
    def agrees(self) -> bool:
        return (self.amount, self.usd) == (self.position.variation, self.position.variation_usd)

    @cached_property
    def fees(self) -> list[Fee]:
        terms, lots = terms_on(self.product, self.position.day), self._moved["charged_lots"]
        charged = {fee: from_cents(getattr(self.position, f"{fee}_fee_cents")) for fee in FEES}
        return [Fee(FEE_LABELS[fee], lots, terms.fee(fee), charged[fee]) for fee in FEES]

    @cached_property
    def _moved(self) -> dict[str, int]:
        lots = Cast("lots", DecimalField(max_digits=30, decimal_places=0))
        sums = self.movements().aggregate(
            net_lots=Sum("lots"), cost=Sum(lots * F("price_ticks")), charged_lots=Sum("fee_lots")
        )
        return {name: int(total or 0) for name, total in sums.items()}

    def _line(self, lots: int, from_ticks: int, movement: Movement | None) -> Line:
        prices = self.product.price(from_ticks), self.product.price(self._price_ticks)
        ticks = self._price_ticks - from_ticks
        return Line(lots, *prices, ticks, self.product.amount(1), movement, self.is_option)
