from typing import Any

from django.db.models import QuerySet
from django.shortcuts import get_object_or_404
from rest_framework import serializers

from core.api.endpoints import Detail, Endpoint, List, Write
from core.api.fields import Exact
from core.permissions import Permission
from core.refusals import Refusal
from margin.models import Delivery
from settlement.deliveries import controlled
from settlement.deliveries.reading import DeliveryFilters, Notice, State, deliveries_for, describe
from settlement.deliveries.services import (
    MOST_AT_ONCE,
    MOST_REASON_CHARACTERS,
    MOST_REFERENCE_CHARACTERS,
)

_LARGEST_ID = 2**31 - 1


class DeliverySerializer(serializers.Serializer):
    id = serializers.IntegerField(source="delivery.pk")
    clearing_member = serializers.CharField(source="clearer_code")
    member = serializers.CharField(source="delivery.account.member")
    account = serializers.CharField(source="delivery.account.code")
    instrument = serializers.CharField(source="delivery.instrument")
    expired_on = serializers.DateField(source="delivery.expired_on")
    direction = serializers.CharField(help_text="deliver or take.")
    lots = serializers.IntegerField()
    quantity = Exact()
    unit = serializers.CharField()
    final_price = Exact()
    currency = serializers.CharField(help_text="Of the invoice and the margin.")
    invoice_amount = Exact(help_text="Paid by the account that takes, to one that delivers.")
    invoice_correction = Exact(help_text="The part that comes from correcting the final price.")
    delivery_day = serializers.DateField(source="due_on")
    status = serializers.CharField(help_text=f"One of {', '.join(State.values)}.")
    margin_held = Exact()
    done_on = serializers.DateField(source="done.day", allow_null=True)
    reference = serializers.CharField(source="done.reference", allow_null=True)
    follows = serializers.IntegerField(
        source="delivery.follows_id", allow_null=True, help_text="The one whose rest this is."
    )
    cash_price = Exact(allow_null=True, help_text="Of one that was settled in cash.")
    cash_amount = Exact(allow_null=True, help_text="What the account receives for that.")


class _OfDeliveries(Endpoint):
    serializer_class = DeliverySerializer
    queryset = Delivery.objects.none()

    def get_queryset(self) -> QuerySet[Delivery]:
        return deliveries_for(self.user)


class Deliveries(_OfDeliveries, List):
    """Each account's obligation to deliver or take what it held at expiry, latest first."""

    permission = Permission.VIEW_RISK
    filterset_class = DeliveryFilters
    ordering = ("-id",)

    def paginate_queryset(self, queryset: Any) -> list[Notice]:
        return list(describe(super().paginate_queryset(queryset) or []))


class DeliveryDetail(_OfDeliveries, Detail):
    """One account's obligation in one instrument."""

    permission = Permission.VIEW_RISK

    def get_object(self) -> Notice:
        return next(describe([get_object_or_404(self.get_queryset(), pk=self.kwargs["id"])]))


class DeliveriesDoneSerializer(serializers.Serializer):
    deliveries = serializers.ListField(
        child=serializers.IntegerField(min_value=1, max_value=_LARGEST_ID),
        min_length=1,
        max_length=MOST_AT_ONCE,
    )
    reference = serializers.CharField(
        max_length=MOST_REFERENCE_CHARACTERS, help_text="The bank's or the vault's."
    )
    early = serializers.BooleanField(default=False, help_text="Needed before the delivery day.")
    lots = serializers.IntegerField(
        required=False,
        min_value=1,
        help_text="Only so many of one delivery. A new delivery then awaits the rest.",
    )


class DeliveriesMarkedSerializer(serializers.Serializer):
    marked = serializers.IntegerField(help_text="Those that were not done already.")


class MarkDone(Write):
    """Mark deliveries done, all or none, which releases their margin."""

    write_permission = Permission.APPROVE_COLLATERAL
    input_class, output_class = DeliveriesDoneSerializer, DeliveriesMarkedSerializer
    controlled = controlled.MARK_DONE
    narrowed_by = ("lots",)

    def perform(self, values: dict[str, Any]) -> dict[str, int]:
        ids = values.pop("deliveries")
        return {"marked": self.act(ids=ids, **values)}


class FailedLotsSerializer(serializers.Serializer):
    delivery = serializers.IntegerField(min_value=1, max_value=_LARGEST_ID)
    lots = serializers.IntegerField(min_value=1)


class InCashSerializer(serializers.Serializer):
    deliveries = serializers.ListField(
        child=FailedLotsSerializer(),
        min_length=2,
        max_length=MOST_AT_ONCE,
        help_text="Of one instrument, with as many lots of takers as of deliverers.",
    )
    price = Exact()
    reason = serializers.CharField(max_length=MOST_REASON_CHARACTERS)
    confirmed = serializers.BooleanField(default=False, help_text="Needed if it is impossible.")


class SettledInCashSerializer(serializers.Serializer):
    reference = serializers.CharField(source="settlement", help_text="Its adjustments have it.")
    notes = serializers.ListField(child=serializers.CharField())


class SettleInCash(Write):
    """End failed deliveries. The next run pays takers the move from the final price."""

    write_permission = Permission.APPROVE_COLLATERAL
    input_class, output_class = InCashSerializer, SettledInCashSerializer
    controlled = controlled.SETTLE_IN_CASH

    def perform(self, values: dict[str, Any]) -> Any:
        lines = values.pop("deliveries")
        lots = {each["delivery"]: each["lots"] for each in lines}
        if len(lots) < len(lines):
            raise Refusal("repeated_delivery", "Name each delivery once.", field="deliveries")
        return self.act(lots=lots, **values)


class DeliveryReopeningSerializer(serializers.Serializer):
    reason = serializers.CharField(max_length=MOST_REASON_CHARACTERS)


class DeliveriesReopenedSerializer(serializers.Serializer):
    awaited = serializers.ListField(
        child=serializers.IntegerField(), help_text="The deliveries that now hold the lots."
    )


class Reopen(Write):
    """Await a delivery again. All that were settled in cash with it are reopened too."""

    write_permission = Permission.APPROVE_COLLATERAL
    input_class, output_class = DeliveryReopeningSerializer, DeliveriesReopenedSerializer
    controlled = controlled.REOPEN

    def perform(self, values: dict[str, Any]) -> dict[str, list[int]]:
        delivery = get_object_or_404(Delivery, pk=self.kwargs["id"])
        return {"awaited": [each.pk for each in self.act(delivery=delivery, **values)]}


class InvoicingSerializer(serializers.Serializer):
    instrument = serializers.CharField(max_length=60)
    through_the_house = serializers.BooleanField()


class CollectInvoices(Write):
    """Have the house collect and pay an instrument's invoices, or leave that to the members."""

    write_permission = Permission.APPROVE_COLLATERAL
    input_class = output_class = InvoicingSerializer
    controlled = controlled.COLLECT_INVOICES

    def perform(self, values: dict[str, Any]) -> dict[str, Any]:
        self.act(instrument=values["instrument"].upper(), is_on=values["through_the_house"])
        return values
