"""A settled day's margin parameters as a SPAN-format XML file, in layout 4.00."""

from collections import defaultdict
from collections.abc import Iterator
from datetime import date
from decimal import Decimal
from fractions import Fraction
from io import BytesIO
from xml.etree import ElementTree

from django.http import FileResponse

from contracts.days import settled_day
from contracts.models import Instrument, SettlementPrice
from contracts.prices_in_force import price_in_force, prices_in_force
from core.clock import DUBAI
from core.money import USD, nearest, trimmed
from margin.deliveries import awaited_on
from margin.parameters import Credit, Parameters, ProductParameters
from margin.scenarios import SCENARIOS

# A tag, and then its text or the nodes inside it.
Node = tuple[object, ...]

ORGANISATION = "NOVATE"
_PLACES = 12
_VOLATILITY = {"up": 1, "down": -1, "unchanged": 0}
# There is one set of rates, and one tier that holds every month still trading.
_RATES, _TIER = ("r", 1), ("tn", 1)


def span_download(day: date) -> FileResponse:
    name = f"novate.{day:%Y%m%d}.s.spn"
    content = BytesIO(span_file(day))
    return FileResponse(content, as_attachment=True, filename=name, content_type="application/xml")


def span_file(day: date) -> bytes:
    settled_at = settled_day(day).settled_at
    assert settled_at is not None
    parameters = Parameters.settled(day)
    currencies = sorted({USD, *(each.product.currency for each in parameters.products)})
    account_type = ("isCust", 1), ("acctType", "S")
    root = _element(
        "spanFile",
        ("fileFormat", "4.00"),
        ("created", f"{settled_at.astimezone(DUBAI):%Y%m%d%H%M}"),
        (
            "definitions",
            *(("currencyDef", ("currency", each), ("decimalPos", 2)) for each in currencies),
            ("acctTypeDef", *account_type, ("name", "Any account"), ("isNetMargin", 1)),
        ),
        (
            "pointInTime",
            ("date", f"{day:%Y%m%d}"),
            ("isSetl", 1),
            ("setlQualifier", "final"),
            ("clearingOrg", *_organisation(parameters, account_type)),
        ),
    )
    ElementTree.indent(root)
    return ElementTree.tostring(root, "utf-8", xml_declaration=True)


def _organisation(parameters: Parameters, account_type: Node) -> Iterator[Node]:
    yield from (("ec", ORGANISATION), ("name", "Novate"), ("isContractScale", 1))
    yield "isNetMargin", 1
    for currency, spot in sorted(parameters.spots.items()):
        yield "curConv", ("fromCur", currency), ("toCur", USD), ("factor", spot.usd_rate)
    yield "pbRateDef", _RATES, *account_type, ("isM", 1), ("pbc", "CORE")
    yield "pointDef", _RATES, *_scan_points()
    months = _months(parameters.day)
    listed = [(each, months[each.product.pk]) for each in parameters.products]
    listed = [(each, its_months) for each, its_months in listed if its_months]
    yield "exchange", ("exch", ORGANISATION), *(_futures(*each) for each in listed)
    yield from (_commodity(*each) for each in listed)
    trading = {each.product.symbol for each, its in listed if not all(m.is_final for m in its)}
    credits = [each for each in parameters.credits if {each.first, each.second} <= trading]
    yield "interSpreads", *(_credit(rank, credit) for rank, credit in enumerate(credits, 1))


def _months(day: date) -> dict[int, list[SettlementPrice]]:
    """By product, the prices of the months that trade on, and of those that await delivery."""
    awaited = Instrument.objects.filter(pk__in=awaited_on(day).values("instrument"))
    prices = prices_in_force().select_related("instrument__product")
    chosen = prices.filter(day=day, is_final=False) | prices.filter(
        is_final=True, instrument__in=list(awaited)
    )
    months = defaultdict(list)
    for price in chosen.order_by("name"):
        months[price.instrument.product_id].append(price)
    return months


def _scan_points() -> Iterator[Node]:
    for number, scenario in enumerate(SCENARIOS, 1):
        volatility = _VOLATILITY[scenario.volatility]
        yield (
            "scanPointDef",
            ("point", number),
            ("priceScanDef", *_ratio(scenario.move)),
            ("volScanDef", *_ratio(Fraction(volatility))),
            ("weight", scenario.cover),
            ("pairedPoint", number + volatility),
        )


def _ratio(share: Fraction) -> Node:
    return ("mult", share), ("numerator", share.numerator), ("denominator", share.denominator)


def _futures(of: ProductParameters, months: list[SettlementPrice]) -> Node:
    product = of.product
    return (
        "futPf",
        ("pfId", product.pk),
        ("pfCode", product.symbol),
        ("name", "".join(filter(str.isprintable, product.name))),
        ("currency", product.currency),
        ("cvf", Fraction(product.tick_value) / Fraction(product.tick)),
        ("valueMeth", "FUT"),
        *(_future(month, Fraction(0 if month.is_final else of.rate)) for month in months),
    )


def _future(month: SettlementPrice, scan_range: Fraction) -> Node:
    losses = (("a", scan_range * scenario.loss) for scenario in SCENARIOS)
    price = price_in_force(month)
    return (
        "fut",
        ("cId", month.instrument_id),
        ("pe", _period(month)),
        *([] if price is None else [("p", price)]),
        ("d", 1),
        ("scanRate", _RATES, ("priceScan", scan_range), ("volScan", 0)),
        ("ra", _RATES, *losses, ("d", 1)),
    )


def _commodity(of: ProductParameters, months: list[SettlementPrice]) -> Node:
    product = of.product
    link = ("pfId", product.pk), ("pfCode", product.symbol), ("pfType", "FUT"), ("sc", 1)
    # Extra margin and delivery margin are both a flat charge on each lot of a month.
    flat = [(m, of.delivery_per_lot if m.is_final else Fraction(of.extra_margin)) for m in months]
    return (
        "ccDef",
        ("cc", product.symbol),
        ("currency", product.currency),
        ("riskExponent", 0),
        ("pfLink", ("exch", ORGANISATION), *link),
        *_calendar_spread(of, [_period(month) for month in months if not month.is_final]),
        *(
            ("spotRate", _RATES, ("pe", _period(month)), ("sprd", charge), ("outr", charge))
            for month, charge in flat
            if charge
        ),
    )


def _calendar_spread(of: ProductParameters, periods: list[str]) -> Iterator[Node]:
    if periods:
        tier = "tier", _TIER, ("sPe", periods[0]), ("ePe", periods[-1])
        yield from (("intraTiers", tier), ("interTiers", tier))
        yield _spread(1, "F", of.charge_per_spread, of.product.symbol, of.product.symbol)


def _credit(rank: int, credit: Credit) -> Node:
    return _spread(rank, "W", credit.percent / 100, credit.first, credit.second)


def _spread(rank: int, method: str, rate: Fraction | Decimal, *symbols: str) -> Node:
    legs = (
        ("tLeg", ("cc", symbol), _TIER, ("rs", side), ("i", 1))
        for symbol, side in zip(symbols, "AB", strict=True)
    )
    rated = "rate", _RATES, ("val", rate)
    return "dSpread", ("spread", rank), ("chargeMeth", method), rated, *legs


def _period(month: SettlementPrice) -> str:
    return month.name.rpartition("-")[2]


def _element(tag: str, *contents: object) -> ElementTree.Element:
    element = ElementTree.Element(tag)
    for content in contents:
        if isinstance(content, tuple):
            element.append(_element(*content))
        elif isinstance(content, Fraction | Decimal):
            rounded = Decimal(nearest(Fraction(content) * 10**_PLACES)).scaleb(-_PLACES)
            element.text = f"{trimmed(rounded):f}"
        else:
            element.text = str(content)
    return element
