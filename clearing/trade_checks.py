"""Checking trades against their witnesses, and setting aside the impossible.

Use it inside `changing_book()`. Each instrument's trades are judged together, in columns.
"""

from collections.abc import Iterable, Iterator
from datetime import date, datetime, timedelta
from functools import cached_property

import numpy as np
import pandas as pd
from django.db import connection

from clearing.capture import as_date
from clearing.models import Trade
from clearing.option_checks import FutureTrades, OptionWitnesses, Worth, band_of
from clearing.witnessing import IS_REAL
from contracts.days import current_day, settled_through
from contracts.models import BusinessDay, FigureKind, Instrument
from contracts.models.figures import is_set_aside, trade_is_not_set_aside
from contracts.witnesses.base_prices import review_base_prices
from contracts.witnesses.judgement import Finding, Source, Verdict, judge_price
from contracts.witnesses.market import Market, witness
from contracts.witnesses.records import OpenedDays, set_aside
from contracts.witnesses.trades import Tape, all_agree, judge_tape
from contracts.witnesses.warnings import MOST_WARNINGS, warnings_of
from core.long_work import beside

# A trade's line is 0 unless it is from the file in hand. Days and times count from 1970.
_COLUMNS = ("id", "line", "day", "executed_at", "price_ticks", "was_aside")
Columns = dict[str, np.ndarray]


class FileCheck:
    """Start it before the file's first trade is stored, and `add` each batch once that is."""

    def __init__(self) -> None:
        self._last_id = _last_trade_id()
        days = BusinessDay.objects.filter(has_movements=True)
        self._days_with_trades = set(days.values_list("date", flat=True))
        self._batches: list[Columns] = []

    def add(self, trades: pd.DataFrame) -> None:
        """The frame must be the last that `capture.store` was given."""
        if count := len(trades):
            batch = {name: trades[name].to_numpy() for name in (*_COLUMNS[2:5], "instrument_id")}
            ids = np.arange(count) + (_last_trade_id() - count + 1)
            lines, was_aside = trades.index.to_numpy(), np.zeros(count, bool)
            self._batches.append(batch | {"id": ids, "line": lines, "was_aside": was_aside})

    def finish(self, *, now: datetime) -> list[str]:
        """Set aside the impossible, and return the warnings."""
        if not self._batches:
            return []
        trades = _joined(self._batches)
        # A late trade has its own day's previous settlement. All the rest share the last one.
        first_open = _as_number(settled_through() or date.min) + 1
        periods = np.minimum(trades["day"], first_open)
        reviews = [
            self._review({name: column[periods == each] for name, column in trades.items()})
            for each in pd.unique(periods)
        ]
        products = {each.product_id for review in reviews for each in review.instruments}
        _clear_options_on(products)
        findings = [finding for review in reviews for finding in review.findings()]
        findings += [(each, None) for each in review_base_prices(products).values()]
        opened_through = OpenedDays().through(now, asked=as_date(trades["day"].max()))
        unlisted = sum(review.unlisted for review in reviews)
        return _dated_ahead(trades, opened_through) + warnings_of(findings, unlisted=unlisted)

    def _review(self, trades: Columns) -> "_Review":
        first, last = as_date(trades["day"].min()), as_date(trades["day"].max())
        groups = pd.Series(trades["id"]).groupby(trades.pop("instrument_id")).indices
        review = _Review(np.array(list(groups)).tolist(), first, last)
        earlier_days = [day for day in self._days_with_trades if first <= day <= last]
        for instrument in review.in_order:
            rows = groups[instrument.pk]
            if review.all_agree(instrument, trades["price_ticks"][rows]):
                continue
            own = {name: column[rows] for name, column in trades.items()}
            earlier = _stored(instrument, earlier_days, through_id=self._last_id)
            review.judge(instrument, _joined([earlier, own]) if earlier else own)
        return review


def review_trades(day: date | None = None) -> None:
    """Judge a day's trades again, as their witnesses have changed. It is the open day if none."""
    day = day or current_day()
    # Beside the market, a load marks its days only as it commits.
    if day is None or not (beside() or BusinessDay.objects.filter(date=day, has_movements=True)):
        return
    with connection.cursor() as cursor:
        cursor.execute(
            f"""SELECT instrument_id, min(price_ticks), max(price_ticks),
                bool_or(s.figure_id IS NOT NULL)
            FROM clearing_trade t
            LEFT JOIN contracts_setaside s ON s.kind = 'trade' AND s.figure_id = t.id
            WHERE day = %s AND {IS_REAL} GROUP BY 1""",
            [day],
        )
        ranges = cursor.fetchall()
    review = _Review([pk for pk, *_ in ranges], day, day)
    by_id = {pk: rest for pk, *rest in ranges}
    for instrument in review.in_order:
        low, high, any_aside = by_id[instrument.pk]
        if any_aside or not review.all_agree(instrument, np.array([low, high])):
            review.judge(instrument, _stored(instrument, [day], through_id=_last_trade_id()))


def _clear_options_on(product_ids: set[int]) -> None:
    """New trades in a future may bear out the trades in its options that were set aside."""
    aside = Trade.objects.filter(
        is_set_aside(FigureKind.TRADE),
        day__gt=settled_through() or date.min,
        instrument__underlying__product__in=product_ids,
    )
    for day in set(aside.values_list("day", flat=True)):
        review_trades(day)


class _Review:
    def __init__(self, instrument_ids: list[int], first: date, last: date) -> None:
        named = Instrument.objects.filter(pk__in=instrument_ids)
        products = named.values_list("product", "product__underlying")
        self.market = Market.of_products([pk for two in products for pk in two if pk], first, last)
        self.instruments = [self.market.outrights[pk] for pk in instrument_ids]
        # An option is judged by those of its future's trades that were not set aside.
        self.in_order = sorted(self.instruments, key=lambda each: each.is_option)
        self._days = [first + timedelta(n) for n in range((last - first).days + 1)]
        self.unlisted = 0
        self._day, self._last_settled = first, settled_through() or date.min
        self._doubted: list[tuple[Instrument, Columns, Tape, int]] = []
        self._worth: dict[Instrument, Worth] = {}

    def all_agree(self, instrument: Instrument, ticks: np.ndarray) -> bool:
        reference = self.market.reference(instrument, self._day)
        return all_agree(ticks, reference, band=self._band(instrument))

    def judge(self, instrument: Instrument, trades: Columns) -> None:
        order = np.argsort(trades["executed_at"], kind="stable")
        trades = {name: trades[name][order] for name in _COLUMNS}
        ticks, reference = trades["price_ticks"], self.market.reference(instrument, self._day)
        if instrument.is_option and (
            worth := self._options.worth(instrument, trades["executed_at"], ticks)
        ):
            self._worth[instrument], reference = worth, worth.of_all
        tape = judge_tape(
            ticks,
            reference,
            band=self._band(instrument),
            is_option=instrument.is_option,
            confirmed=[t for _, pk, t in self.market.confirmed_prices if pk == instrument.pk],
        )
        is_open = trades["day"] > _as_number(self._last_settled)
        is_aside, was_aside = tape.verdicts == Verdict.IMPOSSIBLE, trades["was_aside"] > 0
        set_aside(
            FigureKind.TRADE,
            impossible=trades["id"][is_open & is_aside & ~was_aside].tolist(),
            cleared=trades["id"][is_open & was_aside & ~is_aside].tolist(),
        )
        is_news = np.where(trades["line"] > 0, tape.verdicts > 0, is_open & is_aside & ~was_aside)
        places = np.flatnonzero(is_news)
        worst = places[np.lexsort((trades["line"][places], -tape.verdicts[places]))]
        self._doubted += [(instrument, trades, tape, place) for place in worst[:MOST_WARNINGS]]
        self.unlisted += len(worst[MOST_WARNINGS:])

    def findings(self) -> Iterator[tuple[Finding, int | None]]:
        """Of the worst few in each instrument, in words."""
        named = [
            trades["id"][each]
            for _, trades, tape, place in self._doubted
            for each in (place, tape.before[place], tape.after[place])
        ]
        names = dict(Trade.objects.filter(pk__in=map(int, named)).values_list("pk", "reference"))
        for instrument, trades, tape, place in self._doubted:
            ids, prices = trades["id"], trades["price_ticks"]
            worth = self._worth.get(instrument)
            reference = worth.of(place) if worth else self.market.reference(instrument, self._day)
            witnesses = [
                witness(Source.TRADE, instrument, int(prices[at]), f"trade {names[ids[at]]}")
                for at in (tape.before[place], tape.after[place])
                if at >= 0
            ]
            ticks, band = int(prices[place]), self._band(instrument)
            finding = Finding(
                FigureKind.TRADE,
                f"{names[ids[place]]} in {instrument}",
                as_date(trades["day"][place]),
                instrument.product.price(ticks),
                judge_price(
                    ticks,
                    witnesses + ([reference] if reference else []),
                    band=band,
                    was_traded=True,
                    is_option=instrument.is_option,
                ),
            )
            yield finding, int(trades["line"][place]) or None

    def _band(self, instrument: Instrument) -> int:
        if instrument.is_option:
            return band_of(instrument, self.market, self._day)
        return self.market.band(instrument, self._day)

    @cached_property
    def _options(self) -> OptionWitnesses:
        series = [each for each in self.instruments if each.is_option]
        return OptionWitnesses(self.market, self._day, series, self._sound_trades)

    def _sound_trades(self, future: Instrument) -> FutureTrades | None:
        trades = _stored(future, self._days, through_id=_last_trade_id())
        if not trades or not len(sound := np.flatnonzero(trades["was_aside"] == 0)):
            return None
        order = sound[np.argsort(trades["executed_at"][sound], kind="stable")]
        return trades["executed_at"][order], trades["price_ticks"][order]


def _dated_ahead(trades: Columns, opened_through: date) -> list[str]:
    ahead = np.flatnonzero(trades["day"] > _as_number(opened_through))
    if not len(ahead):
        return []
    line, day = trades["line"][ahead[0]], as_date(trades["day"][ahead[0]])
    others = f" So are {len(ahead) - 1:,} more." if len(ahead) > 1 else ""
    return [
        f"Warning on line {line}: The trade is unusual: it is dated {day}, a day that has not "
        f"opened (the last that has is {opened_through}).{others}"
    ]


def _stored(instrument: Instrument, days: list[date], *, through_id: int) -> Columns:
    """In the order in which they arrived. With no trade, it has no columns either."""
    if not days:
        return {}
    with connection.cursor() as cursor:
        cursor.execute(
            f"""SELECT id, 0, day - '1970-01-01', (extract(epoch FROM executed_at) * 1e6)::bigint,
                price_ticks, (NOT {trade_is_not_set_aside("t.id")})::int
            FROM clearing_trade t
            WHERE day = ANY(%s) AND instrument_id = %s AND id + 0 <= %s AND {IS_REAL}
            ORDER BY id + 0""",
            [days, instrument.pk, through_id],
        )
        rows = cursor.fetchall()
    return dict(zip(_COLUMNS, np.array(rows, np.int64).T, strict=True)) if rows else {}


def _joined(parts: Iterable[Columns]) -> Columns:
    parts = list(parts)
    return {name: np.concatenate([part[name] for part in parts]) for name in parts[0]}


def _as_number(day: date) -> int:
    return (day - as_date(0)).days


def _last_trade_id() -> int:
    return Trade.objects.order_by("pk").values_list("pk", flat=True).last() or 0
