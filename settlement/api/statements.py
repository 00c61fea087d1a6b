"""Obligations, which are for staff and clearing members, and every member's statements."""

from decimal import Decimal
from functools import cached_property, partial
from typing import Any

from django.db.models import QuerySet
from django.http import FileResponse, Http404
from rest_framework import serializers
from rest_framework.request import Request

from clearing.averages.models import Share
from clearing.filters import HeldFilters
from clearing.models import Movement, Position
from core.api.endpoints import Detail, Endpoint, File, List
from core.api.fields import Exact
from core.day_filters import Since, Until
from core.money import from_cents
from core.permissions import Needed, Permission
from core.refusals import Forbidden
from core.web.downloads import download
from members.web.days import settled_days_visible_to
from settlement.api.days import DayEndpoint
from settlement.exercise.api.exercises import ExerciseSerializer
from settlement.exercise.models import Exercise
from settlement.exercise.reading import describe
from settlement.models import Obligation
from settlement.statements import averages, exercises, trades
from settlement.statements.position_rows import ORDER, holdings, records_of
from settlement.statements.statement import Statement, statement_for
from settlement.web.obligations import ClearingPage, ObligationFilters
from settlement.web.statements import WRITERS, StatementFilters, statements_visible_to


class ObligationSerializer(serializers.Serializer):
    day = serializers.DateField()
    value_date = serializers.DateField()
    clearing_member = serializers.CharField()
    category = serializers.CharField()
    variation_usd = Exact()
    fees_usd = Exact()
    adjustments_usd = Exact(help_text="From price corrections and busts, listed at `adjustments/`.")
    net_usd = Exact(help_text="Positive when the member receives. Categories never net.")
    premium_usd = Exact(help_text="Of options. Positive when received, and part of the net.")


class StatementSummarySerializer(serializers.Serializer):
    day = serializers.DateField()
    value_date = serializers.DateField()
    clearing_member = serializers.CharField(source="clearing_member__code")
    pay_in_usd = Exact(source="pay_in")
    pay_out_usd = Exact(source="pay_out")
    to_pay_usd = Exact(source="to_pay", help_text="With calls and arrears, over all categories.")


class ToPaySerializer(serializers.Serializer):
    category = serializers.CharField()
    to_pay_usd = Exact(help_text="With calls, and what was unpaid from earlier days.")
    due_at = serializers.DateTimeField(allow_null=True, help_text="Its earliest deadline.")
    reference = serializers.CharField(help_text="Quote all of it on one wire.")
    to_receive_usd = Exact(help_text="Paid separately, so do not deduct it.")


class StatementDueSerializer(serializers.Serializer):
    id = serializers.IntegerField(source="due_id")
    reference = serializers.CharField(source="due.reference")
    category = serializers.CharField(source="due.category")
    kind = serializers.CharField(source="due.kind")
    day = serializers.DateField(source="due.day")
    is_outgoing = serializers.BooleanField(source="due.is_outgoing")
    outstanding_usd = Exact(help_text="When the statement's day settled.")
    due_at = serializers.DateTimeField()
    is_later = serializers.BooleanField(help_text="It falls due later, and is in no total.")


class BalancesSerializer(serializers.Serializer):
    """Cash is positive when the member is owed it. A trading member has only initial margin."""

    category = serializers.CharField()
    opening_cash_usd = Exact(source="figures.opening_cash", required=False)
    payments_usd = Exact(source="figures.payments", required=False)
    variation_usd = Exact(source="figures.variation", required=False)
    premium_usd = Exact(source="figures.premium", required=False)
    fees_usd = Exact(source="figures.fees", required=False)
    adjustments_usd = Exact(source="figures.adjustments", required=False)
    closing_cash_usd = Exact(source="figures.closing_cash", required=False)
    cash_collateral_usd = Exact(source="figures.cash_collateral", required=False)
    non_cash_counted_usd = Exact(source="figures.non_cash_counted", required=False)
    initial_margin_usd = Exact(source="figures.initial_margin")
    margin_taken_on_usd = Exact(source="figures.margin_taken_on", required=False)
    excess_usd = Exact(source="figures.excess", required=False)


class StatementCollateralSerializer(serializers.Serializer):
    category = serializers.CharField()
    asset = serializers.CharField(source="holding.asset")
    opening = Exact()
    change = Exact()
    closing = Exact(source="holding.amount")
    expired = Exact(source="holding.lapsed")
    price_usd = Exact(allow_null=True)
    haircut_percent = Exact(source="holding.haircut_percent")
    value_usd = Exact(source="holding.value")


class StatementTradeSerializer(serializers.Serializer):
    member = serializers.CharField()
    account = serializers.CharField()
    category = serializers.CharField()
    trade_id = serializers.CharField()
    executed_at = serializers.DateTimeField()
    kind = serializers.CharField(source="kind.label")
    instrument = serializers.CharField()
    side = serializers.CharField()
    quantity = serializers.IntegerField()
    price = Exact()


class StatementAverageSerializer(serializers.Serializer):
    member = serializers.CharField()
    account = serializers.CharField()
    group = serializers.CharField()
    instrument = serializers.CharField()
    side = serializers.CharField()
    quantity = serializers.IntegerField(source="lots")
    average_price = Exact()
    to_average = Exact(help_text="What leaving the fills' own prices adds to variation margin.")
    residual = Exact(help_text="Positive when received. The group's own account pays it.")
    currency = serializers.CharField()
    residual_usd = Exact(help_text="It is among the day's adjustments.")


class StatementSerializer(serializers.Serializer):
    day = serializers.DateField(source="day.date")
    value_date = serializers.DateField(source="day.value_date")
    clearing_member = serializers.CharField(source="clearer")
    member = serializers.CharField(help_text="Whose statement it is.")
    to_pay = ToPaySerializer(many=True)
    dues = StatementDueSerializer(many=True)
    variation_usd = Exact(source="totals.variation_usd")
    premium_usd = Exact(source="totals.premium_usd")
    fees_usd = Exact(source="totals.fees_usd")
    adjustments_usd = Exact(source="totals.adjustments_usd")
    pay_in_usd = Exact(source="totals.pay_in_usd")
    pay_out_usd = Exact(source="totals.pay_out_usd")
    obligations = ObligationSerializer(many=True)
    balances = BalancesSerializer(many=True)
    collateral = StatementCollateralSerializer(many=True)
    chain_head = serializers.CharField(
        help_text="The hash of the books as the day settled. Empty for an earlier release's day."
    )


class Cents(Exact):
    def to_representation(self, value: Decimal | int) -> str:
        return super().to_representation(from_cents(int(value)))


class StatementPositionSerializer(serializers.Serializer):
    member = serializers.CharField()
    account = serializers.CharField()
    account_id = serializers.IntegerField()
    category = serializers.CharField()
    instrument = serializers.CharField(source="mark.instrument")
    quantity = serializers.IntegerField(source="lots", help_text="At the day's end, signed.")
    price = Exact(source="mark.price", allow_null=True)
    currency = serializers.CharField(source="mark.currency")
    variation = Exact(help_text="In the trading currency. Positive when received.")
    usd_rate = Exact(source="mark.usd_rate", allow_null=True)
    variation_usd = Exact()
    trade_fee_usd = Cents(source="trade_fee_cents")
    clearing_fee_usd = Cents(source="clearing_fee_cents")
    sca_fee_usd = Cents(source="sca_fee_cents")
    fees_usd = Exact(help_text="The three together. Positive when owed.")
    premium = Exact(allow_null=True, help_text="Of an option, in the trading currency.")
    premium_usd = Exact(allow_null=True, help_text="Positive when received.")
    option_value = Exact(allow_null=True, help_text="At the day's price. It moves no cash.")


class DatedObligationFilters(ObligationFilters):
    since = Since("day")
    until = Until("day")


class ClearingEndpoint(Endpoint):
    permission: Needed = Permission.VIEW_BOOK
    queryset: QuerySet = Obligation.objects.none()

    def check_permissions(self, request: Request) -> None:
        super().check_permissions(request)
        if not ClearingPage.is_open_to(self.user):
            raise Forbidden


class Obligations(ClearingEndpoint, List):
    """What each clearing member pays in or is paid, by day and category, latest day first."""

    serializer_class = ObligationSerializer
    filterset_class = DatedObligationFilters
    ordering = ("-day", "clearing_member__code", "category")

    def get_queryset(self) -> QuerySet[Obligation]:
        days = settled_days_visible_to(self.user).values("date")
        visible = Obligation.objects.visible_to(self.user).filter(day__in=days)
        return visible.select_related("clearing_member")


class Statements(ClearingEndpoint, List):
    """One for each clearing member and settled day, latest first."""

    serializer_class = StatementSummarySerializer
    filterset_class = StatementFilters
    ordering = ("-day", "clearing_member__code")

    def get_queryset(self) -> QuerySet:
        return statements_visible_to(self.user)


class StatementEndpoint(DayEndpoint):
    permission: Needed = Permission.VIEW_BOOK

    @cached_property
    def statement(self) -> Statement:
        if statement := statement_for(self.user, self.kwargs["member"], self.business_day):
            return statement
        raise Http404


class OneStatement(StatementEndpoint, Detail):
    """What a member was asked to pay for a day, with its cash, collateral and margin."""

    serializer_class = StatementSerializer

    def get_object(self) -> Statement:
        return self.statement


class StatementPositions(StatementEndpoint, List):
    """The positions behind a statement, with their prices, variation margin and each fee."""

    queryset = Position.objects.none()
    serializer_class = StatementPositionSerializer
    filterset_class = HeldFilters
    ordering = ORDER

    def get_queryset(self) -> QuerySet:
        return records_of(self.statement.positions())

    def paginate_queryset(self, queryset: Any) -> list:
        return list(holdings(self.day, super().paginate_queryset(queryset)))


class StatementTrades(StatementEndpoint, List):
    """The member's sides of the trades that the day's run counted, in the order of arrival."""

    queryset = Movement.objects.none()
    serializer_class = StatementTradeSerializer
    filterset_class = HeldFilters
    ordering = trades.ORDER

    def get_queryset(self) -> QuerySet:
        return trades.records_of(trades.sides_of(self.statement))

    def paginate_queryset(self, queryset: Any) -> list:
        return list(trades.described(self.statement, super().paginate_queryset(queryset)))


class StatementAverages(StatementEndpoint, List):
    """Each account's lots of an average price group, with the price and its residual."""

    queryset = Share.objects.none()
    serializer_class = StatementAverageSerializer
    ordering = ("id",)

    def get_queryset(self) -> QuerySet:
        return averages.shares_of(self.statement)

    def paginate_queryset(self, queryset: Any) -> list:
        rows = averages.described(super().paginate_queryset(queryset))
        return [dict(zip(averages.COLUMNS, row, strict=True)) for row in rows]


class StatementExercises(StatementEndpoint, List):
    """What became of each position in a series that ended in the money on the day."""

    queryset = Exercise.objects.none()
    serializer_class = ExerciseSerializer
    ordering = ORDER

    def get_queryset(self) -> QuerySet[Exercise]:
        return exercises.exercises_of(self.statement)

    def paginate_queryset(self, queryset: Any) -> list:
        return list(describe(super().paginate_queryset(queryset) or []))


class StatementFile(StatementEndpoint, File):
    """A whole statement as a file."""

    extensions = tuple(WRITERS)

    def file(self, extension: str) -> FileResponse:
        return download(self.statement.name, extension, partial(WRITERS[extension], self.statement))
