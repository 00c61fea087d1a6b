from functools import cached_property
from http import HTTPStatus
from typing import Any

from django.db.models import QuerySet
from django.shortcuts import get_object_or_404
from rest_framework import serializers
from rest_framework.request import Request

from core.api.endpoints import Detail, List
from core.api.fields import Code, Day, Exact, Instant
from core.permissions import Permission
from matching import batches
from matching.api.commands import Command, CommandSerializer
from matching.api.fields import AfterFilter, SideField, lots_field, optional_price
from matching.desk import blotter, tickets
from matching.desk.filters import OrderFilters
from matching.models import Order, OrderEvent
from matching.sending import Receipt


class _OrderState(serializers.Serializer):
    status = serializers.CharField(help_text=f"One of: {', '.join(Order.Status.values)}.")
    price = Exact(allow_null=True)
    open_quantity = serializers.IntegerField(source="open_lots")
    filled_quantity = serializers.IntegerField(source="filled_lots")
    average_price = Exact(allow_null=True)
    reason = serializers.CharField(allow_blank=True, help_text="Why it ended unfilled.")
    reason_text = serializers.CharField(allow_blank=True)


class OrderSerializer(_OrderState):
    id = serializers.IntegerField()
    client_order_id = serializers.CharField()
    day = serializers.DateField()
    entered_at = serializers.DateTimeField()
    changed_at = serializers.DateTimeField()
    entered_by = serializers.CharField()
    trader = serializers.CharField(source="user.code")
    member = serializers.CharField(source="account.member.code")
    account = serializers.CharField(source="account.code")
    instrument = serializers.CharField(source="instrument.name")
    side = SideField()
    quantity = serializers.IntegerField(source="lots", help_text="As entered.")
    order_type = serializers.ChoiceField(Order.Type.choices)
    validity = serializers.ChoiceField(Order.Validity.choices)
    trigger = Exact(allow_null=True, help_text="Null once a stop has fired.")
    display_quantity = serializers.IntegerField(source="display_lots", allow_null=True)
    expires_on = serializers.DateField(allow_null=True)
    expires_at = serializers.DateTimeField(allow_null=True)


class OrderEventSerializer(_OrderState):
    id = serializers.IntegerField()
    order_id = serializers.IntegerField()
    at = serializers.DateTimeField()
    event = serializers.ChoiceField(OrderEvent.Kind.choices, source="kind")
    client_order_id = serializers.CharField(allow_blank=True)
    quantity = serializers.IntegerField(
        source="lots", allow_null=True, help_text="Traded by a fill, or removed by a cancel."
    )
    trade_id = serializers.CharField(source="trade.reference", allow_null=True)
    trade_instrument = serializers.CharField(source="trade.instrument.name", allow_null=True)
    trade_price = Exact(source="trade.price", allow_null=True)


class NewOrderSerializer(CommandSerializer):
    account = Code()
    instrument = Code()
    side = SideField()
    quantity = lots_field(source="lots")
    price = optional_price()
    order_type = serializers.ChoiceField(Order.Type.choices, default=Order.Type.LIMIT)
    validity = serializers.ChoiceField(Order.Validity.choices, default=Order.Validity.DAY)
    trigger = optional_price(help_text="For a stop. With no price it fires as a market order.")
    display_quantity = lots_field(source="display_lots", required=False, allow_null=True)
    expires_on = Day(required=False, allow_null=True)
    expires_at = Instant(required=False, allow_null=True)
    trader = Code(required=False, help_text="For a super user: whose order it is.")


class AmendmentSerializer(CommandSerializer):
    quantity = lots_field(source="lots", required=False, help_text="The new open quantity.")
    price = optional_price()
    trigger = optional_price()


class CancelAllSerializer(CommandSerializer):
    member = Code(required=False)
    trader = Code(required=False)
    account = Code(required=False)
    instrument = Code(required=False)


class _Receipt(serializers.Serializer):
    client_order_id = serializers.CharField()
    is_repeat = serializers.BooleanField()


class OrderReceiptSerializer(_Receipt):
    order = OrderSerializer(help_text="As it stands now.")


class CancelAllReceiptSerializer(_Receipt):
    cancelled = serializers.IntegerField()


# With the names that other exchanges give them.
_TERMS = {
    "quantity": ("lots", "qty", "size"),
    "price": ("limit", "limit_price"),
    "trigger": ("stop", "stop_price", "trigger_price"),
    "validity": ("time_in_force", "tif"),
    "display_quantity": ("display_lots", "max_floor"),
    "expires_on": ("expiry", "expire_date"),
    "expires_at": ("expire_time",),
}


class Orders(List, Command):
    """Your orders, latest first: a super user's traders' too, and for staff everybody's."""

    permission = Permission.VIEW_ORDERS
    write_permission = Permission.TRADE
    queryset = Order.objects.none()
    serializer_class = OrderSerializer
    filterset_class = OrderFilters
    ordering = ("-id",)
    input_class, output_class = NewOrderSerializer, OrderReceiptSerializer
    success_status = HTTPStatus.CREATED
    limited_by = _TERMS

    def get_queryset(self) -> QuerySet[Order]:
        return blotter.orders_of(self.user)

    def perform(self, values: dict[str, Any]) -> Receipt:
        return tickets.place(actor=self.user, **values)


class DirectionSerializer(serializers.Serializer):
    at = serializers.DateTimeField()
    reason = serializers.CharField()


class OrderDetailSerializer(OrderSerializer):
    directions = DirectionSerializer(many=True, help_text="The exchange's, to withdraw it.")


class OneOrder(Detail):
    """An order as it stands."""

    permission = Permission.VIEW_ORDERS
    queryset = Order.objects.none()
    serializer_class = OrderDetailSerializer

    def get_queryset(self) -> QuerySet[Order]:
        return blotter.orders_of(self.user)


class OrderEvents(List):
    """What happened to your orders, oldest first. Ids commit in order, so `after` misses none."""

    permission = Permission.VIEW_ORDERS
    queryset = OrderEvent.objects.none()
    serializer_class = OrderEventSerializer
    filterset_class = AfterFilter
    ordering = ("id",)

    def get_queryset(self) -> QuerySet[OrderEvent]:
        return blotter.events_of(self.user)


class EventsOfOrder(OrderEvents):
    """What happened to one order, oldest first."""

    def get_queryset(self) -> QuerySet[OrderEvent]:
        if getattr(self, "swagger_fake_view", False):
            return self.queryset
        order = get_object_or_404(Order.objects.visible_to(self.user), pk=self.kwargs["pk"])
        return super().get_queryset().filter(order=order)


class _OrderCommand(Command):
    output_class = OrderReceiptSerializer

    @cached_property
    def order(self) -> Order:
        return get_object_or_404(blotter.orders_of(self.user), pk=self.kwargs["pk"])

    def check_permissions(self, request: Request) -> None:
        super().check_permissions(request)
        self.check_object_permissions(request, self.order)


class AmendOrder(_OrderCommand):
    """Change what you give. Only a smaller quantity keeps the order's place in the queue."""

    write_permission = Permission.TRADE
    input_class = AmendmentSerializer
    limited_by = {name: _TERMS[name] for name in ("quantity", "price", "trigger")}

    def perform(self, values: dict[str, Any]) -> Receipt:
        return batches.one(batches.Amending(actor=self.user, order_id=self.order.pk, **values))


class CancelOrder(_OrderCommand):
    """Cancel what is left of an order."""

    write_permission = (Permission.TRADE, Permission.MANAGE_MARKET)
    input_class = CommandSerializer

    def perform(self, values: dict[str, Any]) -> Receipt:
        return batches.one(batches.Cancelling(actor=self.user, order_id=self.order.pk, **values))


class CancelAll(Command):
    """Cancel the working orders that match all that you give, as far as your role reaches."""

    write_permission = (Permission.TRADE, Permission.SQUARE_OFF, Permission.MANAGE_MARKET)
    input_class, output_class = CancelAllSerializer, CancelAllReceiptSerializer
    narrowed_by = ("member", "trader", "account", "instrument")

    def perform(self, values: dict[str, Any]) -> Receipt:
        return tickets.cancel_all(actor=self.user, **values)
