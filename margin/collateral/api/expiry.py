from typing import Any

from django.db.models import QuerySet
from rest_framework import serializers

from accounts.models import CollateralDeposit
from core.api.endpoints import Write
from core.permissions import Permission
from margin.collateral.api.collateral import CollateralMovementSerializer
from margin.collateral.api.dues import DueReasonSerializer
from margin.collateral.controlled import CHANGE_EXPIRY


class ExpiryChangeSerializer(DueReasonSerializer):
    expires = serializers.DateField(help_text="The last day on which it counts.")


class ChangeExpiry(Write):
    """Renew a guarantee or a fixed deposit, or put its expiry right."""

    permission = write_permission = Permission.APPROVE_COLLATERAL
    queryset = CollateralDeposit.objects.none()
    input_class = ExpiryChangeSerializer
    output_class = CollateralMovementSerializer
    controlled = CHANGE_EXPIRY

    def get_queryset(self) -> QuerySet[CollateralDeposit]:
        return CollateralDeposit.objects.visible_to(self.user).with_expiry()

    def perform(self, values: dict[str, Any]) -> CollateralDeposit:
        self.act(deposit=self.get_object(), **values)
        return self.get_object()
