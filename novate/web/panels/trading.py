"""The market, for those who trade in it or run it."""

from core.permissions import Permission
from matching.desk import board
from matching.desk.watching import watched
from matching.market_data import market_status
from matching.models import Order
from novate.web.panels.panel import ROWS_SHOWN, Panel, Visit


def market(visit: Visit) -> Panel | None:
    user, day = visit.user, visit.open_day
    if not (user.can(Permission.TRADE) or user.can(Permission.MANAGE_MARKET)):
        return None
    status = market_status()
    shown = watched(user, day)[:ROWS_SHOWN] if status.is_running else []
    return Panel(
        "market",
        is_running=status.is_running,
        state=board.STATE_WORDS[status.state],
        working=Order.objects.visible_to(user).working().count(),
        quotes=board.quotes(user, shown, day),
    )
