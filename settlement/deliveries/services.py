"""What staff do to deliveries, and telling members of theirs."""

from collections import Counter
from collections.abc import Collection, Iterable, Iterator, Mapping
from dataclasses import dataclass
from datetime import date, datetime
from decimal import Decimal

from accounts.models import Account
from approvals.notifications import notify, users_with
from contracts.models import Instrument
from contracts.witnesses.judgement import Verdict
from core import audit_log
from core.locks import changing_book
from core.money import USD
from core.permissions import Permission
from core.refusals import Refusal
from margin.collateral.checks import checked_reason
from margin.deliveries import mark_delivered, reopen_delivery
from margin.models import CashSettlement, Delivery, DeliveryDone
from members.models import Member, User
from settlement.deliveries import cash, invoices, models
from settlement.deliveries.reading import IN_ORDER, Notice, describe, is_collected, with_names

MOST_AT_ONCE = 500
MOST_REFERENCE_CHARACTERS = 100
MOST_REASON_CHARACTERS = 500


@dataclass(frozen=True)
class SettledInCash:
    settlement: CashSettlement
    notes: list[str]


def mark_done(
    *,
    ids: Collection[int],
    reference: str,
    user: User,
    now: datetime,
    early: bool = False,
    lots: int | None = None,
) -> int:
    """Release their margin, all or none. Returns how many were not done already.

    With `lots`, only so many of one delivery are done, and a new delivery awaits the rest.
    """
    user.require(Permission.APPROVE_COLLATERAL)
    if not reference.strip():
        message = "Give the bank's or the vault's reference."
        raise Refusal("reference_needed", message, field="reference")
    if lots is not None and len(set(ids)) > 1:
        raise Refusal("bad_lots", "A part is done for one delivery at a time.", field="lots")
    stamp = user.stamp(now)
    with changing_book():
        awaited = [each for each in _chosen(ids) if not each.done]
        ahead = {(n.delivery.instrument.name, n.due_on) for n in awaited if n.as_of < n.due_on}
        if ahead and not early:
            causes = [f"{name} is due on {day}" for name, day in sorted(ahead)]
            message = "The delivery day has not come. Say so if it was done early."
            raise Refusal("before_delivery_day", message, causes, field="early")
        for each in awaited:
            mark_delivered(
                delivery=each.delivery, reference=reference.strip(), lots=lots, stamp=stamp
            )
        done = _chosen([each.delivery.pk for each in awaited])
        for instrument in dict.fromkeys(each.delivery.instrument for each in done):
            its = [each for each in done if each.delivery.instrument == instrument]
            if is_collected(instrument):
                invoices.bring_in_line(instrument, stamp)
                invoices.check_paid(instrument, set(map(invoices.Side.of, its)))
            else:
                invoices.record_direct(its, stamp)
        is_part = any(each.is_part for each in done)
        state = "done in part, and that" if is_part else "done, and the"
        _tell((each.delivery for each in awaited), f"{state} margin is released", now)
    return len(awaited)


def settle_in_cash(
    *,
    lots: Mapping[int, int],
    price: Decimal,
    reason: str,
    user: User,
    now: datetime,
    confirmed: bool = False,
) -> SettledInCash:
    """End so many lots of each delivery, by its id: as many of takers as of deliverers."""
    user.require(Permission.APPROVE_COLLATERAL)
    reason, stamp = checked_reason(reason), user.stamp(now)
    with changing_book():
        chosen = _chosen(lots)
        _check_both_sides(chosen, lots)
        first = chosen[0]
        instrument = first.delivery.instrument
        ticks = instrument.product.ticks(price, is_final=True)
        judged = cash.judge(
            instrument, ticks, expired_on=first.delivery.expired_on, today=first.as_of
        )
        doubt = f"The price, {instrument.product.price(ticks):,f}, is {judged.verdict}"
        if judged.verdict is Verdict.IMPOSSIBLE and not confirmed:
            message = f"{doubt}: {judged.cause}. Confirm it if it is right."
            raise Refusal("impossible_price", message, field="price")
        settlement = CashSettlement.objects.create(
            instrument=instrument,
            day=first.as_of,
            price_ticks=ticks,
            reason=reason,
            entered_at=now,
            entered_by=stamp.actor,
        )
        for each in chosen:
            mark_delivered(
                delivery=each.delivery,
                reference=str(settlement),
                lots=lots[each.delivery.pk],
                cash_settlement=settlement,
                stamp=stamp,
            )
        booked = cash.book_cash(settlement, stamp)
        after = {"price": settlement.price, "final_price": first.final_price, "reason": reason}
        after |= {f"{each.account} receives, USD": each.amount_usd for each in booked}
        audit_log.record(stamp, "cash settlement", instrument, after=after)
        invoices.bring_in_line(instrument, stamp)
        _tell((each.delivery for each in chosen), f"settled in cash at {settlement.price:,f}", now)
    return SettledInCash(settlement, [f"Warning: {doubt}: {judged.cause}."] if judged.cause else [])


def reopen(*, delivery: Delivery, reason: str, user: User, now: datetime) -> list[Delivery]:
    """Await it again, with its margin. One that was settled in cash takes the other side along.

    Returns the deliveries that are now awaited, this account's first.
    """
    user.require(Permission.APPROVE_COLLATERAL)
    reason, stamp = checked_reason(reason), user.stamp(now)
    with changing_book():
        done = DeliveryDone.objects.filter(delivery=delivery, is_replaced=False).first()
        if done is None:
            raise Refusal("not_done", f"{delivery} is not done, so there is nothing to reopen.")
        if hasattr(done, "reopening"):
            raise Refusal("already_reopened", f"{delivery} has been reopened already.")
        settlement = done.cash_settlement
        parts = [done, *(settlement.parts.exclude(pk=done.pk) if settlement else ())]
        awaited = []
        for each in parts:
            if (account := each.delivery.account).closed_at:
                message = f"That would leave a delivery in {account}, which is closed."
                raise Refusal("account_closed", f"{message} Have it reopened first.")
            awaited.append(reopen_delivery(each, reason=reason, stamp=stamp).awaited)
            invoices.undo_direct(each, stamp)
        if settlement:
            cash.book_cash(settlement, stamp)
        invoices.bring_in_line(delivery.instrument, stamp)
        named = with_names(Delivery.objects.filter(pk__in=[each.pk for each in awaited]))
        _tell(named, "reopened, and margin is held again", now)
    return awaited


def collect_invoices(*, instrument: str, is_on: bool = True, user: User, now: datetime) -> bool:
    """Have the house collect and pay an instrument's invoices, or stop. False if that was so."""
    user.require(Permission.APPROVE_COLLATERAL)
    stamp = user.stamp(now)
    with changing_book():
        standing = Delivery.objects.unreplaced().filter(instrument__name=instrument)
        if (first := standing.first()) is None:
            message = f"There is no delivery in {instrument}."
            raise Refusal("unknown_delivery", message, field="instrument")
        subject: Instrument = first.instrument
        if is_collected(subject) == is_on:
            return False
        if subject.product.currency != USD:
            message = f"Its invoices are in {subject.product.currency}, and the house holds USD."
            raise Refusal("not_in_usd", message, field="instrument")
        if standing.filter(done__isnull=False, done__cash_settlement=None).exists():
            message = "A delivery in it is done, and all are paid in one way. Reopen that first."
            raise Refusal("delivery_under_way", message, field="instrument")
        models.Collection.objects.create(
            instrument=subject, is_on=is_on, entered_at=now, entered_by=stamp.actor
        )
        audit_log.record(stamp, "invoicing changed", subject, after={"through_the_house": is_on})
        invoices.bring_in_line(subject, stamp)
    return True


def announce_deliveries(*, day: date, value_date: date, now: datetime) -> None:
    """For the nightly run, about the lots that expired open on the day."""
    new = Delivery.objects.filter(day=day, done=None, follows=None, reopening=None)
    _tell(with_names(new, value_date), "to be made, and margin is held", now)


def deliveries_awaited(account: Account) -> Iterator[str]:
    """Names no instrument, since a member admin may not see positions."""
    if Delivery.objects.filter(account=account, done=None).exists():
        yield "It has a delivery that is not done."


def _chosen(ids: Collection[int]) -> list[Notice]:
    chosen = list(with_names(Delivery.objects.unreplaced().filter(pk__in=ids)).order_by(*IN_ORDER))
    if unknown := set(ids) - {each.pk for each in chosen}:
        message = f"There is no delivery {min(unknown)}."
        raise Refusal("unknown_delivery", message, field="deliveries")
    return list(describe(chosen))


def _check_both_sides(chosen: list[Notice], lots: Mapping[int, int]) -> None:
    if done := next((each for each in chosen if each.done), None):
        raise Refusal("already_done", f"{done.delivery} is done already.", field="deliveries")
    if len({each.delivery.instrument_id for each in chosen}) != 1:
        message = "Choose the deliveries of one instrument."
        raise Refusal("not_one_instrument", message, field="deliveries")
    taken = sum(lots[each.delivery.pk] for each in chosen if each.takes)
    delivered = sum(lots.values()) - taken
    if taken != delivered:
        message = f"Takers have {taken:,} lot(s) and deliverers {delivered:,}. They must be equal."
        raise Refusal("sides_differ", message, field="deliveries")


def _tell(deliveries: Iterable[Delivery], state: str, now: datetime) -> None:
    counts = Counter(
        (code, each.instrument.name)
        for each in deliveries
        for code in (each.account.member.code, vars(each)["clearer_code"])
    )
    members = Member.objects.in_bulk({code for code, _ in counts}, field_name="code")
    for (code, name), count in counts.items():
        accounts = "1 account" if count == 1 else f"{count:,} accounts"
        text = f"Delivery in {name} for {accounts} is {state}."
        users = users_with(Permission.VIEW_RISK, members[code])
        notify(users, text, path=f"/deliveries/?instrument={name}", now=now)
