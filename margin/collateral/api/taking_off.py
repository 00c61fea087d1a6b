from typing import Any

from django.db.models import QuerySet
from rest_framework import serializers

from accounts.models import CollateralDeposit
from core.api.endpoints import Write
from core.permissions import Permission
from margin.collateral.api.collateral import CollateralMovementSerializer
from margin.collateral.api.dues import DueReasonSerializer
from margin.collateral.controlled import TAKE_OFF
from margin.collateral.taking_off import TakenOff


class TakenOffSerializer(serializers.Serializer):
    movement = CollateralMovementSerializer(help_text="The new one, which undoes the deposit.")
    notes = serializers.ListField(child=serializers.CharField(), help_text="With any shortfall.")


class TakeOff(Write):
    """Take off a deposit that never came, even if that leaves a shortfall."""

    permission = write_permission = Permission.APPROVE_COLLATERAL
    queryset = CollateralDeposit.objects.none()
    input_class = DueReasonSerializer
    output_class = TakenOffSerializer
    controlled = TAKE_OFF

    def get_queryset(self) -> QuerySet[CollateralDeposit]:
        return CollateralDeposit.objects.visible_to(self.user)

    def perform(self, values: dict[str, Any]) -> TakenOff:
        return self.act(deposit=self.get_object(), **values)
