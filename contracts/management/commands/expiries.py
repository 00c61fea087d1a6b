from datetime import date
from typing import Any

from django.core.management import CommandParser

from contracts.calendars import Calendars, add_months
from contracts.estimates import years_behind
from contracts.models import Product
from contracts.names import outright_name
from contracts.terms import expiry_by_rule
from core.arguments import iso_month
from core.commands import NovateCommand
from core.refusals import Refusal


class Command(NovateCommand):
    help = "Print the instrument names that a product's rule gives for expiries in some months."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("symbol", metavar="SYMBOL", type=str.upper)
        parser.add_argument("first", metavar="FIRST_MONTH", type=iso_month, help="such as 2016-07")
        parser.add_argument("last", metavar="LAST_MONTH", type=iso_month)

    def handle(self, *, symbol: str, first: date, last: date, **options: Any) -> None:
        products = {p.symbol: p for p in Product.objects.prefetch_related("changes")}
        if symbol not in products:
            message = f"There is no product {symbol}. There are: {' '.join(products)}"
            raise Refusal("unknown_product", message)
        if last < first:
            raise Refusal("months_reversed", f"{last:%Y-%m} comes before {first:%Y-%m}.")
        calendars = Calendars.current()
        month, expiries = first, []
        while month <= last:
            if expiry := expiry_by_rule(products[symbol], month, calendars):
                name = outright_name(symbol, expiry)
                self.stdout.write(name)
                expiries.append((name, products[symbol], month))
            month = add_months(month, 1)
        for year in years_behind(expiries):
            self.say(f"Warning: {year}")
