from contracts.models.days import BusinessDay, Calendar, Holiday, TradingHours
from contracts.models.figures import Confirmation, Figure, FigureKind, SetAside, Withdrawal
from contracts.models.market_data import (
    BasePrice,
    ClosingQuote,
    EnteredPrice,
    RbiRate,
    SpotRate,
    UnpublishedRbiDay,
)
from contracts.models.products import Instrument, Product, TermsChange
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
    "SettlementPrice",
    "SpotRate",
    "TermsChange",
    "TradingHours",
    "UnpublishedRbiDay",
    "Withdrawal",
]
