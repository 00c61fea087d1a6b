"""The tables of reference and market data.

- `days`: holidays, trading hours and business days.
- `products`: products, their dated terms, and instruments.
- `market_data`: prices, rates and volatilities that come from outside.
- `figures`: whether one of those was withdrawn, set aside or confirmed.
- `settlement_prices`: the prices that the run fixed.
- `settled_reference`: the reference data that each day settled with.
- `revision`: the base of a row that is corrected by adding a newer one.
"""

from contracts.models.days import BusinessDay, Calendar, Holiday, TradingHours
from contracts.models.figures import Confirmation, Figure, FigureKind, SetAside, Withdrawal
from contracts.models.market_data import (
    BasePrice,
    ClosingQuote,
    EnteredPrice,
    RbiRate,
    SpotRate,
    UnpublishedRbiDay,
    Volatility,
)
from contracts.models.products import Instrument, Product, TermsChange
from contracts.models.settled_reference import SettledReference
from contracts.models.settlement_prices import Method, SettlementPrice

__all__ = [
    "BasePrice",
    "BusinessDay",
    "Calendar",
    "ClosingQuote",
    "Confirmation",
    "EnteredPrice",
    "Figure",
    "FigureKind",
    "Holiday",
    "Instrument",
    "Method",
    "Product",
    "RbiRate",
    "SetAside",
    "SettledReference",
    "SettlementPrice",
    "SpotRate",
    "TermsChange",
    "TradingHours",
    "UnpublishedRbiDay",
    "Volatility",
    "Withdrawal",
]
