"""A day's trades, a side to a row, and one trade with the parts that it was split into."""

from collections.abc import Iterable
from functools import cached_property
from typing import Any

from django.db.models import QuerySet
from django.http import Http404
from django.urls import reverse
from django.utils.html import format_html

from accounts.categories import category_of_day
from clearing import sides
from clearing.averages.reading import groups_of_trade
from clearing.bust_lines import bust_lines, who_can_ask
from clearing.filters import SideFilters
from clearing.models import Movement
from clearing.sides import TradeSide
from clearing.trade_record import TradeRecord, find_trade
from clearing.web.columns import CategoryColumn, Lots, account_url
from contracts.days import current_day
from core.permissions import Permission
from core.web.pages import Page
from core.web.tables import Moment, Number, Table, Text
from members.web.days import AnyDayListPage


def trade_url(row: TradeSide) -> str:
    path = reverse("trade", args=[row.reference])
    return f"{path}?edition={row.edition}" if row.is_unloaded else path


class Selection(Text):
    """Belongs to the form `selection`, which stands outside the table."""

    css_class = "pick"
    is_exported = False

    def shown(self, cell: Any) -> str:
        if not cell.can_move:
            return ""
        return format_html(
            '<input type="checkbox" form="selection" name="side" value="{0}:{1}" '
            'aria-label="Select the {1} side of {0} in {2}">',
            *(cell.reference, cell.side, cell.account),
        )


class SideColumn(Text):
    def shown(self, cell: Any) -> str:
        return format_html('<span class="side {}">{}</span>', cell, cell.title())


class LateSideColumn(SideColumn):
    """Says too if the trade is late, as a narrow screen has no column for the kind."""

    def render(self, record: Any, bound_column: Any) -> str:
        side = super().render(record, bound_column)
        if record.is_late:
            return format_html('{} <span class="badge warning">Late</span>', side)
        return side


class BustColumn(Text):
    def shown(self, cell: Any) -> str:
        return format_html('<span class="badge bad">{}</span>', cell.title()) if cell else ""


class KindColumn(Text):
    def render(self, record: Any, bound_column: Any) -> str:
        state = "unloaded" if record.is_unloaded else record.bust
        return BustColumn("").shown(state) or record.kind.words


class PriceColumn(Number):
    def render(self, record: Any, bound_column: Any) -> str:
        shown = self.shown(record.price)
        if record.is_unloaded:
            return format_html('<s title="Unloaded">{}</s>', shown)
        return format_html('<s title="Busted">{}</s>', shown) if record.bust else shown


class TimeOfDay(Moment):
    def shown(self, cell: Any) -> str:
        if not cell:
            return super().shown(cell)
        return format_html('<span title="{}">{}</span>', cell, cell.partition(" ")[2])


class SideTable(Table):
    pick = Selection("", lambda row: row)
    trade_id = Text(
        "Trade ID", "reference", sort="trade__reference", link=trade_url, css_class="clipped"
    )
    executed_at = TimeOfDay("Time", sort="trade__executed_at", css_class="optional")
    member = Text("TM", sort="account__member__code")
    account = Text("Account", sort="account__code", link=account_url)
    category = CategoryColumn("Category", sort=[category_of_day], css_class="spacious")
    instrument = Text("Instrument", sort="instrument__name")
    side = LateSideColumn("Side", lambda row: row.side.value)
    price = PriceColumn("Price", sort=("instrument__name", "price_ticks"))
    traded = Lots("Traded", sort="traded")
    moved = Lots("Moved", css_class="roomy")
    held = Number("Held", css_class="strong")
    kind = KindColumn("Kind", "kind.words", sort="trade__kind", css_class="roomy")
    bust = Text("Bust")  # For exports. On the page it shows in the price and the kind.
    unloaded = Text("Unloaded", lambda row: "yes" if row.is_unloaded else "")  # The same.
    late = Text("Late", lambda row: "yes" if row.is_late else "")  # The same.


class TradesPage(AnyDayListPage):
    permission = Permission.VIEW_TRADES
    title = "Trades"
    lead = "A row is one side of a trade in one account. Held is what is left after any give-up."
    template_name = "clearing/trades.html"
    table_class = SideTable
    filterset_class = SideFilters
    ordering, is_long = sides.LATEST_FIRST, True
    empty_text = "No account that you can see has a trade on this day."

    @cached_property
    def may_give_up(self) -> bool:
        return self.user.can(Permission.ALLOCATE) and self.day == self.open_day

    @cached_property
    def may_ask_for_bust(self) -> bool:
        return self.user.can(Permission.REQUEST_BUSTS) and self.day == self.open_day

    def hidden_columns(self) -> tuple[str, ...]:
        hidden = ("bust", "unloaded", "late")
        return hidden if self.may_give_up or self.may_ask_for_bust else (*hidden, "pick")

    def get_queryset(self) -> QuerySet[Movement]:
        return sides.trade_book(self.user, self.day)

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        # The others booked trades, which the list has.
        lines = bust_lines(self.user, self.day, in_cash_only=True)
        askers = who_can_ask(self.user) if self.day == self.open_day else None
        return super().get_context_data(
            bust_day=self.day, bust_lines=lines, askers=askers, **kwargs
        )

    def rows(self, records: Iterable[tuple]) -> Iterable[TradeSide]:
        return sides.described(records)

    def page_rows(self, records: list[Movement]) -> Iterable[TradeSide]:
        return sides.describe(records)

    def export_rows(self, matching: QuerySet) -> Iterable[TradeSide]:
        return super().export_rows(sides.records_of(matching))


class TradePage(Page):
    permission = Permission.VIEW_TRADES
    template_name = "clearing/trade.html"

    @cached_property
    def record(self) -> TradeRecord:
        edition = self.request.GET.get("edition", "")
        if found := find_trade(self.kwargs["reference"], self.user, edition):
            return found
        raise Http404

    def get_title(self) -> str:
        return f"Trade {self.record.first.reference}"

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        record = self.record
        may_give_up = self.user.can(Permission.ALLOCATE) and record.first.day == current_day()
        is_fresh = record.first.day == current_day() and not record.bust
        is_fresh = is_fresh and not record.first.is_unloaded
        shared = ("pick", "trade_id", "executed_at", "instrument", "price", "kind", "bust")
        return super().get_context_data(
            trade=record.first,
            holders=SideTable(record.sides, exclude=(*shared, "unloaded", "late")),
            parts=record.parts,
            bust=record.bust,
            series=record.series,
            premium=record.premium_a_lot,
            askers=who_can_ask(self.user) if is_fresh else None,
            averaged=groups_of_trade(self.user, record.first.reference, record.first.day),
            may_ask_for_bust=self.user.can(Permission.REQUEST_BUSTS) and is_fresh,
            sides_to_give=sorted({s.side for s in record.sides if s.can_move and may_give_up}),
        )
