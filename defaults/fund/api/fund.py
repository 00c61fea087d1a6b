from http import HTTPStatus
from typing import Any

from django.db.models import Prefetch, QuerySet
from django.shortcuts import get_object_or_404
from rest_framework import serializers

from accounts.models import Posting
from core.api.endpoints import Detail, Endpoint, List, Write
from core.api.fields import Exact
from core.permissions import Needed, Permission
from defaults.fund import controlled, reading
from defaults.fund.models import Sizing
from defaults.fund.services import SetAside, size_fund, terms_in_force
from margin.collateral.standing import clearing_members_of


class WorstLossSerializer(serializers.Serializer):
    day = serializers.DateField()
    scenario = serializers.CharField()
    amount_usd = Exact()


class FundShareSerializer(serializers.Serializer):
    clearing_member = serializers.CharField()
    average_usd = Exact(help_text="Of its worst stress loss beyond margin on each day.")
    amount_usd = Exact()
    losses = WorstLossSerializer(many=True, source="worst_losses", help_text="Above zero.")


class SizingSerializer(serializers.Serializer):
    id = serializers.IntegerField()
    status = serializers.CharField(help_text="proposed, called or undone")
    entered_at = serializers.DateTimeField()
    first_day = serializers.DateField()
    last_day = serializers.DateField()
    days = serializers.IntegerField()
    minimum_usd = Exact()
    house_percent = Exact()
    averages_usd = Exact(help_text="The sum of every member's average.")
    size_usd = Exact()
    house_usd = Exact()
    members_usd = Exact()


class SizingSharesSerializer(SizingSerializer):
    shares = FundShareSerializer(many=True, source="seen", help_text="A member gets only its own.")


class ContributionSerializer(serializers.Serializer):
    clearing_member = serializers.CharField(source="member")
    required_usd = Exact(allow_null=True, help_text="Its share of the sizing in force.")
    paid_usd = Exact()
    called_usd = Exact(help_text="Still to be paid in.")
    repayable_usd = Exact(help_text="Still to be paid back.")


class FundSerializer(serializers.Serializer):
    sizing = SizingSerializer(allow_null=True, help_text="The one in force.")
    paid_usd = Exact(help_text="By all members and the house.")
    house_paid_usd = Exact()
    contributions = ContributionSerializer(many=True, help_text="A member gets only its own.")


class FundMovementSerializer(serializers.Serializer):
    id = serializers.IntegerField()
    day = serializers.DateField(source="book_day")
    cause = serializers.CharField(source="entry.cause_text", allow_blank=True)
    amount_usd = Exact()


class FundTermsSerializer(serializers.Serializer):
    minimum_usd = Exact(required=False)
    house_percent = Exact(required=False)
    most_days = serializers.IntegerField(required=False)


class UndoSizingSerializer(serializers.Serializer):
    reason = serializers.CharField(max_length=500)


class HouseShareSerializer(UndoSizingSerializer):
    amount_usd = Exact(help_text="The whole share, not the change.")


class SetAsideSerializer(serializers.Serializer):
    amount_usd = Exact()
    warnings = serializers.ListField(child=serializers.CharField(), source="notes")


class Fund(Detail):
    """What the default fund holds, and how each member stands in it."""

    permission = Permission.VIEW_COLLATERAL
    serializer_class = FundSerializer

    def get_object(self) -> reading.Overview:
        return reading.read_overview(self.user)


class Movements(List):
    """What went into and out of a member's contribution."""

    permission = Permission.VIEW_COLLATERAL
    serializer_class = FundMovementSerializer
    queryset = Posting.objects.none()
    ordering = ("-id",)

    def get_queryset(self) -> QuerySet[Posting]:
        member = get_object_or_404(clearing_members_of(self.user), code=self.kwargs["code"])
        return reading.movements_of(member)


class _OfSizings(Endpoint):
    permission: Needed = Permission.VIEW_COLLATERAL
    write_permission: Needed = Permission.MANAGE_RISK
    queryset = Sizing.objects.none()

    def sizing(self, pk: int) -> Sizing:
        seen = Prefetch("shares", reading.shares_visible_to(self.user), to_attr="seen")
        sizings = reading.sizings_visible_to(self.user).prefetch_related(seen)
        return get_object_or_404(sizings, pk=pk)


class Sizings(_OfSizings, Write, List):
    """A POST sizes the fund, on the terms in force unless given others. It moves no money."""

    serializer_class = SizingSerializer
    input_class = FundTermsSerializer
    output_class = SizingSharesSerializer
    success_status = HTTPStatus.CREATED
    ordering = ("-id",)

    def get_queryset(self) -> QuerySet[Sizing]:
        return reading.sizings_visible_to(self.user)

    def perform(self, values: dict[str, Any]) -> Sizing:
        terms = terms_in_force()._replace(**values)
        return self.sizing(size_fund(terms=terms, stamp=self.stamp()).pk)


class OneSizing(_OfSizings, Detail):
    """A sizing, with the shares and the losses behind them."""

    serializer_class = SizingSharesSerializer

    def get_object(self) -> Sizing:
        return self.sizing(self.kwargs["pk"])


class _Step(_OfSizings, Write):
    output_class = SizingSharesSerializer

    def perform(self, values: dict[str, Any]) -> Sizing:
        self.act(sizing=self.sizing(self.kwargs["pk"]), **values)
        return self.sizing(self.kwargs["pk"])


class Call(_Step):
    """Put the newest sizing in force, and open the calls and repayments that follow."""

    controlled = controlled.CALL_SIZING


class Undo(_Step):
    """Undo the sizing in force. What is unpaid is cancelled, and what was paid goes back."""

    input_class = UndoSizingSerializer
    controlled = controlled.UNDO_SIZING


class SetHouseShare(Write):
    """Set the house's share aside from its capital."""

    write_permission = Permission.MANAGE_RISK
    input_class = HouseShareSerializer
    output_class = SetAsideSerializer
    controlled = controlled.SET_HOUSE_SHARE

    def perform(self, values: dict[str, Any]) -> SetAside:
        return self.act(**values)
