"""Obligations and statements, which are for staff and clearing members."""

from decimal import Decimal
from functools import cached_property, partial
from typing import Any

from django.db.models import QuerySet
from django.http import FileResponse
from django.shortcuts import get_object_or_404
from rest_framework import serializers
from rest_framework.request import Request

from clearing.filters import HeldFilters
from clearing.models import Position
from core.api.endpoints import Detail, Endpoint, File, List
from core.api.fields import Exact
from core.day_filters import Since, Until
from core.money import from_cents
from core.permissions import Needed, Permission
from core.refusals import Forbidden
from core.web.downloads import download
from members.models import Member
from members.web.days import settled_days_visible_to
from settlement.api.days import DayEndpoint
from settlement.models import Obligation
from settlement.statements.position_rows import ORDER, holdings, records_of
from settlement.statements.statement import Statement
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


class StatementSummarySerializer(serializers.Serializer):
    day = serializers.DateField()
    value_date = serializers.DateField()
    clearing_member = serializers.CharField(source="clearing_member__code")
    pay_in_usd = Exact(source="pay_in")
    pay_out_usd = Exact(source="pay_out")


class StatementSerializer(serializers.Serializer):
    day = serializers.DateField(source="day.date")
    value_date = serializers.DateField(source="day.value_date")
    clearing_member = serializers.CharField(source="member")
    variation_usd = Exact(source="totals.variation_usd")
    fees_usd = Exact(source="totals.fees_usd")
    adjustments_usd = Exact(source="totals.adjustments_usd")
    pay_in_usd = Exact(source="totals.pay_in_usd")
    pay_out_usd = Exact(source="totals.pay_out_usd")
    obligations = ObligationSerializer(many=True)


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
        clearers = Member.objects.visible_to(self.user).filter(type=Member.Type.CLEARING)
        return Statement(get_object_or_404(clearers, code=self.kwargs["member"]), self.business_day)


class OneStatement(StatementEndpoint, Detail):
    """A clearing member's obligations for a day, with their totals."""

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


class StatementFile(StatementEndpoint, File):
    """A whole statement as a file."""

    extensions = tuple(WRITERS)

    def file(self, extension: str) -> FileResponse:
        return download(self.statement.name, extension, partial(WRITERS[extension], self.statement))
