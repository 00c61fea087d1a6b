"""Reads a code like DWTIQ16, whose letter is the month of delivery, as an instrument's name."""

import re
from datetime import date
from functools import cached_property

from contracts.calendars import add_months
from contracts.expiry_rules import ExpiryRule
from contracts.listings import Listings
from contracts.names import outright_name, parse_series
from contracts.terms import expiry_by_rule, terms_on
from core.files.spec import MONTH_LETTERS
from core.refusals import Refusal

MONTH_CODE = rf"([A-Z0-9]+)[ -]?([{MONTH_LETTERS}])([0-9]{{1,2}}|20[0-9]{{2}})"
_MOST_MONTHS_EARLY = 2


class MonthCodes:
    """It only reads, and knows the instruments as they were when it was first asked."""

    @cached_property
    def _listings(self) -> Listings:
        return Listings()

    def name_of(self, code: str, day: date) -> str:
        """A short year is the one near the day. A series' strike is given all of its places."""
        if parse_series(code):
            return self._listings.options.stored_name(code)
        if not (found := re.fullmatch(MONTH_CODE, code)):
            return code
        symbol, letter, digits = found.groups()
        listings = self._listings
        if not (product := listings.products.get(symbol)):
            message = f"there is no product {symbol}: give ours with --alias, as {symbol}=SYMBOL"
            raise Refusal("unknown_product", message, field="instrument")
        delivery = date(_year(digits, day), MONTH_LETTERS.index(letter) + 1, 1)
        for early in range(_MOST_MONTHS_EARLY + 1):
            month = add_months(delivery, -early)
            rule = ExpiryRule.parse(terms_on(product, month).last_trading_day)
            if rule.months_before_delivery == early:
                if listed := listings.expiring_in(product, month):
                    return listed.name
                if expiry := expiry_by_rule(product, month, listings.calendars):
                    return outright_name(symbol, expiry)
        message = f"{code} is for {delivery:%B %Y}, and {symbol} has no contract for that month"
        raise Refusal("unknown_instrument", message, field="instrument")


def _year(digits: str, day: date) -> int:
    if len(digits) == 4:
        return int(digits)
    # So last year's contract is refused as expired, and not taken for one nine years on.
    span = 10 ** len(digits)
    earliest = day.year - (1 if span == 10 else span // 2)
    return earliest + (int(digits) - earliest) % span
