from functools import partial
from http import HTTPStatus
from typing import Any

from django.db.models import QuerySet
from django.shortcuts import get_object_or_404
from rest_framework import serializers

from approvals.api.serializers import RequestDetailSerializer
from approvals.models import Request
from approvals.services import Signatory
from clearing.models import MAX_LOTS
from clearing.moves.services import member_for
from clearing.wholesale.reading import Report, ReportFilters, describe, reported_to
from clearing.wholesale.services import MOST_RELATED_CHARACTERS, report_trade
from clearing.wholesale.sizes import KINDS, products_with_sizes, set_sizes, sizes_of
from contracts.models import Product
from core.api.endpoints import List, Write
from core.api.fields import Code, Exact, Instant
from core.permissions import Permission

_KINDS = f"One of {', '.join(KINDS)}."
_HIDDEN = "Null until it is named, and for the other side."
_least = partial(
    serializers.IntegerField,
    min_value=1,
    max_value=MAX_LOTS,
    allow_null=True,
    required=False,
    help_text="The fewest lots, or null if it is not offered.",
)


class WholesaleTradeSerializer(serializers.Serializer):
    id = serializers.IntegerField(source="request.pk", help_text="That of its request.")
    day = serializers.DateField(source="request.day")
    status = serializers.CharField(source="request.status")
    kind = serializers.CharField(source="deal.kind", help_text=_KINDS)
    executed_at = serializers.DateTimeField(source="deal.executed_at")
    instrument = serializers.CharField(source="deal.instrument")
    quantity = serializers.IntegerField(source="deal.quantity")
    price = Exact(source="deal.price")
    related = serializers.CharField(source="deal.related", allow_blank=True)
    reported_by = serializers.CharField(source="request.member")
    buy_member = serializers.CharField(source="buyer")
    buy_account = serializers.CharField(allow_null=True, help_text=_HIDDEN)
    sell_member = serializers.CharField(source="seller")
    sell_account = serializers.CharField(allow_null=True, help_text=_HIDDEN)
    trade_id = serializers.CharField(allow_null=True, help_text="Once it is approved.")


class WholesaleReportSerializer(serializers.Serializer):
    member = Code(default="", help_text="For staff: whose paper form this is.")
    kind = serializers.RegexField(f"^({'|'.join(KINDS)})$", help_text=_KINDS)
    side = serializers.RegexField("^(buy|sell)$", help_text="That of the member that reports.")
    instrument = Code()
    quantity = serializers.IntegerField(min_value=1, max_value=MAX_LOTS)
    price = Exact()
    account = Code(help_text="The reporting member's own.")
    other_member = Code()
    executed_at = Instant(required=False, help_text="When it was agreed. Now unless given.")
    related = serializers.CharField(
        max_length=MOST_RELATED_CHARACTERS,
        allow_blank=True,
        default="",
        help_text="The physical trade of an EFP, or the swap of an EFS.",
    )
    signatory = serializers.CharField(max_length=200, allow_blank=True, default="")
    designation = serializers.CharField(max_length=200, allow_blank=True, default="")


class WholesaleTrades(List, Write):
    """Block, EFP and EFS trades, latest first. POST reports one.

    The other member confirms at `requests/{id}/accept/`, with its `account`.
    """

    permission = Permission.VIEW_MOVES
    write_permission = (Permission.ALLOCATE, Permission.LODGE_FORMS)
    serializer_class = WholesaleTradeSerializer
    filterset_class = ReportFilters
    ordering = ("-id",)
    queryset = Request.objects.none()
    input_class, output_class = WholesaleReportSerializer, RequestDetailSerializer
    success_status = HTTPStatus.CREATED

    def get_queryset(self) -> QuerySet[Request]:
        return reported_to(self.user)

    def paginate_queryset(self, queryset: Any) -> list[Report]:
        return list(describe(super().paginate_queryset(queryset) or [], self.user))

    def perform(self, values: dict[str, Any]) -> Request:
        member = member_for(self.user, values.pop("member"))
        signatory = Signatory(values.pop("signatory"), values.pop("designation"))
        return report_trade(
            member=member, **values, signatory=signatory, user=self.user, now=self.now
        )


class WholesaleSizesSerializer(serializers.Serializer):
    product = serializers.CharField(read_only=True)
    block = _least()
    efp = _least()
    efs = _least()

    def to_representation(self, instance: Product) -> dict[str, Any]:
        return {"product": instance.symbol, **sizes_of(instance)}


class Sizes(List):
    """Each product's minimum sizes for wholesale trades."""

    permission = Permission.VIEW_MOVES
    serializer_class = WholesaleSizesSerializer
    ordering = ("symbol",)
    queryset = Product.objects.none()

    def get_queryset(self) -> QuerySet[Product]:
        return products_with_sizes()


class ChangeSizes(Write):
    """Change a product's minimum sizes at once. Those left out stay as they are."""

    write_permission = Permission.MANAGE_MARKET
    input_class = output_class = WholesaleSizesSerializer

    def perform(self, values: dict[str, Any]) -> Product:
        product = get_object_or_404(Product, symbol=self.kwargs["symbol"].upper())
        set_sizes(product=product, sizes=values, stamp=self.stamp())
        return products_with_sizes().get(pk=product.pk)
