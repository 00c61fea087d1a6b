"""A day's margin parameters as a SPAN-format XML file, in layout 4.00."""

from collections import defaultdict
from collections.abc import Iterator
from datetime import date, datetime
from decimal import Decimal
from fractions import Fraction
from io import BytesIO
from typing import NamedTuple
from xml.etree import ElementTree

from django.http import FileResponse

from contracts.calendars import ONE_DAY
from contracts.days import settled_day, settled_through
from contracts.models import Instrument, Product
from contracts.prices_in_force import price_in_force, prices_in_force, ticks_in_force
from core.clock import DUBAI
from core.money import USD, nearest, trimmed
from margin.deliveries import awaited_on
from margin.live.marks import read_marks
from margin.live.versions import one_snapshot
from margin.options.span import Family, families_of, portfolio
from margin.parameters import Credit, Parameters, ProductParameters
from margin.scenarios import SCENARIOS

# A tag, and then its text or the nodes inside it.
Node = tuple[object, ...]

ORGANISATION = "NOVATE"
_PLACES = 12
# Added to a product's id, for the ids of what its futures are on.
_UNDERLYING = 1_000_000_000
# There is one set of rates, and one tier that holds every month still trading.
_RATES, _TIER = ("r", 1), ("tn", 1)


class Month(NamedTuple):
    """One that `is_final` has expired, and awaits delivery."""

    instrument_id: int
    name: str
    is_final: bool
    price: Decimal | None


# By product.
Months = dict[int, list[Month]]


def span_download(day: date) -> FileResponse:
    return _download(span_file(day), f"novate.{day:%Y%m%d}.s.spn")


def live_span_download(now: datetime) -> FileResponse:
    name = f"novate.{now.astimezone(DUBAI):%Y%m%d.%H%M}.i.spn"
    return _download(live_span_file(now), name)


def _download(content: bytes, name: str) -> FileResponse:
    stream = BytesIO(content)
    return FileResponse(stream, as_attachment=True, filename=name, content_type="application/xml")


def span_file(day: date) -> bytes:
    settled_at = settled_day(day).settled_at
    assert settled_at is not None
    moment = ("isSetl", 1), ("setlQualifier", "final")
    return _file(Parameters.settled(day), _months(day), moment, created=settled_at)


def live_span_file(now: datetime) -> bytes:
    """The open day's parameters, with the marks and spot rates that live risk has now."""
    moment = ("isSetl", 0), ("time", f"{now.astimezone(DUBAI):%H%M}")
    with one_snapshot():
        parameters = Parameters.current(now)
        return _file(parameters, _live_months(parameters.day), moment, created=now)


def _file(parameters: Parameters, months: Months, moment: Node, *, created: datetime) -> bytes:
    traded_in = (each.product.currency for each in parameters.products)
    currencies = sorted({USD, *traded_in, *parameters.spots})
    account_type = ("isCust", 1), ("acctType", "S")
    any_account = ("name", "Any account"), ("isNetMargin", 1), ("priority", 1)
    root = _element(
        "spanFile",
        ("fileFormat", "4.00"),
        ("created", f"{created.astimezone(DUBAI):%Y%m%d%H%M}"),
        (
            "definitions",
            *map(_currency, currencies),
            ("acctTypeDef", *account_type, *any_account),
        ),
        (
            "pointInTime",
            ("date", f"{parameters.day:%Y%m%d}"),
            *moment,
            ("clearingOrg", *_organisation(parameters, months, account_type)),
        ),
    )
    ElementTree.indent(root)
    return ElementTree.tostring(root, "utf-8", xml_declaration=True)


def _currency(code: str) -> Node:
    return "currencyDef", ("currency", code), ("symbol", code), ("name", code), ("decimalPos", 2)


def _organisation(parameters: Parameters, months: Months, account_type: Node) -> Iterator[Node]:
    yield from (("ec", ORGANISATION), ("name", "Novate"), ("isContractScale", 1))
    yield from (("isNetMargin", 1), ("finalizeMeth", "NORMAL"))
    for currency, spot in sorted(parameters.spots.items()):
        yield "curConv", ("fromCur", currency), ("toCur", USD), ("factor", spot.usd_rate)
    yield "pbRateDef", _RATES, *account_type, ("isM", 1), ("pbc", "CORE")
    yield "pointDef", _RATES, *_scan_points()
    listed = [(each, months[each.product.pk]) for each in parameters.products]
    listed = [(each, its_months) for each, its_months in listed if its_months]
    physicals = (_physical(each.product) for each, _ in listed)
    futures, exchange = (_futures(*each) for each in listed), ("exch", ORGANISATION)
    families = families_of(parameters, {m.instrument_id for _, its in listed for m in its})
    options = (
        portfolio(family, each, exchange, _RATES)
        for each, _ in listed
        for family in families[each.product.pk]
    )
    yield "exchange", exchange, *physicals, *futures, *options
    yield from (_commodity(each, its, families[each.product.pk]) for each, its in listed)
    trading = {each.product.symbol for each, its in listed if not all(m.is_final for m in its)}
    credits = [each for each in parameters.credits if {each.first, each.second} <= trading]
    yield "interSpreads", *(_credit(rank, credit) for rank, credit in enumerate(credits, 1))


def _months(day: date) -> Months:
    """By product, the prices of the months that trade on, and of those that await delivery."""
    awaited = Instrument.objects.filter(pk__in=awaited_on(day).values("instrument"))
    prices = (
        prices_in_force().filter(instrument__underlying=None).select_related("instrument__product")
    )
    chosen = prices.filter(day=day, is_final=False) | prices.filter(
        is_final=True, instrument__in=list(awaited)
    )
    months: Months = defaultdict(list)
    for price in chosen.order_by("name"):
        month = Month(price.instrument_id, price.name, price.is_final, price_in_force(price))
        months[price.instrument.product_id].append(month)
    return months


def _live_months(day: date) -> Months:
    last_settled = settled_through()
    months = _months(day)  # The day has no prices yet, so these await delivery.
    finals = prices_in_force().filter(day=last_settled or date.min, is_final=True)
    # One whose last day became a holiday is still open until the next run.
    alive = Instrument.objects.filter(near=None, last_trading_day__gt=last_settled or day - ONE_DAY)
    alive = alive.filter(underlying=None).exclude(listed_on__gt=day)
    alive = alive.exclude(pk__in=finals.values("instrument"))
    trading = list(alive.select_related("product"))
    marks = read_marks(day, [each.pk for each in trading], ticks_in_force(last_settled))
    for each in trading:
        price = each.product.price(marks[each.pk].price_ticks) if each.pk in marks else None
        months[each.product_id].append(Month(each.pk, each.name, False, price))
    return months


def _scan_points() -> Iterator[Node]:
    for number, scenario in enumerate(SCENARIOS, 1):
        volatility = scenario.volatility_move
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


def _physical(product: Product) -> Node:
    """The layout has every future name what it is on. Nobody holds that, so it has no risk."""
    contract = "phy", ("cId", _UNDERLYING + product.pk), ("pe", "000000")
    named = ("pfId", _UNDERLYING + product.pk), ("pfCode", product.symbol)
    return "phyPf", *named, ("currency", product.currency), ("valueMeth", "EQTY"), contract


def _futures(of: ProductParameters, months: list[Month]) -> Node:
    product = of.product
    physical = ("exch", ORGANISATION), ("pfId", _UNDERLYING + product.pk)
    one_long = ("s", 1), ("i", 1)
    underlying = "undC", *physical, ("cId", _UNDERLYING + product.pk), *one_long
    return (
        "futPf",
        ("pfId", product.pk),
        ("pfCode", product.symbol),
        ("name", "".join(filter(str.isprintable, product.name))),
        ("currency", product.currency),
        ("cvf", Fraction(product.tick_value) / Fraction(product.tick)),
        ("valueMeth", "FUT"),
        ("undPf", *physical, ("pfCode", product.symbol), ("pfType", "PHY"), *one_long),
        *(_future(m, Fraction(0 if m.is_final else of.rate), underlying) for m in months),
    )


def _future(month: Month, scan_range: Fraction, underlying: Node) -> Node:
    losses = (("a", scan_range * scenario.loss) for scenario in SCENARIOS)
    return (
        "fut",
        ("cId", month.instrument_id),
        ("pe", _period(month)),
        *([] if month.price is None else [("p", month.price)]),
        ("d", 1),
        underlying,
        ("scanRate", _RATES, ("priceScan", scan_range), ("volScan", 0)),
        ("ra", _RATES, *losses, ("d", 1)),
    )


def _commodity(of: ProductParameters, months: list[Month], families: list[Family]) -> Node:
    product = of.product
    linked = [(product.pk, "FUT"), *((each.product.pk, "OOF") for each in families)]
    code, exchange = ("pfCode", product.symbol), ("exch", ORGANISATION)
    minimum = "somTiers", ("tier", _TIER, ("rate", _RATES, ("val", of.minimum_per_lot)))
    periods = [_period(month) for month in months if not month.is_final]
    # Extra margin and delivery margin are both a flat charge on each lot of a month.
    flat = [(m, of.delivery_per_lot if m.is_final else Fraction(of.extra_margin)) for m in months]
    return (
        "ccDef",
        ("cc", product.symbol),
        ("currency", product.currency),
        ("riskExponent", 0),
        # The value of one product's options never lowers another's margin.
        *([("capAnov", 1), ("somMeth", "GROSS")] if families else []),
        *(
            ("pfLink", exchange, ("pfId", pk), code, ("pfType", of_type), ("sc", 1))
            for pk, of_type in linked
        ),
        *_calendar_spread(of, periods, [minimum] if families else []),
        *(
            ("spotRate", _RATES, ("pe", _period(month)), ("sprd", charge), ("outr", charge))
            for month, charge in flat
            if charge
        ),
    )


def _calendar_spread(
    of: ProductParameters, periods: list[str], more_tiers: list[Node]
) -> Iterator[Node]:
    if periods:
        tier = "tier", _TIER, ("sPe", periods[0]), ("ePe", periods[-1])
        yield from (("intraTiers", tier), ("interTiers", tier), *more_tiers)
        leg = of.product.symbol, 1
        yield _spread(1, "F", of.charge_per_spread, leg, leg)


def _credit(rank: int, credit: Credit) -> Node:
    legs = (credit.first, credit.first_lots), (credit.second, credit.second_lots)
    return _spread(rank, "W", credit.percent / 100, *legs)


def _spread(rank: int, method: str, rate: Fraction | Decimal, *sides: tuple[str, int]) -> Node:
    legs = (
        ("tLeg", ("cc", symbol), _TIER, ("rs", side), ("i", lots))
        for (symbol, lots), side in zip(sides, "AB", strict=True)
    )
    rated = "rate", _RATES, ("val", rate)
    return "dSpread", ("spread", rank), ("chargeMeth", method), rated, *legs


def _period(month: Month) -> str:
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
