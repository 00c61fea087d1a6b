"""The eight trading protection limits: six that reject an order, and two that flag a trade."""

from fractions import Fraction
from operator import attrgetter

from core.money import USD
from matching.engine.books import Book, Product
from matching.engine.events import Flagged
from matching.engine.market import Market, Rejection
from matching.engine.members import Desk, Exposure, Member
from matching.engine.queues import Order
from matching.engine.words import CLEARING_MEMBER, GLOBAL, TRADING_MEMBER, USER

BASIS_POINTS = 10_000
# The turnover limit of a product with no USD rate. Nothing can be shown to be within it.
NO_RATE = -1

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
    book: Book,
    side: int,
    lots: int,
    lot_value_ticks: int,
    book_price_ticks: int | None,
    replaced: Order | None = None,
) -> None:
    """`book_price_ticks` is None for an order that does not go into the book at a price."""
    user, value_ticks = desk.exposures[0], lots * lot_value_ticks
    if (most := user.max_order_lots) is not None and lots > most:
        raise _breach(user, "order_volume", most)
    if (most := user.max_order_value_ticks) is not None and value_ticks > most:
        raise _breach(user, "order_turnover", most)
    if book_price_ticks is not None and book.legs is None:
        rank = side * book_price_ticks
        if (most := user.max_better_basis_points) is not None and (
            ranks := book.sides[-side].ranks
        ):
            through_ticks = rank + ranks[-1]
            if through_ticks > 0 and through_ticks * BASIS_POINTS > abs(ranks[-1]) * most:
                raise _breach(user, "better_than_opposite", most)
        if (most := user.max_worse_basis_points) is not None and (ranks := book.sides[side].ranks):
            behind_ticks = ranks[-1] - rank
            if behind_ticks * BASIS_POINTS > abs(ranks[-1]) * most:
                raise _breach(user, "worse_than_same", most)
    if replaced is not None:
        lots -= replaced.open_lots
        value_ticks -= replaced.open_lots * replaced.lot_value_ticks
    for total in desk.exposures:
        if (most := total.max_open_lots) is not None and total.open_lots + lots > most:
            raise _breach(total, "open_volume", most)
        most = total.max_open_value_ticks
        if most is not None and total.open_value_ticks + value_ticks > most:
            raise _breach(total, "open_turnover", most)


def flag_net_position(market: Market, order: Order, side: int, price_ticks: int) -> None:
    """Flags the latest trade at most once for each limit, from the user upwards."""
    volume_level = turnover_level = ""
    for total in order.desk.exposures:
        net_lots = abs(total.net_lots)
        if (most := total.max_net_lots) is not None and net_lots > most:
            volume_level = volume_level or total.levels["net_volume"]
        if (most := total.max_net_value_ticks) is not None and abs(net_lots * price_ticks) > most:
            turnover_level = turnover_level or total.levels["net_turnover"]
    if volume_level or turnover_level:
        for limit, level in ("net_volume", volume_level), ("net_turnover", turnover_level):
            if level:
                flag = Flagged(market.last_trade_id, side, order.request, limit, level)
                market.events.append(flag)


def open_desk(market: Market, product: Product, code: str, account: str, user: str) -> Desk:
    member = market.member(code)
    product.desks[code, account, user] = desk = Desk(
        member,
        member.accounts.setdefault(account, {}),
        market.client_order_ids.setdefault(user, {}),
        (user_exposure(product, member, user), *member_exposures(product, member)),
    )
    return desk


def user_exposure(product: Product, member: Member, user: str) -> Exposure:
    return _exposure(product, (member.terms.clearing_member, member.terms.member, user))


def member_exposures(product: Product, member: Member) -> tuple[Exposure, Exposure]:
    owners = member.terms.clearing_member, member.terms.member
    return _exposure(product, owners), _exposure(product, owners[:1])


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
    for product in market.products.values():
        product.desks.clear()
        product.exposures.clear()
    for order in market.orders.values():
        product, request = order.book.product, order.request
        key = request.member, request.account, request.user
        order.desk = product.desks.get(key) or open_desk(market, product, *key)
        order.desk.add_open(order.open_lots, order.lot_value_ticks)
    for member in market.members.values():
        for positions in member.accounts.values():
            for instrument, lots in positions.items():
                for exposure in member_exposures(market.books[instrument].product, member):
                    exposure.net_lots += lots
    for symbol, code, user, lots in user_nets:
        user_exposure(market.products[symbol], market.members[code], user).net_lots = lots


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
        most = None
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
