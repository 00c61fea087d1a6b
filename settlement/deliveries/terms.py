"""What changes hands in a delivery, and on which day."""

import re
from datetime import date
from decimal import Decimal

from contracts.calendars import ONE_DAY, Calendars, add_months
from contracts.expiry_rules import DUBAI, EXCHANGE, ExpiryRule, currency_delivery_day
from contracts.models import Instrument, Product
from contracts.terms import terms_on

_NUMBER = r"(?P<size>[0-9][0-9,]*(\.[0-9]+)?)"
_SIZES = (rf"(?P<unit>[A-Z]{{3}}) {_NUMBER}", rf"{_NUMBER} (?P<unit>[^0-9]+)")


def contract_unit(product: Product) -> tuple[Decimal, str]:
    """One lot, from a size like `EUR 50000` or `32 troy ounces`. Any other is counted in lots."""
    for pattern in _SIZES:
        if found := re.fullmatch(pattern, product.size.strip()):
            return Decimal(found["size"].replace(",", "")), found["unit"]
    return Decimal(1), f"lots of {product.size}"


def delivery_day(instrument: Instrument, calendars: Calendars) -> date:
    """A currency's is the third Wednesday, stepped back off Dubai's holidays.

    Any other is the first day of the delivery month, after expiry, on which the exchange and
    Dubai's banks are open. So is that of a currency that was listed to expire too late for its own.
    """
    product, expiry = instrument.product, instrument.last_trading_day
    if product.asset_class == Product.AssetClass.CURRENCY:
        day = currency_delivery_day(calendars, instrument.expiry_month)
        if day > expiry:
            return day
    rule = ExpiryRule.parse(terms_on(product, expiry).last_trading_day)
    day = max(expiry + ONE_DAY, add_months(instrument.expiry_month, rule.months_before_delivery))
    return calendars.payment_day(day, EXCHANGE, DUBAI)
