from http import HTTPStatus
from typing import Any

from rest_framework import serializers

from accounts.models import Asset
from core.api.endpoints import Detail, List, Write
from core.api.fields import Exact
from core.permissions import Permission
from core.web.forms import DayField
from margin.collateral import controlled
from margin.collateral.api.collateral import CollateralPriceSerializer
from margin.collateral.filters import HaircutFilters
from margin.collateral.holdings import Terms, read_terms
from margin.collateral.models import TERMS, HaircutChange


class HaircutSerializer(serializers.Serializer):
    asset = serializers.ChoiceField(Asset.choices)
    is_cash = serializers.BooleanField()
    haircut_percent = Exact()
    price = CollateralPriceSerializer(allow_null=True)


class HaircutsInForceSerializer(serializers.Serializer):
    day = serializers.DateField()
    non_cash_cap_percent = Exact(source="cap_percent")
    assets = HaircutSerializer(many=True)


class Haircuts(Detail):
    """The open day's haircuts and cap, and the latest prices."""

    permission = Permission.VIEW_COLLATERAL
    serializer_class = HaircutsInForceSerializer

    def get_object(self) -> Terms:
        return read_terms(self.now)


class HaircutChangeSerializer(serializers.Serializer):
    term = serializers.ChoiceField(TERMS)
    percent = Exact()
    effective_from = serializers.DateField(validators=DayField.default_validators)
    reason = serializers.CharField(max_length=500)
    entered_by = serializers.CharField(read_only=True)
    entered_at = serializers.DateTimeField(read_only=True)


class HaircutChanges(List, Write):
    """Changes to a haircut or to the cap on non-cash, each from a day that is not settled."""

    permission = Permission.VIEW_COLLATERAL
    write_permission = Permission.MANAGE_RISK
    queryset = HaircutChange.objects.all()
    serializer_class = input_class = output_class = HaircutChangeSerializer
    filterset_class = HaircutFilters
    ordering = ("-effective_from", "-id")
    success_status = HTTPStatus.CREATED
    controlled = controlled.CHANGE_HAIRCUT

    def perform(self, values: dict[str, Any]) -> HaircutChange:
        return self.act(**values)
