"""Defaults, and asking for each step of one. Every step answers 202 with its request."""

from http import HTTPStatus
from typing import Any

from django.db.models import QuerySet
from django.shortcuts import get_object_or_404
from rest_framework import serializers

from accounts.models import Asset, Category
from approvals.services import path_of
from core.api.endpoints import Detail, Endpoint, List, Write
from core.api.fields import Code, Exact
from core.api.inputs import NO_FIELD
from core.api.lodged import LodgedSerializer
from core.controlled import Lodged
from core.permissions import Permission
from defaults.cases import controlled
from defaults.cases.api.serializers import DefaultDetailSerializer, DefaultSerializer
from defaults.cases.auctions import MOST_MINUTES
from defaults.cases.models import MOST_REASON_CHARACTERS, Case
from defaults.cases.request_kinds import offer_port
from defaults.cases.sight import CaseSight


class DefaultReasonSerializer(serializers.Serializer):
    reason = serializers.CharField(max_length=MOST_REASON_CHARACTERS)


class DeclarationSerializer(DefaultReasonSerializer):
    member = Code(max_length=5, help_text="A clearing member.")


class PortOfferSerializer(serializers.Serializer):
    what = Code(help_text="A client's account, like 1001/S1, or a trading member, like 1001.")
    to = Code(help_text="The account that takes it, or the member's new clearer.")


class DefaultersCategorySerializer(serializers.Serializer):
    category = serializers.ChoiceField(Category.choices)


class CloseOutSerializer(serializers.Serializer):
    category = serializers.ChoiceField(Category.choices)
    account = Code(max_length=46, required=False, help_text="Like 1001/H1, or else all of them.")


class NewAuctionSerializer(serializers.Serializer):
    category = serializers.ChoiceField(Category.choices)
    minutes = serializers.IntegerField(
        min_value=1, max_value=MOST_MINUTES, help_text="To bid in, from approval."
    )


class CollateralSaleSerializer(serializers.Serializer):
    category = serializers.ChoiceField(Category.choices)
    asset = serializers.ChoiceField(Asset.choices, help_text="Any but USD.")
    amount = Exact(help_text="In the asset's own unit.")
    proceeds_usd = Exact(help_text="What reached the bank. Zero writes the asset off.")
    bank_reference = serializers.CharField(max_length=100, required=False)


class RecoverySerializer(serializers.Serializer):
    amount_usd = Exact()
    bank_reference = serializers.CharField(max_length=100)


class Asking(Write):
    write_permission = Permission.MANAGE_RISK
    output_class = LodgedSerializer
    success_status = HTTPStatus.ACCEPTED

    def subject(self) -> dict[str, Any]:
        return {}

    def perform(self, values: dict[str, Any]) -> Any:
        return self.act(**self.subject(), **values)


class _OfCases(Endpoint):
    def get_queryset(self) -> QuerySet[Case]:
        return Case.objects.visible_to(self.user).with_state().select_related("member")

    def case(self) -> Case:
        return get_object_or_404(self.get_queryset(), pk=self.kwargs["pk"])


class Defaults(_OfCases, List):
    """Every default that has been declared."""

    permission = Permission.VIEW_COLLATERAL
    queryset = Case.objects.none()
    serializer_class = DefaultSerializer
    ordering = ("-id",)


class OneDefault(_OfCases, Detail):
    """Where it stands and what is next. A member gets only its own part."""

    permission = Permission.VIEW_COLLATERAL
    serializer_class = DefaultDetailSerializer

    def get_object(self) -> Any:
        return CaseSight(self.case(), self.user, self.now)


class Declare(Asking):
    """Stop a clearing member and all that it clears, and freeze its pay-outs."""

    input_class = DeclarationSerializer
    controlled = controlled.DECLARE


class _Step(_OfCases, Asking):
    def subject(self) -> dict[str, Any]:
        return {"case": self.case()}


class Withdraw(_Step):
    """Take back a declaration, while nothing irreversible is done."""

    input_class = DefaultReasonSerializer
    controlled = controlled.WITHDRAW


class OfferPort(_Step):
    """Offer an account or a trading member to another clearing member, which has to accept."""

    input_class = PortOfferSerializer

    def perform(self, values: dict[str, Any]) -> Any:
        request = offer_port(case=self.case(), user=self.user, now=self.now, **values)
        return Lodged(request, path_of(request), [])


class ApplyDefaultersCollateral(_Step):
    """Pay a category's unpaid pay-ins from its own USD, before a port takes that away."""

    input_class = DefaultersCategorySerializer
    controlled = controlled.APPLY_COLLATERAL


class CloseOut(_Step):
    """Close a category's positions in the market."""

    input_class = CloseOutSerializer
    controlled = controlled.CLOSE_OUT
    narrowed_by = NO_FIELD


class OpenAuction(_Step):
    """Offer all of a category's positions to the other clearing members."""

    input_class = NewAuctionSerializer
    controlled = controlled.OPEN_AUCTION
    narrowed_by = NO_FIELD


class Sell(_Step):
    """Record what an asset of the defaulter's was sold for."""

    input_class = CollateralSaleSerializer
    controlled = controlled.SELL


class ApplyWaterfall(_Step):
    """Meet what is unpaid. Ask again whenever the loss has changed."""

    controlled = controlled.APPLY


class CallRefill(_Step):
    """Call each survivor for what was drawn from its contribution."""

    controlled = controlled.REFILL


class Close(_Step):
    """Pay back any surplus, and end the membership."""

    controlled = controlled.CLOSE


class Reopen(_Step):
    """Open a closed default again, for a later loss or gain."""

    input_class = DefaultReasonSerializer
    controlled = controlled.REOPEN


class RecordRecovery(_Step):
    """Return money that came in later to those who bore the loss, the last first."""

    input_class = RecoverySerializer
    controlled = controlled.RECOVER


class UndoReceipt(_Step):
    """Undo a sale or a recovery that was mistyped."""

    input_class = DefaultReasonSerializer
    controlled = controlled.UNDO_RECEIPT

    def subject(self) -> dict[str, Any]:
        return {"receipt": get_object_or_404(self.case().receipts, pk=self.kwargs["number"])}
