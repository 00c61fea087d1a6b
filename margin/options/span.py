"""The options in the SPAN-format file, as the nodes that `margin.span_file` writes."""

from collections import defaultdict
from collections.abc import Iterator
from fractions import Fraction
from typing import NamedTuple

from contracts.models import Instrument, Product
from contracts.options.model import DAYS_A_YEAR
from margin.options.parts import SeriesHeld, series_held
from margin.parameters import Parameters, ProductParameters

Node = tuple[object, ...]
_ONE_LONG = ("s", 1), ("i", 1)


class Family(NamedTuple):
    """An option product's series that can be priced, by their future's id and days to expiry."""

    product: Product
    months: dict[tuple[int, int], list[SeriesHeld]]


def families_of(parameters: Parameters, future_ids: set[int]) -> dict[int, list[Family]]:
    """By their future's product, of the options on these futures."""
    risk = parameters.options
    listed = Instrument.objects.filter(
        pk__in=risk.series.ids[risk.is_priced].tolist(), underlying__in=future_ids
    )
    ordered = listed.order_by("product__symbol", "last_trading_day", "strike_ticks", "right")
    found: dict[int, Family] = {}
    for each in ordered.prefetch_related("product"):
        place = risk.place_of(each.pk)
        month = int(risk.series.future_ids[place]), int(risk.series.days[place])
        family = found.setdefault(each.product_id, Family(each.product, defaultdict(list)))
        family.months[month].append(series_held(risk, each, 1))
    by_future = defaultdict(list)
    for family in found.values():
        by_future[family.product.underlying_id or 0].append(family)
    return by_future


def portfolio(family: Family, of: ProductParameters, exchange: Node, rates: Node) -> Node:
    """It has its future's code, which is what some readers pair the two by."""
    option, future = family.product, of.product
    on_future = exchange, ("pfId", future.pk)
    scans = ("priceScan", of.rate), ("volScan", of.volatility_scan / 100)

    def months() -> Iterator[Node]:
        for (future_id, days), its in family.months.items():
            yield (
                "series",
                ("pe", its[0].instrument.name.split("-")[1]),
                ("t", Fraction(max(days, 0), DAYS_A_YEAR)),
                ("sc", 1),
                ("undC", *on_future, ("cId", future_id), *_ONE_LONG),
                ("scanRate", rates, *scans),
                *(_option(each, rates) for each in its),
            )

    return (
        "oofPf",
        ("pfId", option.pk),
        ("pfCode", future.symbol),
        ("name", "".join(filter(str.isprintable, f"{option.symbol}: {option.name}"))),
        ("exercise", "EURO"),
        ("currency", future.currency),
        ("cvf", Fraction(future.tick_value) / Fraction(future.tick)),
        ("cab", 0),
        ("valueMeth", "EQTY"),
        ("priceModel", "B"),
        ("undPf", *on_future, ("pfCode", future.symbol), ("pfType", "FUT"), *_ONE_LONG),
        *months(),
    )


def _option(held: SeriesHeld, rates: Node) -> Node:
    assert held.losses is not None
    assert held.volatility is not None
    series = held.instrument
    return (
        "opt",
        ("cId", series.pk),
        ("o", series.right),
        ("k", series.strike),
        ("p", held.price),
        ("d", held.delta),
        ("v", held.volatility / 100),
        ("ra", rates, *(("a", loss) for loss in held.losses), ("d", held.delta)),
    )
