"""The eight trading protection limits: six that reject an order, and two that flag a trade."""

from fractions import Fraction
from operator import attrgetter
from typing import Any

from core.money import USD
from matching.engine.books import Product
from matching.engine.commands import NewOrder, SetGrants
from matching.engine.events import Flagged
from matching.engine.margins import restake, stake_of
from matching.engine.market import Market, Rejection
from matching.engine.members import UNLIMITED, Desk, Exposure, Member
from matching.engine.queues import Order
from matching.engine.words import (
    BASIS_POINTS,
    CLEARING_MEMBER,
    EVERY_ACCOUNT,
    GLOBAL,
    TRADING_MEMBER,
    USER,
)

# The turnover limit of a product with no USD rate. Nothing can be shown to be within it.
NO_RATE = -1
# A desk claims room for up to this many more orders like the one in hand.
ORDERS_AHEAD = 32

# Each limit's code, its field in `SetLimits`, and its field in `Exposure`.
_LIMITS = (
    ("order_volume", "order_lots", "max_order_lots"),
    ("order_turnover", "order_usd", "max_order_value_ticks"),
    ("better_than_opposite", "better_basis_points", "max_better_basis_points"),
    ("worse_than_same", "worse_basis_points", "max_worse_basis_points"),
    ("open_volume", "open_lots", "max_open_lots"),
    ("open_turnover", "open_usd", "max_open_value_ticks"),
    ("net_volume", "net_lots", "max_net_lots"),
    ("net_turnover", "net_usd", "max_net_value_ticks"),
)


def check_limits(
    desk: Desk,
    side: int,
    lots: int,
    lot_value_ticks: int,
    book_price_ticks: int | None,
    replaced: Order | None = None,
) -> None:
    """`book_price_ticks` is None for an order that does not go into the book at a price."""
    user, book, value_ticks = desk.user, desk.book, lots * lot_value_ticks
    if lots > user.max_order_lots:
        raise _breach(user, "order_volume", user.max_order_lots)
    if value_ticks > user.max_order_value_ticks:
        raise _breach(user, "order_turnover", user.max_order_value_ticks)
    if book_price_ticks is not None and book.legs is None:
        rank = side * book_price_ticks
        own, opposite = book.sides[side].ranks, book.sides[-side].ranks
        if opposite and _is_too_far(
            rank + opposite[-1], opposite[-1], user.max_better_basis_points
        ):
            raise _breach(user, "better_than_opposite", user.max_better_basis_points)
        if own and _is_too_far(own[-1] - rank, own[-1], user.max_worse_basis_points):
            raise _breach(user, "worse_than_same", user.max_worse_basis_points)
    if replaced is not None:
        lots -= replaced.open_lots
        value_ticks -= replaced.open_lots * replaced.lot_value_ticks
    _claim_room(desk, lots, value_ticks)


def flag_net_position(market: Market, order: Order, side: int, price_ticks: int) -> None:
    """Flags the latest trade at most once for each limit, from the user upwards."""
    volume_level = turnover_level = ""
    desk = order.desk
    for total in desk.exposures if desk.nets[0] is desk.user else desk.exposures[1:]:
        if abs(total.net_lots) > total.max_net_lots:
            volume_level = volume_level or total.levels["net_volume"]
        if abs(total.net_lots * price_ticks) > total.max_net_value_ticks:
            turnover_level = turnover_level or total.levels["net_turnover"]
    for limit, level in ("net_volume", volume_level), ("net_turnover", turnover_level):
        if level:
            market.events.append(Flagged(market.last_trade_id, side, order.request, limit, level))


def desk_of(market: Market, request: NewOrder) -> Desk:
    key = request.member, request.account, request.user, request.instrument
    if key not in market.desks:
        book, member = market.book(request.instrument), market.member(request.member)
        user = user_exposure(book.product, member, request.user)
        market.desks[key] = desk = Desk(
            book,
            member,
            member.accounts.setdefault(request.account, {}),
            _with_hashes(market.client_order_ids.setdefault(request.user, {})),
            user,
            (user, *member_exposures(book.product, member)),
            stake=stake_of(market, member, request.account, book),
        )
        _link_nets(desk, request.account, request.user)
        member.desks.setdefault(request.account, []).append(desk)
        for exposure in desk.exposures:
            exposure.desks.append(desk)
    return market.desks[key]


def user_exposure(product: Product, member: Member, user: str) -> Exposure:
    return _exposure(product, (member.terms.clearing_member, member.terms.member, user))


def member_exposures(product: Product, member: Member) -> tuple[Exposure, Exposure]:
    owners = member.terms.clearing_member, member.terms.member
    return _exposure(product, owners), _exposure(product, owners[:1])


def set_grants(market: Market, command: SetGrants) -> None:
    member, accounts = market.member(command.member), frozenset(command.accounts.split())
    member.grants[command.user] = accounts
    _count_granted(market, member, command.user)
    for (_, account, user, _), desk in market.desks.items():
        if desk.member is member:
            _link_nets(desk, account, user)


def apply_limits(product: Product) -> None:
    """After a change of limits, tick value or USD rate."""
    for owners, exposure in product.exposures.items():
        _set_strictest(product, owners, exposure)


def user_net_lots(market: Market) -> list[tuple[str, str, str, int]]:
    """Product, member, user and lots: the only totals that orders and positions do not give."""
    return sorted(
        (symbol, owners[1], owners[2], exposure.net_lots)
        for symbol, product in market.products.items()
        for owners, exposure in product.exposures.items()
        if len(owners) == 3 and exposure.net_lots
    )


def recount(market: Market, user_nets: list[tuple[str, str, str, int]]) -> None:
    """Build every total afresh from the working orders and the positions."""
    market.desks.clear()
    for member in market.members.values():
        member.desks.clear()
    for product in market.products.values():
        product.exposures.clear()
    for order in market.orders.values():
        order.desk = desk_of(market, order.request)
        order.desk.claim(order.open_lots, order.open_lots * order.lot_value_ticks)
        order.desk.add_open(order.open_lots, order.lot_value_ticks)
    for member in market.members.values():
        for positions in member.accounts.values():
            for instrument, lots in positions.items():
                for exposure in member_exposures(market.books[instrument].product, member):
                    exposure.net_lots += lots
    for symbol, code, user, lots in user_nets:
        user_exposure(market.products[symbol], market.members[code], user).net_lots = lots
    for member in market.members.values():
        for user in member.grants:
            _count_granted(market, member, user)
    restake(market)


def _count_granted(market: Market, member: Member, user: str) -> None:
    granted, nets = member.grants[user], dict.fromkeys(market.products.values(), 0)
    for account in member.accounts if EVERY_ACCOUNT in granted else granted:
        for instrument, lots in member.accounts.get(account, {}).items():
            nets[market.books[instrument].product] += lots
    for product, lots in nets.items():
        user_exposure(product, member, user).net_lots = lots


def _link_nets(desk: Desk, account: str, user: str) -> None:
    """The desk's own user comes first, if the account counts towards that user's position."""
    member, users = desk.member, desk.member.users_of(account)
    own = [desk.user] if user in users or user not in member.grants else []
    others = (user_exposure(desk.book.product, member, each) for each in users if each != user)
    desk.nets = (*own, *others, *desk.exposures[1:])


def _with_hashes(index: dict[Any, int]) -> dict[str, int]:
    """A dict that has held a key other than a string keeps its keys' hashes from then on.

    Otherwise each collision and each resize reads old strings, long gone from the CPU's cache.
    """
    index[None] = 0
    del index[None]
    return index


def _is_too_far(distance_ticks: int, best_rank: int, most_basis_points: int) -> bool:
    if most_basis_points == UNLIMITED:
        return False
    return distance_ticks * BASIS_POINTS > abs(best_rank) * most_basis_points


def _claim_room(desk: Desk, lots: int, value_ticks: int) -> None:
    """Leaves the desk at least this much spare, and every total within its limits."""
    desk.give_back_spare()
    more_lots, more_value_ticks = ORDERS_AHEAD * abs(lots), ORDERS_AHEAD * abs(value_ticks)
    for total in desk.exposures:
        if min(_room(total, lots, value_ticks)) < 0:
            for each in total.desks:
                each.give_back_spare()
        room_lots, room_value_ticks = _room(total, lots, value_ticks)
        if room_lots < 0:
            raise _breach(total, "open_volume", total.max_open_lots)
        if room_value_ticks < 0:
            raise _breach(total, "open_turnover", total.max_open_value_ticks)
        more_lots = min(more_lots, room_lots // len(total.desks))
        more_value_ticks = min(more_value_ticks, room_value_ticks // len(total.desks))
    desk.claim(lots + more_lots, value_ticks + more_value_ticks)


def _room(total: Exposure, lots: int, value_ticks: int) -> tuple[int, int]:
    return (
        total.max_open_lots - total.claimed_lots - lots,
        total.max_open_value_ticks - total.claimed_value_ticks - value_ticks,
    )


def _breach(exposure: Exposure, limit: str, most: int) -> Rejection:
    return Rejection("no_usd_rate" if most == NO_RATE else limit, exposure.levels[limit])


def _exposure(product: Product, owners: tuple[str, ...]) -> Exposure:
    if owners not in product.exposures:
        product.exposures[owners] = Exposure()
        _set_strictest(product, owners, product.exposures[owners])
    return product.exposures[owners]


def _set_strictest(product: Product, owners: tuple[str, ...], exposure: Exposure) -> None:
    keys = [(GLOBAL, ""), *zip((CLEARING_MEMBER, TRADING_MEMBER, USER), owners, strict=False)]
    # From the user upwards, so that of two equal limits the nearer is named.
    settings = [product.limits[key] for key in reversed(keys) if key in product.limits]
    for code, given, kept in _LIMITS:
        found = [each for each in settings if getattr(each, given) is not None]
        most = UNLIMITED
        if found:
            strictest = min(found, key=attrgetter(given))
            most, exposure.levels[code] = getattr(strictest, given), strictest.level
            if given.endswith("_usd"):
                most = _value_ticks(product, most)
        setattr(exposure, kept, most)


def _value_ticks(product: Product, usd: int) -> int:
    usd_rate = "1" if product.terms.currency == USD else product.usd_rate
    if usd_rate is None:
        return NO_RATE
    return usd // (Fraction(product.terms.tick_value) * Fraction(usd_rate))
