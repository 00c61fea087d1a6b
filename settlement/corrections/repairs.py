"""Repairing settled days after their facts have changed: trades, entered prices, and rates."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass, field
from datetime import date
from itertools import pairwise

from django.db import transaction
from django.db.models import QuerySet

from approvals.models import Request
from clearing.models import Trade
from contracts.days import current_day
from contracts.hooks import AFTER_REFERENCE_PRICES_CHANGE
from contracts.models import BusinessDay, EnteredPrice, Instrument, SettlementPrice
from core import audit_log
from core.audit_log import Stamp
from core.exports import Sheet
from core.locks import changing_book
from core.refusals import Refusal
from settlement.corrections import (
    averages,
    bust_cash,
    doubts,
    exercise,
    labels,
    late_lots,
    late_trades,
    reversals,
)
from settlement.corrections.deliveries import change_deliveries
from settlement.corrections.effects import effect_of_repair, tell_members
from settlement.corrections.hooks import DAYS_RESTATED
from settlement.corrections.models import (
    Adjustment,
    ExerciseCorrection,
    PriceCorrection,
    Repair,
)
from settlement.corrections.option_prices import about_followers
from settlement.corrections.prices import stated_price
from settlement.corrections.repricing import Repricing, posted_prices
from settlement.corrections.restating import Label, book_day
from settlement.corrections.standing import Standing, reached_by, standing_on

# A day and an instrument's id, or a day and a currency.
OfInstrument = tuple[date, int]
OfCurrency = tuple[date, str]
_MOST_NOTES = 20


@dataclass(frozen=True)
class Restated:
    """`repair` is None if nothing had to be put right. `notes` are for whoever asked."""

    repair: Repair | None = None
    notes: list[str] = field(default_factory=list)
    effect: Sheet = field(default_factory=lambda: effect_of_repair(None))


def restate(
    *,
    what: str,
    reason: str,
    stamp: Stamp,
    request: Request | None = None,
    late_trades: QuerySet[Trade] | None = None,
    unloaded_trades: QuerySet[Trade] | None = None,
    prices: Iterable[OfInstrument] = (),
    stated: Mapping[OfInstrument, int] | None = None,
    spots: Iterable[OfCurrency] = (),
    rbi: Iterable[OfCurrency] = (),
    volatilities: Iterable[OfInstrument] = (),
) -> Restated:
    """Call it in the transaction that stored or withdrew them. Roll that back for a preview.

    `stated` are entered prices with their ticks, which are to beat any earlier correction.
    """
    if not reason.strip():
        raise Refusal("reason_needed", "A repair needs a reason.", field="reason")
    with changing_book():
        if current_day() is None:
            return Restated()
        work = Work(what=what, reason=reason, stamp=stamp, request=request)
        work.follow_facts(
            late=Trade.objects.none() if late_trades is None else late_trades,
            unloaded=Trade.objects.none() if unloaded_trades is None else unloaded_trades,
            prices=set(prices) | work.enter(stated or {}),
            spots=set(spots),
            rbi=set(rbi),
            volatilities=set(volatilities),
        )
        done = work.finish()
        if done.repair is None:
            transaction.set_rollback(True)
        return done


class Work:
    """One repair as it is made. Hold the book's lock."""

    def __init__(self, *, what: str, reason: str, stamp: Stamp, request: Request | None) -> None:
        self._stamp, today = stamp, current_day()
        assert today is not None
        self._repair = Repair.objects.create(
            what=what[: Repair._meta.get_field("what").max_length],
            reason=reason,
            request=request,
            made_on=today,
            made_at=stamp.at,
            made_by=stamp.actor,
        )
        self._settled = {day.date: day for day in BusinessDay.objects.exclude(settled_at=None)}
        self.repricing = Repricing(self._repair, stamp)
        self._added: set[OfInstrument] = set()
        self._removed: set[OfInstrument] = set()
        # The instruments whose lots have changed by each day.
        self._traded: dict[date, set[int]] = {}
        self._exercised: list[ExerciseCorrection] = []
        self._has_rates = self._has_written = False
        self._warnings: list[str] = []

    def enter(self, stated: Mapping[OfInstrument, int]) -> set[OfInstrument]:
        """A file may repeat an entered price that a request has corrected since."""
        for price in _posted(stated):
            ticks, last = stated[price.day, price.instrument_id], stated_price(price)
            if last is None or last[0] != ticks:
                self._has_written = True
                EnteredPrice.objects.create(
                    day=price.day,
                    instrument=price.instrument,
                    price_ticks=ticks,
                    reason=self._repair.reason[:500],
                    entered_at=self._stamp.at,
                    entered_by=self._stamp.actor,
                )
        return set(stated)

    def follow_facts(
        self,
        *,
        late: QuerySet[Trade],
        unloaded: QuerySet[Trade],
        prices: Collection[OfInstrument],
        spots: Collection[OfCurrency],
        rbi: Collection[OfCurrency],
        volatilities: Collection[OfInstrument] = (),
    ) -> None:
        repair, last_settled = self._repair, max(self._settled, default=date.min)
        if (removed := unloaded.filter(day__lte=last_settled)).exists():
            self._removed = late_trades.remove_trades(removed, repair)
        if (added := late.filter(day__lte=last_settled)).exists():
            self._added = late_trades.add_trades(added, repair)
        self._check_days_were_run()
        averages.follow_trades(self._added | self._removed, repair)

        self._warnings += doubts.accept_rates(spots, rbi, repair, self._settled.keys())
        self._has_written |= bool(self._warnings)
        self.repricing.follow_spots(spots)
        self.repricing.follow_rbi(rbi)
        self._has_rates = bool(self.repricing.rates or self.repricing.prices)
        for price in _posted(prices):
            self.repricing.follow_entered(price)
        for price in _posted(self._added | self._removed):
            self.repricing.follow_trades(price)
        self.repricing.follow_months({*self._added, *self._removed, *volatilities})
        self.follow_lots()
        bust_cash.amend_differences(repair, unloaded, self.repricing.rates, self._stamp)
        bust_cash.amend_fees(repair, unloaded, spots, self._stamp)
        rated = reached_by(self.repricing.rates).keys()
        averages.amend_cash(self._added | self._removed | rated, repair, self._stamp)

    def finish(self) -> Restated:
        """Book the cash, log it and tell the members."""
        repair, repricing = self._repair, self.repricing
        for day, its in sorted(self._labels().items()):
            book_day(day, its, key=f"repair {repair.pk} {day}", stamp=self._stamp)
        for amend in DAYS_RESTATED:
            amend(repair.pk, self._stamp)
        for follow in AFTER_REFERENCE_PRICES_CHANGE if repricing.prices else ():
            follow()
        warnings = self._warnings + repricing.warnings + doubts.about_prices(repricing.prices)
        changes = [each.sentence for each in repricing.prices if not each.is_incidental]
        changes += [each.sentence for each in repricing.rates if each.old_rate is not None]
        of_options = about_followers(repricing.prices) + _few(
            [*exercise.described(self._exercised)]
        )
        booked = Adjustment.objects.filter(repair=repair)
        if not (changes or of_options or self._traded or self._has_written or booked.exists()):
            return Restated(notes=_few(warnings))
        effect = effect_of_repair(repair)
        after = {"what": repair.what, "reason": repair.reason}
        after |= {f"{row[0]} {row[1]}, USD": f"{row[-1]:+,}" for row in effect.rows}
        audit_log.record(self._stamp, "settled days repaired", repair, after=after)
        what = self._about_trades() or " ".join((changes or of_options)[:1])
        what = what or "The cash of a bust is put right."
        if len(changes) > 1 and not self._about_trades():
            what += f" So are {len(changes) - 1:,} more." if changes[2:] else f" {changes[1]}"
        if self._exercised:
            what += " That changes the exercise and assignment of options."
        tell_members(booked, what, str(repair), self._stamp.at)
        return Restated(repair, _few(changes) + of_options + _few(warnings), effect)

    def _check_days_were_run(self) -> None:
        for day in sorted({day for day, _ in self._added}):
            if day not in self._settled:
                raise Refusal("day_not_settled", f"The book was not open on {day}.")
            if self._settled[day].is_opening:
                message = f"The book opened at the close of {day}, so that day takes no trades."
                raise Refusal("opening_day", message)

    def follow_lots(self) -> None:
        """Through each settled day since, and into the open one. Call it once the prices stand."""
        touched, repair = self._added | self._removed | self._decide_exercise(), self._repair
        if not touched:
            return
        live: set[int] = set()
        for day in sorted(each for each in self._settled if each >= min(touched)[0]):
            live |= {pk for its_day, pk in touched if its_day == day}
            if not live:
                continue
            standing = standing_on(day, live)
            ended = {pk: each.posted for pk, each in standing.items() if each.posted.is_final}
            futures = {each.instrument.underlying_id or pk for pk, each in ended.items()}
            late_lots.follow_portfolios(day, live, repair)
            self._complete(day, live, standing)
            exercised = {pk for pk in sorted(futures) if self._exercise(day, pk)}
            late_lots.expire(day, live | exercised, repair)
            self._traded[day] = standing.keys() | exercised
            live -= ended.keys()
        if live:
            late_lots.bring_into_open_day(repair.made_on, live, repair)
        self._warnings += change_deliveries(repair, self._stamp)

    def _decide_exercise(self) -> set[OfInstrument]:
        """The corrected final prices of futures on which options were traded."""
        finals = (each.price for each in self.repricing.prices if each.price.is_final)
        futures = [price for price in finals if not price.instrument.is_option]
        return {(p.day, p.instrument_id) for p in futures if exercise.traded_series(p.instrument)}

    def _complete(self, day: date, live: set[int], standing: Mapping[int, Standing]) -> None:
        """Give a price and a rate to what late trades make held.

        A series needs only the rate for its premium and, at expiry, its future's price.
        """
        lacking = live - {pk for pk, each in standing.items() if self._is_complete(day, pk, each)}
        for pk in sorted(late_lots.held_late(day, lacking) if lacking else ()):
            if pk not in standing:
                message = f"{Instrument.objects.get(pk=pk)} was not listed on {day}"
                raise Refusal("unknown_instrument", f"{message}, so it can have no price.")
            price = standing[pk].posted
            if future := price.instrument.underlying_id:
                its_future = standing_on(day, [future])[future].posted
                self.repricing.complete(its_future, needs_price=price.is_final)
            else:
                self.repricing.complete(price)

    def _is_complete(self, day: date, pk: int, standing: Standing) -> bool:
        price = standing.posted
        if not price.instrument.is_option:
            return None not in (standing.ticks, standing.usd_rate)
        if price.is_final:
            return price.usd_rate is not None
        return standing.usd_rate is not None or (day, pk) not in self._added

    def _exercise(self, day: date, future_id: int) -> bool:
        """Whether anything changes in the exercise of options on a future that ended that day."""
        final = standing_on(day, [future_id])[future_id]
        changes = [] if final.ticks is None else exercise.changes_at(final.posted, final.ticks)
        exercise.book(changes, self._repair)
        self._exercised += changes
        return bool(changes)

    def _labels(self) -> dict[date, dict[int, Label]]:
        """For each settled day, the instruments to work out again."""
        days = sorted(self._settled)
        following = dict(pairwise(days))
        prices: dict[OfInstrument, list[PriceCorrection]] = defaultdict(list)
        rates = defaultdict(list, reached_by(self.repricing.rates))
        for correction in self.repricing.prices:
            price = correction.price
            reached = {price.day, *(each.trade.day for each in reversals.following(price))}
            if not (price.is_final or price.instrument.is_option) and price.day in following:
                reached.add(following[price.day])
            for day in reached & self._settled.keys():
                prices[day, price.instrument_id].append(correction)
        traded = {(day, pk) for day, its in self._traded.items() for pk in its}
        found: dict[date, dict[int, Label]] = defaultdict(dict)
        kinds, trades = Adjustment.Kind, self._about_trades()
        kind = kinds.RATE_CORRECTION if self._has_rates else kinds.PRICE_CORRECTION
        kind = kinds.TRADE_CORRECTION if trades else kind
        for key in traded | prices.keys() | rates.keys():
            day, pk = key
            if kind == kinds.PRICE_CORRECTION and len(prices[key]) == 1:
                found[day][pk] = labels.of_correction(prices[key][0], day)
            else:
                why = trades, prices[key], rates[key]
                found[day][pk] = labels.of_repair(self._repair, day, kind, *why)
        for day, pk in {(each.day, each.instrument.underlying_id or 0) for each in self._exercised}:
            found[day][pk] = labels.with_exercise(found[day][pk])
        return found

    def _about_trades(self) -> str:
        removed = labels.about_trades({day for day, _ in self._removed}, "are removed")
        added = labels.about_trades({day for day, _ in self._added}, "are booked late")
        return f"{removed} {added}".strip()


def _posted(keys: Collection[OfInstrument]) -> list[SettlementPrice]:
    found = posted_prices().filter(
        day__in={day for day, _ in keys}, instrument__in={pk for _, pk in keys}
    )
    return [price for price in found if (price.day, price.instrument_id) in keys]


def _few(notes: list[str]) -> list[str]:
    more = len(notes) - _MOST_NOTES
    return notes[:_MOST_NOTES] + ([f"And {more:,} more like those."] if more > 0 else [])
