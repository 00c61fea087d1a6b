from typing import Any

from django.db.models import QuerySet
from django.shortcuts import get_object_or_404
from drf_spectacular.utils import extend_schema, extend_schema_view
from rest_framework import serializers

from core.api.endpoints import Detail, List, Write
from core.api.fields import Code
from core.permissions import Permission
from matching import limits
from matching.desk import protection
from matching.desk.filters import LimitFilters
from matching.models import ProtectionLimits
from matching.models.settings import Level
from members.models import Member


def _limit(help_text: str) -> serializers.IntegerField:
    return serializers.IntegerField(
        min_value=0,
        max_value=limits.LARGEST_LIMIT,
        required=False,
        allow_null=True,
        help_text=help_text,
    )


class _Whose(serializers.Serializer):
    product = Code()
    level = serializers.ChoiceField(Level.choices)
    owner = Code(required=False, allow_null=True, help_text="A member's or a user's code.")


class ProtectionLimitsSerializer(_Whose):
    order_lots = _limit("One order's quantity.")
    order_usd = _limit("One order's value, in whole USD.")
    better_basis_points = _limit("How far through the other side's best price. 100 is 1%.")
    worse_basis_points = _limit("How far behind its own side's best price.")
    open_lots = _limit("The quantity of all working orders.")
    open_usd = _limit("The value of all working orders.")
    net_lots = _limit("The net position, above which a trade is flagged.")
    net_usd = _limit("The net position's value, above which a trade is flagged.")


class AppliedLimitSerializer(serializers.Serializer):
    name = serializers.CharField()
    value = serializers.IntegerField(source="applies", allow_null=True)
    set_at = serializers.CharField(source="level", allow_null=True, help_text="A level.")


class StrictestLimitsSerializer(serializers.Serializer):
    limits = AppliedLimitSerializer(many=True)


class SelfTradeSerializer(serializers.Serializer):
    prevents = serializers.BooleanField(
        help_text="Whether an incoming order is cancelled rather than trade with its own PKA."
    )


class Limits(List, Write):
    """The limits that are set. A POST replaces all eight of one owner in one product."""

    permission = Permission.VIEW_MARKET
    write_permission = Permission.SET_PROTECTION
    queryset = ProtectionLimits.objects.none()
    serializer_class = input_class = output_class = ProtectionLimitsSerializer
    filterset_class = LimitFilters
    ordering = ("product__symbol", "id")
    narrowed_by = ("owner",)
    limited_by = dict.fromkeys(ProtectionLimits.LIMITS, ())

    def get_queryset(self) -> QuerySet[ProtectionLimits]:
        return protection.limits_in_sight(self.user)

    def perform(self, values: dict[str, Any]) -> dict[str, Any]:
        eight = {name: values.get(name) for name in ProtectionLimits.LIMITS}
        owner = protection.find_owner(self.user, values["level"], values.get("owner") or "")
        product = protection.product_named(values["product"])
        limits.set_limits(actor=self.user, product=product, owner=owner, limits=eight, now=self.now)
        return values | eight


@extend_schema_view(get=extend_schema(parameters=[_Whose]))
class StrictestLimits(Detail):
    """What binds an owner: of each limit, the strictest from its level up."""

    permission = Permission.VIEW_MARKET
    serializer_class = StrictestLimitsSerializer

    def get_object(self) -> dict[str, Any]:
        asked = _Whose(data=self.request.query_params)
        asked.is_valid(raise_exception=True)
        whose = asked.validated_data
        owner = protection.find_owner(self.user, whose["level"], whose.get("owner") or "")
        product = protection.product_named(whose["product"])
        return {"limits": protection.strictest(self.user, product, owner)}


class SelfTrade(Detail, Write):
    """A trading member's choice about orders that would trade with their own PKA."""

    permission = Permission.VIEW_MARKET
    write_permission = Permission.SET_PROTECTION
    serializer_class = input_class = output_class = SelfTradeSerializer

    def member(self) -> Member:
        traders = Member.objects.visible_to(self.user).filter(type=Member.Type.TRADING)
        return get_object_or_404(traders, code=self.kwargs["code"])

    def get_object(self) -> dict[str, bool]:
        return {"prevents": limits.prevents_self_trade(self.member())}

    def perform(self, values: dict[str, Any]) -> dict[str, Any]:
        limits.set_self_trade_prevention(
            actor=self.user, member=self.member(), **values, now=self.now
        )
        return values
