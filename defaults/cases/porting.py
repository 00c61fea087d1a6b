"""Taking an account, or a whole trading member, to another clearing member with its collateral.

Either way the open day goes along: the new clearer pays or receives that day's variation margin.
"""

from collections.abc import Collection, Iterator
from decimal import Decimal
from typing import Any

from accounts.models import Account, Category
from approvals.models import Request
from clearing.models import Move, Movement, OpenPosition
from clearing.moves.headroom import breaches
from clearing.moves.lines import PortfolioLine
from clearing.moves.planning import plan
from core import audit_log
from core.audit_log import Stamp
from core.money import from_cents, trimmed
from core.refusals import BadLines, Refusal
from defaults.cases.acting import Done, in_state, open_day, survivors, tell
from defaults.cases.book import accounts_of, margins_of, read_book
from defaults.cases.models import Case, Port, PortedCollateral, State
from defaults.waterfall import ZERO, pro_rata
from margin.collateral.movements import move_collateral
from margin.collateral.standing import read_standings
from margin.live.in_force import why_stopped
from margin.pool_changes.taking_effect import follow_day
from members.models import ClearerChange, Member
from settlement.corrections.models import Adjustment
from settlement.deliveries.services import deliveries_awaited

OVER_LIMIT = "over_limit"


def port_account(
    *,
    case: Case,
    account: Account,
    destination: Account,
    beyond_limits: bool = False,
    request: Request | None = None,
    stamp: Stamp,
) -> Done:
    from clearing.moves.booking import book  # It loads more than a process needs to start.

    with in_state(case, State.OPEN):
        named = Account.objects.select_related("member__cleared_by")
        account, destination = named.get(pk=account.pk), named.get(pk=destination.pk)
        to = destination.member.cleared_by
        assert to is not None
        _check_parties(case, account.member, to)
        _check_not_stopped(destination.member)
        moves = _moves_of(case, account, destination)
        port = Port(trader=account.member, account=account, destination=destination, to=to)
        _hand_over_collateral(case, port, [account.pk], stamp)
        receivers = (to, destination.member)
        found = [each.message for each in breaches(moves, stamp.at) if each.member in receivers]
        _check_fits(found, beyond_limits)
        book(moves, stamp=stamp, request=request)
        return _finish(port, receivers, stamp)


def port_member(
    *,
    case: Case,
    trader: Member,
    to: Member,
    beyond_limits: bool = False,
    request: Request | None = None,
    stamp: Stamp,
) -> Done:
    with in_state(case, State.OPEN):
        trader, day = Member.objects.get(pk=trader.pk), open_day()
        _check_parties(case, trader, to)
        changes = ClearerChange.objects.standing().filter(member=trader, effective_from__gte=day)
        if other := changes.first():
            advice = "Port it tomorrow" if other.effective_from == day else "Call that off first"
            raise Refusal("change_scheduled", f"{other.sentence}. {advice}.", field="what")
        _check_no_close_out_today(case, trader, stamp)
        before = {each.category: each.shortfall for each in read_standings([to], now=stamp.at)}
        port = Port(trader=trader, to=to)
        _hand_over_collateral(case, port, trader.accounts.values_list("pk", flat=True), stamp)
        ClearerChange.objects.create(
            member=trader,
            old=case.member,
            new=to,
            effective_from=day,
            entered_at=stamp.at,
            entered_by=stamp.actor,
            request_number=request.pk if request else None,
        )
        follow_day(day, stamp)
        short = [
            f"{each} would be short of collateral by {each.shortfall:,f} USD."
            for each in read_standings([to], now=stamp.at)
            if each.shortfall > before[each.category]
        ]
        _check_fits(short, beyond_limits)
        return _finish(port, [to], stamp)


def _check_parties(case: Case, trader: Member, to: Member) -> None:
    if trader.cleared_by_id != case.member_id:
        raise Refusal("not_its_member", f"{case.member} does not clear {trader}.", field="what")
    if not survivors().contains(to):
        message = f"{to} is not an active clearing member, so it can take nothing on."
        raise Refusal("not_a_survivor", message, field="to")
    _check_not_stopped(to)


def _check_not_stopped(receiver: Member) -> None:
    if why := why_stopped(receiver):
        raise Refusal("member_stopped", why, field="to")


def _check_no_close_out_today(case: Case, trader: Member, stamp: Stamp) -> None:
    """The open day goes along, and would hand the defaulter's loss on them to the new clearer."""
    ported = case.ports.exclude(account=None).values("account")
    staked = case.stakes.filter(account__member=trader).exclude(account__in=ported)
    accounts = set(staked.values_list("account", flat=True))
    emptied = accounts - _not_closed_out(accounts, stamp)
    prices = Adjustment.objects.pending().filter(kind=Adjustment.Kind.AUCTION, member=trader)
    if prices.exists() or Movement.objects.filter(day=open_day(), account__in=emptied).exists():
        message = (
            f"An account of {trader} was closed out today, and that loss is the defaulter's. "
            "Port its clients' accounts one by one, or the whole member after the run."
        )
        raise Refusal("closed_out_today", message, field="what")


def _not_closed_out(account_ids: Collection[int], stamp: Stamp) -> set[int]:
    """Those with margin, or with options, whose value can leave them none."""
    held = OpenPosition.objects.of_accounts(Account.objects.filter(pk__in=account_ids))
    options = held.exclude(net=0).exclude(instrument__underlying=None)
    return {*margins_of(account_ids, stamp.at), *options.values_list("account", flat=True)}


def _moves_of(case: Case, account: Account, destination: Account) -> list[Move]:
    if account.category == Category.HOUSE:
        message = f"{account} is a house account. It goes only with its whole trading member."
        raise Refusal("not_a_client", message, field="what")
    # Trades of a later day, loaded while the run waited, stay behind and need a second port.
    held = OpenPosition.objects.of_accounts(Account.objects.filter(pk=account.pk)).exclude(net=0)
    if not held.exists() and case.ports.filter(account=account).exists():
        raise Refusal("already_ported", f"{account} is ported already.", field="what")
    if any(deliveries_awaited(account)):
        message = f"{account} has a delivery that is not done, which cannot move by itself."
        raise Refusal("delivery_awaited", message, field="what")
    line = PortfolioLine(
        from_account=account.code, to_member=destination.member.code, to_account=destination.code
    )
    try:
        return plan(account.member, [line], check_other_member=True).all_moves
    except BadLines as refusal:
        fault = refusal.faults[0]
        field = "what" if fault.field == "from_account" else "to"
        raise Refusal(fault.code, fault.message, field=field) from None


def _check_fits(objections: list[str], beyond_limits: bool) -> None:
    if objections and not beyond_limits:
        message = "This would go over a margin limit. Staff can allow it, with a reason."
        raise Refusal(OVER_LIMIT, message, objections)


def _hand_over_collateral(case: Case, port: Port, going: Collection[int], stamp: Stamp) -> None:
    """Each asset of a category, pro rata to the margin of the accounts that are still in it.

    One that was closed out takes nothing, as its loss stays behind.
    """
    port.case, port.day, port.at, port.actor = case, open_day(), stamp.at, stamp.actor
    weights, going = _weights(case, stamp), _not_closed_out(going, stamp)
    left = {category: _left_by_members(case, category) for category in weights}
    port.save()
    for category, cover in read_book(case, stamp.at).covers.items():
        pool = sum(weights[category].values(), ZERO) + left[category]
        margin = sum((usd for pk, usd in weights[category].items() if pk in going), ZERO)
        for holding in cover.holdings if margin else ():
            held = max(holding.amount - holding.lapsed, ZERO)
            if not (amount := _part_of(held, margin, pool)):
                continue
            what: dict[str, Any] = {"category": category, "asset": holding.asset, "amount": amount}
            reason = f"Ported with {port.account or port.trader}."
            move_collateral(
                member=case.member, to=(port.to, category), reason=reason, stamp=stamp, **what
            )
            PortedCollateral.objects.create(
                port=port, margin_usd=margin, pool_margin_usd=pool, **what
            )


def _weights(case: Case, stamp: Stamp) -> dict[str, dict[int, Decimal]]:
    """An account that was closed out keeps its weight, or the last to go would take everything."""
    ported = case.ports.exclude(account=None).values("account")
    left = dict(accounts_of(case.member).exclude(pk__in=ported).values_list("pk", "category"))
    then, now = dict(case.stakes.values_list("account", "margin_usd")), margins_of(left, stamp.at)
    weights: dict[str, dict[int, Decimal]] = {category: {} for category in Category.values}
    for pk, category in left.items():
        weights[category][pk] = max(then.get(pk, ZERO), now.get(pk, ZERO))
    return weights


def _left_by_members(case: Case, category: str) -> Decimal:
    """The weight of closed-out accounts whose trading member has gone without their share."""
    whole = case.ports.filter(account=None)
    ported = case.ports.exclude(account=None).values("account")
    stakes = case.stakes.filter(account__category=category).exclude(account__in=ported)
    gone = stakes.filter(account__member__in=whole.values("trader"))
    taken = PortedCollateral.objects.filter(port__in=whole, category=category)
    by_port = dict(taken.values_list("port", "margin_usd"))
    return max(sum((each.margin_usd for each in gone), ZERO) - sum(by_port.values(), ZERO), ZERO)


def _part_of(amount: Decimal, margin: Decimal, pool: Decimal) -> Decimal:
    if margin == pool:
        return amount
    return pro_rata(from_cents(int(amount * 100)), {"goes": margin, "stays": pool - margin})["goes"]


def _finish(port: Port, receivers: Collection[Member], stamp: Stamp) -> Done:
    case = port.case
    collateral = [
        f"{trimmed(each.amount, least_places=2):,f} {each.asset} ({each.category})"
        for each in port.collateral.all()
    ]
    audit_log.record(stamp, "ported", case, after={"what": str(port), "collateral": collateral})
    told = {case.member, port.trader, *receivers}
    tell(told, f"{case}: {port} is ported, with its collateral.", case.get_absolute_url(), stamp)
    return Done(case, list(_left_uncovered(port, stamp)))


def _left_uncovered(port: Port, stamp: Stamp) -> Iterator[str]:
    book = read_book(port.case, stamp.at)
    unpaid = book.unpaid
    # Long options take no collateral along, but their premium may be what was not paid.
    options = Move.objects.filter(source=port.account, at=stamp.at, lots__gt=0)
    if port.account and options.exclude(instrument__underlying=None).exists():
        categories = {port.account.category}
    else:
        categories = {each.category for each in port.collateral.all()}
    for category in sorted(categories):
        left = sum((each.market_value for each in book.covers[category].holdings), ZERO)
        if unpaid[category] > left:
            yield (
                f"{book.member} {category} keeps {left:,f} USD of collateral, against "
                f"{unpaid[category]:,f} that it has not paid. Apply collateral to that first, "
                "or the rest falls on the waterfall."
            )
