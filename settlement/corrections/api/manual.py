from http import HTTPStatus
from typing import Any

from django.shortcuts import get_object_or_404
from rest_framework import serializers

from accounts.models import Category
from core.api.endpoints import Write
from core.api.fields import Code, Exact
from core.api.lodged import LodgedSerializer
from settlement.corrections.controlled import ADJUST_BY_HAND, REVERSE_BY_HAND
from settlement.corrections.manual import MOST_REASON_CHARACTERS
from settlement.corrections.models import Adjustment


class ManualReasonSerializer(serializers.Serializer):
    reason = serializers.CharField(max_length=MOST_REASON_CHARACTERS, help_text="Members see it.")


class ManualAdjustmentSerializer(ManualReasonSerializer):
    member = Code(max_length=5, help_text="A trading member. Its clearer moves the cash.")
    account = Code(max_length=40, required=False)
    category = serializers.ChoiceField(
        Category.choices, required=False, help_text="The account's, or else house, unless given."
    )
    amount_usd = Exact(help_text="Positive when the member receives.")


class _ByHand(Write):
    write_permission = ADJUST_BY_HAND.permission
    output_class = LodgedSerializer
    success_status = HTTPStatus.ACCEPTED


class AdjustByHand(_ByHand):
    """Ask for a refund, a penalty or interest. A second person approves, and the run posts it."""

    input_class = ManualAdjustmentSerializer
    controlled = ADJUST_BY_HAND

    def perform(self, values: dict[str, Any]) -> Any:
        return self.act(**values)


class ReverseByHand(_ByHand):
    """Ask to reverse a manual adjustment."""

    input_class = ManualReasonSerializer
    controlled = REVERSE_BY_HAND

    def perform(self, values: dict[str, Any]) -> Any:
        return self.act(adjustment=get_object_or_404(Adjustment, pk=self.kwargs["pk"]), **values)
