"""A settled day's positions, and the workings behind each one's variation margin."""

from collections.abc import Callable, Iterable, Iterator
from decimal import Decimal
from functools import cached_property
from urllib.parse import urlencode

from django.db.models import Case, F, Q, QuerySet, When
from django.shortcuts import get_object_or_404
from django.urls import reverse

from accounts.categories import category_of_day, category_on
from accounts.models import Account
from clearing.filters import HeldFilters
from clearing.models import Movement, Position
from clearing.moves.history import KINDS as MOVE_KINDS
from clearing.web.columns import CategoryColumn, account_url
from contracts.models import Instrument
from contracts.prices_in_force import corrected_previous
from core.exports import Cell
from core.permissions import Permission
from core.web.tables import Moment, Number, Table, Text
from members.clearers import clearer_on
from members.models import Member
from members.web.days import DayListPage
from settlement.corrections.prices import corrected_price
from settlement.statements.position_rows import ORDER, Holding, holdings, in_options, records_of
from settlement.statements.workings import Line, Workings
from settlement.web.prices import with_both_corrections


def _workings_url(row: Holding) -> str:
    return reverse("variation", args=[row.mark.day, row.account_id, row.mark.instrument_id])


def _variation_url(row: Holding) -> str | None:
    return None if row.mark.is_option else _workings_url(row)


def _premium_url(row: Holding) -> str | None:
    return _workings_url(row) if row.mark.is_option else None


def _of_a_future(name: str) -> Callable[[Holding], Decimal | None]:
    return lambda row: None if row.mark.is_option else getattr(row, name)


class HoldingTable(Table):
    member = Text("TM", sort="account__member__code")
    account = Text("Account", sort="account__code", link=account_url)
    account_name = Text("Name", css_class="clipped spacious")
    category = CategoryColumn("Category", sort=[category_of_day], css_class="roomy")
    instrument = Text("Instrument", "mark.instrument", sort="instrument__name")
    quantity = Number("Lots", "lots", sort="lots")
    price = Number("Price", "mark.price", css_class="optional")
    variation = Number("VM", _of_a_future("variation"), link=_variation_url, css_class="optional")
    currency = Text("Ccy", "mark.currency", css_class="optional")
    variation_usd = Number(
        "VM, USD", _of_a_future("variation_usd"), sort="variation_cents", link=_variation_url
    )
    fees_usd = Number("Fees, USD", sort="fee_cents")
    premium_usd = Number("Premium, USD", sort="premium_cents", link=_premium_url)
    option_value = Number("Option value", css_class="optional")


class PositionsPage(DayListPage):
    permission = Permission.VIEW_POSITIONS
    title = "Positions"
    lead = "Lots held at the day's end. Open a VM (variation margin) or premium for its workings."
    template_name = "settlement/positions.html"
    no_day_template_name = "settlement/no_positions.html"
    table_class = HoldingTable
    columns_after_constants = 2
    filterset_class = HeldFilters
    ordering = ORDER
    empty_text = "No account held or traded anything on this day."

    def export_constants(self) -> dict[str, Cell]:
        return {"date": self.day}

    def positions(self) -> QuerySet[Position]:
        return Position.objects.visible_to(self.user).filter(day=self.day)

    def get_queryset(self) -> QuerySet:
        fee_cents = F("trade_fee_cents") + F("clearing_fee_cents") + F("sca_fee_cents")
        is_option, cents = self._is_option, F("variation_usd_cents")
        # A bare 0, which is what a day without options leaves, would be read as a column's number.
        premium = cents * Case(When(is_option, then=1), default=0)
        sorted_by = {
            "fee_cents": fee_cents,
            "variation_cents": cents - premium,
            "premium_cents": premium,
        }
        return records_of(self.positions().alias(**sorted_by))

    @cached_property
    def _is_option(self) -> Q:
        return in_options(self.day)

    @cached_property
    def has_options(self) -> bool:
        return self.positions().filter(self._is_option).exists()

    def hidden_columns(self) -> tuple[str, ...]:
        # With options the table is too wide. Both of these are a click away, and in the export.
        return (
            ("account_name", "variation") if self.has_options else ("premium_usd", "option_value")
        )

    def rows(self, records: Iterable[tuple]) -> Iterator[Holding]:
        return holdings(self.day, records)


def _move_url(line: Line) -> str | None:
    """The list of moves, cut down to those that this movement can be a side of."""
    movement = line.movement
    if movement is None or movement.cause not in MOVE_KINDS:
        return None
    filters = {
        "day": movement.day,
        "kind": MOVE_KINDS[Movement.Cause(movement.cause)],
        "member": movement.account.member.code,
        "account": movement.account.code,
        "instrument": movement.instrument.name,
    }
    if movement.trade:
        filters["trade_id"] = movement.trade.reference
    return f"{reverse('moves')}?{urlencode(filters)}"


class MovementTable(Table):
    cause = Text("Movement", lambda line: line.movement.get_cause_display(), css_class="optional")
    trade_id = Text(
        "Trade ID",
        lambda line: line.movement.trade and line.movement.trade.reference,
        link=lambda line: line.movement.trade and reverse("trade", args=[str(line.movement.trade)]),
    )
    executed_at = Moment(
        "Time",
        lambda line: line.movement.trade and line.movement.trade.executed_at,
        css_class="optional",
    )
    price = Number("At price", sort="price_ticks")
    settlement_price = Number("Settled at", css_class="optional")
    quantity = Number("Lots", "lots", sort="lots")
    ticks = Number("\N{MULTIPLICATION SIGN} Ticks moved")
    tick_value = Number("\N{MULTIPLICATION SIGN} Tick value")
    variation = Number("= VM", "amount")


class LinkedMovementTable(MovementTable):
    cause = Text(
        "Movement",
        lambda line: line.movement.get_cause_display(),
        link=_move_url,
        css_class="optional",
    )

    class Meta:
        sequence = ("cause", "...")


class PremiumTable(MovementTable):
    settlement_price = variation = None  # type: ignore[assignment]
    ticks = Number("\N{MULTIPLICATION SIGN} Price in ticks", "price_ticks")
    premium = Number("= Premium, which a buyer pays", "amount")

    class Meta:
        sequence = ("cause", "trade_id", "executed_at", "price", "quantity", "ticks", "...")


class VariationPage(DayListPage):
    """For an option, the workings of its premium."""

    permission = Permission.VIEW_POSITIONS
    template_name = "settlement/variation.html"
    ordering = ("id",)
    empty_text = "Nothing moved on this day. The position was only carried."

    @property
    def table_class(self) -> type[Table]:  # type: ignore[override]
        if self.workings.is_option:
            return PremiumTable
        return LinkedMovementTable if self.user.can(Permission.VIEW_MOVES) else MovementTable

    @cached_property
    def workings(self) -> Workings:
        accounts = Account.objects.visible_to(self.user, self.permission, self.day).select_related(
            "member__cleared_by"
        )
        account = get_object_or_404(accounts, pk=self.kwargs["account"])
        instrument = get_object_or_404(Instrument, pk=self.kwargs["instrument"])
        price = get_object_or_404(with_both_corrections(self.day), instrument=instrument)
        position = get_object_or_404(Position, day=self.day, account=account, instrument=instrument)
        position.account, position.instrument = account, price.instrument
        return Workings(position, price)

    @property
    def corrected(self) -> dict[str, Decimal | None]:
        price = self.workings.price
        return {"price": corrected_price(price), "previous": corrected_previous(price)}

    @cached_property
    def clearer(self) -> Member:
        return clearer_on(self.day, self.workings.position.account.member)

    @property
    def category(self) -> str:
        return category_on(self.day, self.workings.position.account)

    def get_title(self) -> str:
        what = "Premium" if self.workings.is_option else "Variation margin"
        return f"{what} of {self.workings.position.account} in {self.workings.price.name}"

    def get_queryset(self) -> QuerySet[Movement]:
        return self.workings.movements().select_related("trade", "account__member", "instrument")

    def rows(self, records: Iterable[Movement]) -> Iterator[Line]:
        return map(self.workings.line, records)
