from core import clock
from core.permissions import Permission
from margin.live.alerts import worst_open_alerts
from margin.live.reading import read_overview
from novate.web.panels.panel import ROWS_SHOWN, Panel, Visit


def closest_to_limits(visit: Visit) -> Panel | None:
    if not visit.user.can(Permission.VIEW_RISK):
        return None
    overview = read_overview(visit.user, now=clock.now())
    rows = overview.trading_members[:ROWS_SHOWN]
    if not rows:
        return None
    alerts = len(worst_open_alerts(visit.user))
    return Panel("risk", rows=rows, as_of=overview.figures.as_of, alerts=alerts)
