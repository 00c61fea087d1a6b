"""The currency that a sign or a code beside a number names."""

import re

CODES = (
    *("USD", "AED", "EUR", "GBP", "JPY", "INR", "CHF", "CAD", "AUD", "NZD", "CNY", "CNH", "HKD"),
    *("SGD", "SAR", "QAR", "KWD", "BHD", "OMR", "PKR", "KRW", "RUB", "TRY", "ZAR"),
)
CURRENCIES = (
    {code: code for code in CODES}
    | {"$": "USD", "US$": "USD", "A$": "AUD", "C$": "CAD", "HK$": "HKD", "S$": "SGD"}
    | {"€": "EUR", "£": "GBP", "¥": "JPY", "\uffe5": "JPY"}
    | dict.fromkeys(("₹", "RS", "RS."), "INR")
    | dict.fromkeys(("DH", "DHS", "DHS.", "\u062f.\u0625", "\u062f.\u0625."), "AED")
)
_ANY = "|".join(map(re.escape, sorted(CURRENCIES, key=len, reverse=True)))
_GAP = r"[\s\u200e\u200f]*"
_BEFORE = re.compile(rf"([-+(\u2212]?){_GAP}({_ANY}){_GAP}(.+)", re.IGNORECASE | re.DOTALL)
_AFTER = re.compile(rf"(.*[\d)-]){_GAP}({_ANY})(\)?)", re.IGNORECASE | re.DOTALL)


def split_currency(text: str) -> tuple[str, str | None]:
    """The cell without its currency, and the currency's code: `-$5` gives `-5` and `USD`."""
    found = _BEFORE.fullmatch(text) or _AFTER.fullmatch(text)
    if found and (currency := CURRENCIES.get(found[2].upper())):
        return found[1] + found[3], currency
    return text, None
