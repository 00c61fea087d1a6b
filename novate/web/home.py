"""The first page: whatever needs this user's attention, as a column of panels."""

from typing import Any

from core import clock
from core.web.pages import Page
from members.roles import Role
from novate.web.panels import attention, book, cash, risk, trading
from novate.web.panels.panel import Visit

# In the order shown. Each gives nothing to a user whom it does not concern.
PANELS = (
    attention.failed_audit,
    attention.controls_wanting,
    attention.busts_waiting,
    attention.awaiting_the_user,
    attention.nightly_run,
    risk.closest_to_limits,
    attention.awaiting_others,
    attention.users_held_up,
    attention.holidays_to_load,
    cash.cash_due,
    cash.last_settled_book,
    trading.market,
    book.latest_trades,
    book.latest_moves,
    book.accounts_managed,
)


class HomePage(Page):
    permission = None
    title = "Home"
    template_name = "home.html"

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        visit = Visit(self.user, clock.now())
        return super().get_context_data(
            roles=[Role(role).label for role in self.user.roles],
            panels=[panel for make in PANELS if (panel := make(visit))],
        )
