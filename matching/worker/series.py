"""Tells the engine of the series of options, and lists more of them as their futures move.

Most series never trade. So each month's reach the engine in one command, once, and each option's
reference prices in one command a day.
"""

import logging
from collections import defaultdict
from collections.abc import Mapping
from datetime import date

from django.db import transaction

from contracts.days import settled_through
from contracts.listings import Listings
from contracts.models import BasePrice, Instrument, Product
from contracts.options import model, volatilities
from contracts.prices_in_force import ticks_in_force
from contracts.terms import terms_on
from core.connections import CONNECTION_ERRORS
from core.locks import Lock, try_until_commit
from matching.engine import commands
from matching.worker import reference
from matching.worker.batch import Batch

logger = logging.getLogger(__name__)


class SeriesFeed:
    def __init__(self) -> None:
        self._months: dict[str, list[Instrument]] = {}  # The series on each future.
        self._slacks: dict[str, int] = {}
        self._covered: set[tuple[str, int]] = set()  # Futures' prices that lack no strike.

    def tell(self, batch: Batch, day: date, listed: Mapping[int, Instrument], time_us: int) -> None:
        """After the engine has been told of their products and futures."""
        engine, series = batch.journal.engine, {pk: i for pk, i in listed.items() if i.is_option}
        known, months = engine.series_references(), defaultdict(list)
        new: dict[tuple[str, str], dict[str, str]] = defaultdict(dict)
        for pk, each in series.items():
            months[future := str(each.underlying_id)].append(each)
            if str(pk) not in known:
                new[each.product.symbol, future][str(pk)] = each.right
        for (symbol, future), rights in new.items():
            batch.tell(commands.DefineSeries(time_us, symbol, future, rights))
        # An option with no series yet gets its first when a month of its future trades.
        bare = Product.objects.exclude(pk__in={each.product_id for each in series.values()})
        waiting = set(bare.exclude(underlying=None).values_list("underlying", flat=True))
        for pk, each in listed.items():
            if each.product_id in waiting and not each.is_spread:
                months.setdefault(str(pk), [])
        self._months, self._covered = dict(months), set()

        futures = {int(name): engine.summary(name).reference_ticks for name in months}
        wanted = reference_ticks(day, series, futures)
        changed: dict[str, dict[str, int | None]] = defaultdict(dict)
        for pk, each in series.items():
            if wanted.get(pk) != known.get(str(pk)):
                changed[each.product.symbol][str(pk)] = wanted.get(pk)
        for symbol, ticks in changed.items():
            batch.tell(commands.SetSeriesReferences(time_us, symbol, ticks))
        for setting in reference.controls(day, series, time_us) if series else ():
            batch.ensure(setting)

    def follow_futures(self, batch: Batch, day: date) -> None:
        """About once a second. What it lists is found like any other new instrument."""
        engine = batch.journal.engine
        for future, series in self._months.items():
            if (slack := engine.slack_ticks(future)) != self._slacks.get(future, 0):
                self._slacks[future] = slack
                batch.touched.update(str(each.pk) for each in series)  # To publish their bands.
            summary = engine.summary(future)
            for ticks in summary.high_ticks, summary.low_ticks:
                if ticks is None or (future, ticks) in self._covered:
                    continue
                if _has_strikes(int(future), series, ticks, day):
                    self._covered.add((future, ticks))


def reference_ticks(
    day: date, series: Mapping[int, Instrument], futures: Mapping[int, int | None]
) -> dict[int, int]:
    """The previous settlement price, else the model's on the future's reference, else a base."""
    if not series:
        return {}
    base = BasePrice.objects.in_force().filter(instrument__in=list(series)).order_by("id")
    prices = dict(base.values_list("instrument", "price_ticks"))
    settled = ticks_in_force(settled_through(), series)
    assumed = volatilities.in_force(day, (each for pk, each in series.items() if pk not in settled))
    rows = {
        pk: (
            future,
            each.strike_ticks,
            each.is_call,
            float(assumed[pk].volatility) / 100,
            (each.last_trading_day - day).days,
            float(assumed[pk].rate) / 100,
        )
        for pk, each in series.items()
        if pk in assumed and (future := futures[each.underlying_id or 0]) is not None
    }
    if rows:
        steps = [series[pk].product.step for pk in rows]
        worth = model.value(*zip(*rows.values(), strict=True))
        prices |= zip(rows, model.model_ticks(worth, steps).tolist(), strict=True)
    return prices | settled


def _has_strikes(future_id: int, series: list[Instrument], ticks: int, day: date) -> bool:
    """Lists those that the rules call for at this price. False if that has to wait."""
    listed = {(each.product_id, each.strike_ticks) for each in series}
    wanted = {
        (option.pk, strike)
        for option in {each.product for each in series}
        for terms in [terms_on(option, day)]
        for strike in terms.strike_rule.around(option, ticks, each_side=terms.strikes_each_side)
    }
    if series and wanted <= listed:
        return True
    # A file that is loading may be listing the same ones, and orders must not wait for it.
    if not try_until_commit(Lock.OFFICE):
        return False
    try:
        with transaction.atomic():
            listings = Listings()
            future = Instrument.objects.get(pk=future_id)
            listings.options.list_strikes(listings.by_name[future.name], ticks, day)
    except CONNECTION_ERRORS:
        raise
    except Exception:
        logger.exception("More strikes could not be listed. The market goes on without them.")
    return True
