"""What the demo's users have done on the open day, through the services that the pages call."""

from datetime import date, datetime

from accounts.models import Account
from accounts.services import grant_access
from approvals.models import Request
from approvals.services import accept, approve
from clearing.models import OpenPosition, Trade
from clearing.moves.lines import Direction, Line, PositionLine, TradeLine
from clearing.moves.services import ask_for_moves
from clearing.sides import LATEST_FIRST, TradeSide, describe, sides_visible_to
from clearing.wholesale.services import report_trade
from margin.models import Delivery
from members.models import User
from novate.demo.cast import DROP_COPY, FIX_USER, GIVER, GRANTS, TAKER
from settlement.deliveries.services import mark_done


def grant_accounts(*, now: datetime) -> None:
    for member in (GIVER, TAKER):
        admin = _user(member, "MA")
        for role, codes in GRANTS.items():
            for account in Account.objects.filter(member__code=member, code__in=codes):
                grant_access(account=account, trader_code=f"{member}_{role}", user=admin, now=now)


def complete_deliveries(*, expired_before: date, now: datetime) -> None:
    if ids := list(Delivery.objects.filter(day__lt=expired_before).values_list("pk", flat=True)):
        staff = User.objects.get(code="OPS")
        mark_done(ids=ids, reference="Demo bank advice", user=staff, now=now, early=True)


def connect_by_fix(*, now: datetime) -> None:
    User.objects.filter(code__in=(FIX_USER, DROP_COPY)).update(is_fix_user=True)
    User.objects.filter(code=DROP_COPY).update(is_drop_copy=True)
    for account in Account.objects.filter(member__code=GIVER, code__in=GRANTS["TU"]):
        grant_access(account=account, trader_code=FIX_USER, user=_user(GIVER, "MA"), now=now)


def move_lots(*, day: date, now: datetime) -> None:
    """Two splits, a give-up and a transfer are done. One request awaits a member, one the staff."""
    giver, taker = _user(GIVER, "TRU"), _user(TAKER, "TRU")
    first, second, given, offered = _latest_house_sides(giver, day)[:4]
    _ask(giver, _half_of(first, GIVER), now)
    _ask(giver, _half_of(second, GIVER), now)
    staff = User.objects.get(code="OPS2")
    for line in (_half_of(given, TAKER), _carried_lots(giver, TAKER)):
        (request,) = _ask(giver, line, now)
        accept(request=request, user=taker, now=now)
        approve(request=request, user=staff, now=now)
    _ask(giver, _half_of(offered, TAKER), now)
    (request,) = _ask(taker, _half_of(_latest_house_sides(taker, day)[0], GIVER), now)
    accept(request=request, user=giver, now=now)


def trade_wholesale(*, day: date, now: datetime) -> None:
    """An EFP that is reported, confirmed and approved."""
    buyer = _user(GIVER, "TRU")
    assert buyer.member is not None
    gold = Trade.objects.filter(day=day, instrument__product__symbol="DG").latest("id")
    request = report_trade(
        member=buyer.member,
        kind="efp",
        side="buy",
        instrument=gold.instrument.name,
        quantity=10,
        price=gold.price,
        account="S2",
        other_member=TAKER,
        related="Demo sale of 320 troy ounces of gold bars",
        user=buyer,
        now=now,
    )
    accept(request=request, user=_user(TAKER, "TRU"), now=now, answers={"account": "S2"})
    approve(request=request, user=User.objects.get(code="OPS2"), now=now)


def _user(member: str, role: str) -> User:
    return User.objects.get(code=f"{member}_{role}")


def _ask(user: User, line: Line, now: datetime) -> list[Request]:
    assert user.member is not None
    return ask_for_moves(member=user.member, lines=[line], user=user, now=now).requests


def _latest_house_sides(user: User, day: date) -> list[TradeSide]:
    sides = sides_visible_to(user).filter(day=day, account__code="H1", fee_lots__gt=1)
    return describe(sides.order_by(*LATEST_FIRST))


def _half_of(side: TradeSide, to_member: str) -> TradeLine:
    return TradeLine(
        trade_id=side.reference,
        side=side.side,
        quantity=side.held // 2,
        from_account=side.account,
        to_member=to_member,
        to_account="H2",
    )


def _carried_lots(user: User, to_member: str) -> PositionLine:
    held = OpenPosition.objects.visible_to(user).filter(opening__gt=0, net__gt=0)
    position = held.order_by("-opening", "account", "instrument")[0]
    return PositionLine(
        instrument=position.instrument.name,
        direction=Direction.LONG,
        quantity=min(position.opening, position.net, 5),
        from_account=position.account.code,
        to_member=to_member,
        to_account=position.account.code,
    )
