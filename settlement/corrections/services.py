"""Correcting a settled price: checking it, showing its effect, and booking the cash."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from datetime import date
from decimal import Decimal

from django.db.models import Max

from accounts.categories import category_of_day
from accounts.models import Account
from approvals.models import Request
from clearing.models import Trade
from contracts.days import settled_day
from contracts.models import EnteredPrice, SettlementPrice
from core.audit_log import Stamp
from core.exports import Cell, Sheet
from core.money import from_cents
from core.refusals import Refusal
from members.clearers import clearer_code_on
from settlement.corrections import exercise
from settlement.corrections.differences import days_reached, differences_on, ticks_on
from settlement.corrections.doubts import about_prices
from settlement.corrections.models import PriceCorrection
from settlement.corrections.nightly import finish_corrections as finish_corrections
from settlement.corrections.option_prices import about_followers
from settlement.corrections.prices import standing_ticks, with_derived
from settlement.corrections.repairs import Work

_EFFECT = (
    *("instrument", "correction", "for_day", "clearing_member", "category"),
    *("currency", "amount", "amount_usd"),
)


def plan_correction(*, day: date, instrument: str, price: Decimal) -> list[PriceCorrection]:
    """The correction and then those that it causes. None is saved."""
    try:
        settled_day(day)
    except Refusal as refusal:
        raise Refusal(refusal.code, refusal.message, field="day") from None
    prices = SettlementPrice.objects.select_related("instrument__product")
    posted = prices.filter(day=day, name=instrument).first()
    if posted is None or (old := standing_ticks(posted)) is None:
        raise Refusal("no_price", f"{instrument} has no price for {day}.", field="instrument")
    if posted.is_final and (future := posted.instrument.underlying):
        message = f"An option ends at what it pays. Correct the final price of {future}."
        raise Refusal("follows_its_future", message, field="instrument")
    if (new := posted.instrument.product.ticks(price, is_final=posted.is_final)) == old:
        raise Refusal("same_price", f"The price stands at {price:f} already.", field="price")
    if posted.instrument.is_option and not new:
        raise Refusal("bad_premium", "An option is worth at least a tick.", field="price")
    return with_derived(PriceCorrection(price=posted, old_ticks=old, new_ticks=new))


def effect_of(corrections: Sequence[PriceCorrection]) -> Sheet:
    """What each clearing member would receive. A day not settled yet has no USD figure."""
    on_close = Trade.objects.filter(kind=Trade.Kind.MOC, day=corrections[0].price.day)
    crossed = set(on_close.values_list("instrument", flat=True)) if corrections[1:] else ()
    shown = [c for c in corrections if not c.is_incidental or c.price.instrument_id in crossed]
    return Sheet("effect", _EFFECT, [row for each in shown for row in _effect_rows(each)])


def notes_on(corrections: Sequence[PriceCorrection]) -> list[str]:
    """What else they would change, and what their witnesses say."""
    futures = (each for each in corrections if not each.price.instrument.is_option)
    changes = [c for each in futures for c in exercise.changes_at(each.price, each.new_ticks)]
    return [*about_followers(corrections), *exercise.described(changes), *about_prices(corrections)]


def correct_prices(
    *, corrections: Sequence[PriceCorrection], request: Request, stamp: Stamp
) -> None:
    """Call it under the book's lock, with a plan that was made under it."""
    work = Work(
        what=corrections[0].sentence, reason=request.details["reason"], stamp=stamp, request=request
    )
    last_entered = EnteredPrice.objects.aggregate(id=Max("id", default=0))["id"]
    for correction in corrections:
        correction.request = request
        correction.last_entered_id = None if correction.source else last_entered
    work.repricing.store(corrections)
    work.follow_lots()
    work.finish()


def _effect_rows(correction: PriceCorrection) -> Iterator[tuple[Cell, ...]]:
    price = correction.price
    product = price.instrument.product
    change = (price.name, f"{correction.old_price} to {correction.new_price}")
    days = {each.date: bool(each.settled_at) for each in days_reached(price)}
    rows: list[tuple[Cell, ...]] = []
    for day, is_settled in days.items():
        if is_settled:
            found = differences_on(day, correction)
            figures = {each.account_id: (each.ticks, each.usd_cents or 0) for each in found}
        else:
            figures = {account: (ticks, 0) for account, ticks in ticks_on(day, correction).items()}
        for pool, (ticks, cents) in _by_pool(figures, day):
            usd = from_cents(cents) if is_settled else None
            rows.append((*change, day, *pool, product.currency, product.amount(ticks), usd))
    yield from rows or [(*change, price.day, "Nobody", None, None, None, None)]


def _by_pool(
    figures: dict[int, tuple[int, int]], day: date
) -> list[tuple[tuple[str, str], list[int]]]:
    """The accounts' figures, summed for each clearing member and category."""
    accounts = Account.objects.filter(pk__in=figures)
    sums: dict[tuple[str, str], list[int]] = defaultdict(lambda: [0, 0])
    pools = accounts.values_list("pk", clearer_code_on(day), category_of_day(day, account=""))
    for pk, clearer, category in pools:
        sums[clearer, category][0] += figures[pk][0]
        sums[clearer, category][1] += figures[pk][1]
    return sorted(sums.items())
