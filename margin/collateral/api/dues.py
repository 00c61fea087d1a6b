from http import HTTPStatus
from typing import Any

from django.db.models import QuerySet
from rest_framework import serializers

from accounts.models import Category
from core.api.endpoints import Detail, Endpoint, List, Write
from core.api.fields import Exact
from core.api.inputs import NO_FIELD
from core.permissions import Permission
from margin.collateral import controlled
from margin.collateral.api.collateral import PoolInput
from margin.collateral.filters import DueFilters, PaymentFilters
from margin.collateral.models import Due, DueKind, DueStatus, Payment
from margin.collateral.payments import PaymentLine


class DuePaymentSerializer(serializers.Serializer):
    id = serializers.IntegerField(read_only=True)
    due = serializers.IntegerField(source="due_id", read_only=True)
    amount_usd = Exact()
    bank_reference = serializers.CharField(max_length=100)
    value_date = serializers.DateField(required=False, help_text="Today unless given.")
    recorded_at = serializers.DateTimeField(read_only=True)
    recorded_by = serializers.CharField(read_only=True)
    reverses = serializers.IntegerField(source="reverses_id", read_only=True, allow_null=True)
    reason = serializers.CharField(read_only=True)
    wire_usd = Exact(required=False, allow_null=True, help_text="The whole wire, if this is part.")


class CallWorkingSerializer(serializers.Serializer):
    part = serializers.CharField()
    amount_usd = Exact()


class DueSerializer(serializers.Serializer):
    id = serializers.IntegerField()
    kind = serializers.ChoiceField(DueKind.choices)
    day = serializers.DateField()
    clearing_member = serializers.CharField()
    category = serializers.ChoiceField(Category.choices)
    amount_usd = Exact()
    paid_usd = Exact()
    outstanding_usd = Exact()
    due_at = serializers.DateTimeField()
    status = serializers.ChoiceField(DueStatus.choices)
    issued_at = serializers.DateTimeField()
    issued_by = serializers.CharField()
    reason = serializers.CharField()
    workings = CallWorkingSerializer(many=True, help_text="A call's shortfall, as it was issued.")
    cancelled_at = serializers.DateTimeField(allow_null=True)
    cancel_reason = serializers.CharField()
    payments = DuePaymentSerializer(many=True)
    reference = serializers.CharField(help_text="For the payer to quote.")
    is_outgoing = serializers.BooleanField(help_text="Whether the clearing house pays it.")


class _OfDues(Endpoint):
    queryset = Due.objects.none()
    serializer_class = DueSerializer

    def get_queryset(self) -> QuerySet[Due]:
        visible = Due.objects.visible_to(self.user).with_status(self.now)
        return visible.select_related("clearing_member").prefetch_related("payments")


class Dues(_OfDues, List):
    """Margin calls and daily obligations, the newest first."""

    permission = Permission.VIEW_COLLATERAL
    filterset_class = DueFilters
    ordering = ("-id",)


class OneDue(_OfDues, Detail):
    """One call or obligation, with its payments."""

    permission = Permission.VIEW_COLLATERAL


class MarginCallSerializer(PoolInput):
    amount_usd = Exact(required=False, help_text="The shortfall not yet asked for, unless given.")
    due_at = serializers.DateTimeField(required=False, help_text="In an hour unless given.")
    reason = serializers.CharField(max_length=500, required=False, allow_blank=True)
    beyond_shortfall = serializers.BooleanField(
        required=False, help_text="Allows a larger amount, with a reason."
    )


class IssueCall(_OfDues, Write):
    """Issue an intraday margin call."""

    write_permission = Permission.MANAGE_RISK
    input_class = MarginCallSerializer
    output_class = DueSerializer
    success_status = HTTPStatus.CREATED
    controlled = controlled.ISSUE_CALL
    narrowed_by = ("amount_usd",)

    def perform(self, values: dict[str, Any]) -> Due:
        return self.get_queryset().get(pk=self.act(**values).pk)


class DueReasonSerializer(serializers.Serializer):
    reason = serializers.CharField(max_length=500)


class CancelCall(_OfDues, Write):
    """Cancel what is left of a call."""

    write_permission = Permission.MANAGE_RISK
    input_class = DueReasonSerializer
    output_class = DueSerializer
    controlled = controlled.CANCEL_CALL

    def perform(self, values: dict[str, Any]) -> Due:
        self.act(call=self.get_object(), **values)
        return self.get_object()


class RecordPayment(_OfDues, Write):
    """Record money that moved against a call or an obligation."""

    write_permission = Permission.APPROVE_COLLATERAL
    input_class = output_class = DuePaymentSerializer
    success_status = HTTPStatus.CREATED
    controlled = controlled.RECORD_PAYMENT

    def perform(self, values: dict[str, Any]) -> Payment:
        return self.act(due=self.get_object(), **values)


class ApplyCollateralSerializer(DueReasonSerializer):
    amount_usd = Exact()


class ApplyCollateral(_OfDues, Write):
    """Pay a due from the USD cash that is lodged for its category."""

    write_permission = Permission.APPROVE_COLLATERAL
    input_class = ApplyCollateralSerializer
    output_class = DuePaymentSerializer
    success_status = HTTPStatus.CREATED
    controlled = controlled.APPLY_COLLATERAL
    narrowed_by = NO_FIELD

    def perform(self, values: dict[str, Any]) -> Payment:
        return self.act(due=self.get_object(), **values)


class _OfPayments(Endpoint):
    queryset = Payment.objects.none()
    serializer_class = DuePaymentSerializer

    def get_queryset(self) -> QuerySet[Payment]:
        return Payment.objects.visible_to(self.user)


class Payments(_OfPayments, List):
    """Payments and their reversals, the newest first."""

    permission = Permission.VIEW_COLLATERAL
    filterset_class = PaymentFilters
    ordering = ("-id",)


class PaymentLineSerializer(serializers.Serializer):
    due = serializers.IntegerField(min_value=1, max_value=2**31 - 1)
    amount_usd = Exact()
    bank_reference = serializers.CharField(max_length=100)


class PaymentBatchSerializer(serializers.Serializer):
    lines = PaymentLineSerializer(many=True)
    value_date = serializers.DateField(required=False, help_text="Today unless given.")


class RecordedPaymentsSerializer(serializers.Serializer):
    payments = DuePaymentSerializer(many=True)


class RecordPayments(Write):
    """Record many payments: all of them, or none."""

    write_permission = Permission.APPROVE_COLLATERAL
    input_class = PaymentBatchSerializer
    output_class = RecordedPaymentsSerializer
    success_status = HTTPStatus.CREATED
    controlled = controlled.RECORD_PAYMENTS

    def perform(self, values: dict[str, Any]) -> dict[str, list[Payment]]:
        given: dict[str, Any] = values | {
            "lines": [PaymentLine(**line) for line in values["lines"]]
        }
        return {"payments": self.act(**given)}


class ReversePayment(_OfPayments, Write):
    """Reverse a payment that was recorded by mistake."""

    write_permission = Permission.APPROVE_COLLATERAL
    input_class = DueReasonSerializer
    output_class = DuePaymentSerializer
    success_status = HTTPStatus.CREATED
    controlled = controlled.REVERSE_PAYMENT

    def perform(self, values: dict[str, Any]) -> Payment:
        return self.act(payment=self.get_object(), **values)
