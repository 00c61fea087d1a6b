"""What one account's initial margin is made of."""

from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction

from contracts.models import Product
from core.money import exactly, from_cents, nearest, trimmed
from margin.initial import Margins
from margin.options.parts import OptionParts
from margin.parameters import ProductParameters, Spot
from margin.scenarios import SCENARIOS, Scenario


@dataclass(frozen=True)
class ScenarioLoss:
    number: int
    scenario: Scenario
    loss: Decimal
    is_worst: bool


@dataclass(frozen=True)
class CreditEarned:
    against: str
    percent: Decimal
    lots: int
    amount: Decimal


@dataclass(frozen=True)
class ProductParts:
    """Amounts are exact, in the trading currency. With no spot rate there is no `amount_usd`.

    Lots are those of futures. With `options`, each month counts at its net delta.
    """

    parameters: ProductParameters
    long_lots: int
    short_lots: int
    awaiting_lots: int
    credits: list[CreditEarned]
    spot: Spot | None
    amount_usd: Decimal | None
    options: OptionParts | None = None

    @property
    def product(self) -> Product:
        return self.parameters.product

    @property
    def usd_rate(self) -> Decimal | None:
        """None for a product in USD too."""
        return trimmed(self.spot.usd_rate) if self.spot else None

    @property
    def net_lots(self) -> int:
        return self.long_lots - self.short_lots

    @property
    def gross_lots(self) -> int:
        return self.long_lots + self.short_lots

    @property
    def charged_lots(self) -> int | Decimal:
        """Those that bear extra margin."""
        held = self.options
        return held.long_delta + held.short_delta if held else self.gross_lots

    @property
    def spreads(self) -> int | Decimal:
        if held := self.options:
            return min(held.long_delta, held.short_delta)
        return min(self.long_lots, self.short_lots)

    @property
    def scenarios(self) -> list[ScenarioLoss]:
        """Losses are to the cent, as a third of a rate has no end."""
        exposure = self.net_lots * Fraction(self.parameters.rate)
        losses = [exposure * scenario.loss for scenario in SCENARIOS]
        if self.options:
            losses = list(map(Fraction, self.options.losses))
        worst = losses.index(max(losses)) if max(losses) > 0 else None
        return [
            ScenarioLoss(index + 1, scenario, from_cents(nearest(loss * 100)), index == worst)
            for index, (scenario, loss) in enumerate(zip(SCENARIOS, losses, strict=True))
        ]

    @property
    def scan_risk(self) -> Decimal:
        if self.options:
            return max(from_cents(0), *self.options.losses)
        return exactly(abs(self.net_lots) * self.parameters.scan_per_lot)

    @property
    def spread_charge(self) -> Decimal:
        return exactly(Fraction(self.spreads) * self.parameters.charge_per_spread)

    @property
    def credit(self) -> Decimal:
        return sum((credit.amount for credit in self.credits), from_cents(0))

    @property
    def extra(self) -> Decimal:
        return exactly(Fraction(self.charged_lots) * Fraction(self.parameters.extra_margin))

    @property
    def delivery(self) -> Decimal:
        return exactly(self.awaiting_lots * self.parameters.delivery_per_lot)

    @property
    def risk(self) -> Decimal:
        """Before the short option minimum and the value of options."""
        return self.scan_risk + self.spread_charge - self.credit + self.extra

    @property
    def short_option_minimum(self) -> Decimal:
        lots = self.options.short_lots if self.options else 0
        return exactly(lots * Fraction(self.parameters.minimum_per_lot))

    @property
    def net_option_value(self) -> Decimal:
        return self.options.value if self.options else from_cents(0)

    @property
    def less_option_value(self) -> Decimal:
        larger = max(self.risk, self.short_option_minimum)
        return max(larger - self.net_option_value, from_cents(0))

    @property
    def unpriced(self) -> Decimal:
        """For short options that cannot be priced."""
        if not (held := self.options):
            return from_cents(0)
        return exactly(held.unpriced_lots * self.parameters.unpriced_per_lot) + held.unpriced_value

    @property
    def for_options(self) -> Decimal:
        """What the minimum, the value and unpriced series add to `risk`."""
        return self.amount - self.delivery - self.risk

    @property
    def amount(self) -> Decimal:
        open_lots = self.less_option_value + self.unpriced if self.options else self.risk
        return open_lots + self.delivery


def parts_of(margins: Margins, account_id: int) -> list[ProductParts]:
    """For each product that the account holds or awaits delivery of."""
    column = margins.column_of(account_id)
    if column is None:
        return []
    held = margins.is_held[:, column]
    return [_parts(margins, row, column) for row in held.nonzero()[0].tolist()]


def total_usd(products: list[ProductParts]) -> Decimal:
    return sum((each.amount_usd for each in products if each.amount_usd), from_cents(0))


def _parts(margins: Margins, row: int, column: int) -> ProductParts:
    parameters = margins.parameters.products[row]
    symbol = parameters.product.symbol
    net, gross = int(margins.net_lots[row, column]), int(margins.gross_lots[row, column])
    credits = [
        CreditEarned(
            credit.second if credit.first == symbol else credit.first,
            credit.percent,
            lots,
            exactly(lots * parameters.scan_per_lot * Fraction(credit.percent) / 100),
        )
        for credit in margins.parameters.charges[row].credits
        if (lots := int(margins.offset_lots[credit][column]) * credit.lots_of(symbol))
    ]
    usd_cents = margins.usd_cents.get(row)
    return ProductParts(
        parameters,
        long_lots=(gross + net) // 2,
        short_lots=(gross - net) // 2,
        awaiting_lots=int(margins.awaiting_lots[row, column]),
        credits=credits,
        spot=margins.parameters.spots.get(parameters.product.currency),
        amount_usd=None if usd_cents is None else from_cents(int(usd_cents[column])),
        options=_option_parts(margins, row, column),
    )


def _option_parts(margins: Margins, row: int, column: int) -> OptionParts | None:
    if (sums := margins.options.get(row)) is None or column not in sums.columns:
        return None
    return OptionParts(margins.parameters.options, sums, int(sums.columns.searchsorted(column)))
