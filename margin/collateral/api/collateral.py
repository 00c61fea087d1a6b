from http import HTTPStatus
from typing import Any

from django.db.models import QuerySet
from rest_framework import serializers

from accounts.models import Asset, Category, CollateralDeposit
from accounts.models.collateral import DepositSource
from approvals.models import Request
from core.api.endpoints import Detail, List, Write
from core.api.fields import Code, Exact
from core.permissions import Permission
from margin.collateral.filters import MovementFilters
from margin.collateral.request_kinds import CollateralKind, Deposit, Withdrawal
from margin.collateral.standing import Standing, clearing_members_of, read_standings
from members.models import Member


class CollateralPriceSerializer(serializers.Serializer):
    usd = Exact(help_text="For one unit.")
    basis = serializers.CharField()
    as_of = serializers.DateTimeField(allow_null=True)


class CollateralHoldingSerializer(serializers.Serializer):
    asset = serializers.ChoiceField(Asset.choices)
    is_cash = serializers.BooleanField()
    amount = Exact()
    price = CollateralPriceSerializer(allow_null=True, help_text="With none, it counts as 0.")
    market_value_usd = Exact(source="market_value")
    haircut_percent = Exact()
    value_usd = Exact(source="value")
    expired = Exact(source="lapsed", help_text="The part of the amount that no longer counts.")


class CollateralStandingSerializer(serializers.Serializer):
    category = serializers.ChoiceField(Category.choices)
    holdings = CollateralHoldingSerializer(source="cover.holdings", many=True)
    cash_usd = Exact(source="cover.cash")
    non_cash_usd = Exact(source="cover.non_cash")
    non_cash_counted_usd = Exact(source="non_cash_counted")
    counted_usd = Exact(source="counted")
    initial_margin_usd = Exact(source="requirement.initial_margin")
    intraday_loss_usd = Exact(source="requirement.intraday_loss")
    unpaid_obligations_usd = Exact(source="requirement.unpaid_obligations")
    requirement_usd = Exact(source="requirement.total")
    requirement_basis = serializers.CharField()
    excess_usd = Exact(source="excess", help_text="Negative for a shortfall.")
    utilisation_percent = Exact(allow_null=True)
    unpaid_calls_usd = Exact(source="called")
    uncalled_usd = Exact(source="uncalled", help_text="Short even once all that is due is paid.")


class MemberCollateralSerializer(serializers.Serializer):
    clearing_member = serializers.CharField()
    categories = CollateralStandingSerializer(many=True)


class _OfMembers:
    user: Any

    def get_queryset(self) -> QuerySet[Member]:
        return clearing_members_of(self.user)


def _by_member(standings: list[Standing]) -> list[dict[str, Any]]:
    categories: dict[str, list[Standing]] = {}
    for standing in standings:
        categories.setdefault(standing.member.code, []).append(standing)
    return [{"clearing_member": code, "categories": each} for code, each in categories.items()]


class Standings(_OfMembers, List):
    """Each clearing member's collateral against its requirement, by category."""

    permission = Permission.VIEW_COLLATERAL
    queryset = Member.objects.none()
    serializer_class = MemberCollateralSerializer
    ordering = ("code",)

    def paginate_queryset(self, queryset: Any) -> list[dict[str, Any]]:
        return _by_member(read_standings(super().paginate_queryset(queryset) or [], now=self.now))


class MemberStanding(_OfMembers, Detail):
    """One clearing member's."""

    permission = Permission.VIEW_COLLATERAL
    queryset = Member.objects.none()
    serializer_class = MemberCollateralSerializer
    lookup_field = "code"

    def get_object(self) -> dict[str, Any]:
        return _by_member(read_standings([super().get_object()], now=self.now))[0]


class CollateralMovementSerializer(serializers.Serializer):
    id = serializers.IntegerField()
    day = serializers.DateField()
    clearing_member = serializers.CharField()
    category = serializers.ChoiceField(Category.choices)
    asset = serializers.ChoiceField(Asset.choices)
    amount = Exact(help_text="Negative for a withdrawal.")
    origin = serializers.ChoiceField(DepositSource.choices, source="source")
    reference = serializers.CharField()
    request = serializers.IntegerField(source="request_id", allow_null=True)
    undoes = serializers.IntegerField(source="undoes_id", allow_null=True, help_text="A deposit.")
    reason = serializers.CharField(allow_blank=True, help_text="Why that was taken off.")
    expires = serializers.DateField(
        source="expiry", allow_null=True, default=None, help_text="The last day that it counts."
    )


class Movements(List):
    """Collateral that came in or went out, the newest first."""

    permission = Permission.VIEW_COLLATERAL
    queryset = CollateralDeposit.objects.none()
    serializer_class = CollateralMovementSerializer
    filterset_class = MovementFilters
    ordering = ("-id",)

    def get_queryset(self) -> QuerySet[CollateralDeposit]:
        visible = CollateralDeposit.objects.visible_to(self.user).with_expiry()
        return visible.select_related("clearing_member")


class PoolInput(serializers.Serializer):
    clearing_member = Code()
    category = serializers.ChoiceField(Category.choices)


class CollateralMoveSerializer(PoolInput):
    asset = serializers.ChoiceField(Asset.choices)
    amount = Exact(help_text="Above zero, in the asset's own unit.")
    reference = serializers.CharField(
        max_length=100, required=False, allow_blank=True, help_text="A deposit needs one."
    )
    expires = serializers.DateField(
        required=False,
        allow_null=True,
        help_text="Of a guarantee or a fixed deposit. In a withdrawal it says which one leaves.",
    )
    wire_amount = Exact(required=False, help_text="Of the whole wire, if a deposit is part of it.")


class LodgedCollateralMoveSerializer(serializers.Serializer):
    id = serializers.IntegerField(help_text="The request's.")
    kind = serializers.CharField()
    status = serializers.CharField()


class _Ask(Write):
    write_permission = Permission.MOVE_COLLATERAL
    input_class = CollateralMoveSerializer
    output_class = LodgedCollateralMoveSerializer
    success_status = HTTPStatus.CREATED
    kind: CollateralKind

    def perform(self, values: dict[str, Any]) -> Request:
        return self.kind.ask(**values, user=self.user, now=self.now)


class Deposits(_Ask):
    """Ask for a deposit to be credited. A second person approves it."""

    kind = Deposit()
    limited_by = {"expires": ("expiry", "expires_on")}


class Withdrawals(_Ask):
    """Ask for a withdrawal. One that would leave a shortfall is refused, now or at approval."""

    kind = Withdrawal()
