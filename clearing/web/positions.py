"""Positions as they stand on the open day."""

from typing import Any
from urllib.parse import urlencode

from django.db.models import QuerySet
from django.urls import reverse
from django.utils.html import format_html

from clearing.filters import OpenPositionFilters
from clearing.models import OpenPosition
from clearing.positions import ORDER, named
from clearing.web.columns import CategoryColumn, Lots, account_url
from contracts.days import current_day
from core.permissions import Permission
from core.web.lists import ListPage
from core.web.tables import Number, Table, Text


def _trades_url(side: str, lots: int, row: Any) -> str | None:
    if not lots:
        return None
    where = {"member": row.member, "account": row.code, "instrument": row.instrument_name}
    return f"{reverse('trades')}?{urlencode(where | {'side': side})}"


class Transfers(Text):
    css_class = "row-actions"
    is_exported = False

    def shown(self, cell: Any) -> str:
        if not cell.net:
            return ""
        position = urlencode({"account": cell.account_id, "instrument": cell.instrument_name})
        return format_html(
            '<a href="{}?{}">Position</a> <a href="{}?account={}">Portfolio</a>',
            *(reverse("new-transfer"), position),
            *(reverse("new-portfolio-transfer"), cell.account_id),
        )


class SquareOffs(Transfers):
    def shown(self, cell: Any) -> str:
        if not cell.net:
            return ""
        page = reverse("square-off", args=[cell.account_id])
        chosen = urlencode({"instrument": cell.instrument_name})
        return format_html('<a href="{}?{}">Square off</a>', page, chosen)


class OpenPositionTable(Table):
    member = Text("TM", sort="account__member__code")
    account = Text("Account", "code", sort="account__code", link=account_url)
    account_name = Text("Name", css_class="clipped roomy")
    category = CategoryColumn("Category", sort="account__category", css_class="roomy")
    instrument = Text("Instrument", "instrument_name", sort="instrument__name")
    opening = Lots("Opening", sort="opening")
    bought = Lots("Bought", sort="bought", link=lambda r: _trades_url("buy", r.bought, r))
    sold = Lots("Sold", sort="sold", link=lambda r: _trades_url("sell", r.sold, r))
    moved = Lots("Moved", sort="moved")
    net = Number("Net", sort="net", css_class="strong")
    transfer = Transfers("Transfer", lambda row: row)
    square_off = SquareOffs("Act", lambda row: row)


class OpenPositionsPage(ListPage):
    permission = Permission.VIEW_POSITIONS
    title = "Positions"
    lead = (
        "Lots held now: the opening position, plus bought, less sold, plus give-ups and transfers."
    )
    template_name = "clearing/open_positions.html"
    table_class = OpenPositionTable
    filterset_class = OpenPositionFilters
    ordering = ORDER
    empty_text = "No account that you can see holds anything, or has traded on the open day."

    def get_queryset(self) -> QuerySet[OpenPosition]:
        return named(OpenPosition.objects.visible_to(self.user))

    def hidden_columns(self) -> tuple[str, ...]:
        can = self.user.can
        # A risk user squares off from live risk, which a super user cannot see.
        closes_here = can(Permission.SQUARE_OFF) and not can(Permission.VIEW_RISK)
        shown = {"transfer": can(Permission.ALLOCATE), "square_off": closes_here}
        return tuple(name for name, is_shown in shown.items() if not is_shown)

    def export_name(self) -> str:
        return f"positions-open-{current_day() or 'day'}"
