from http import HTTPStatus
from typing import Any

from django.db.models import QuerySet
from rest_framework import serializers

from banking.payouts import controlled
from banking.payouts.filters import SetOffFilters
from banking.payouts.models import SetOff
from banking.payouts.set_off import due_with_reference
from core.api.endpoints import Endpoint, List, Write
from core.api.fields import Code, Exact
from core.permissions import Permission
from margin.collateral.api.dues import DueReasonSerializer


class SetOffSerializer(serializers.Serializer):
    id = serializers.IntegerField()
    clearing_member = serializers.CharField(source="paid_out.due.clearing_member")
    pay_out = serializers.CharField(source="paid_out.due.reference")
    pay_in = serializers.CharField(source="paid_in.due.reference")
    amount_usd = Exact(source="paid_out.amount_usd")
    recorded_at = serializers.DateTimeField(source="paid_out.recorded_at")
    recorded_by = serializers.CharField(source="paid_out.recorded_by")
    undone_at = serializers.DateTimeField(source="undoing.recorded_at", allow_null=True)
    undo_reason = serializers.CharField(source="undoing.reason", allow_null=True)


class NewSetOffSerializer(serializers.Serializer):
    pay_out = Code(help_text="The reference of what the member is owed.")
    pay_in = Code(help_text="The reference of what it owes.")
    amount_usd = Exact(required=False, help_text="As much as can be, unless given.")


class _OfSetOffs(Endpoint):
    queryset = SetOff.objects.none()
    serializer_class = SetOffSerializer
    output_class: type[serializers.Serializer] = SetOffSerializer

    def get_queryset(self) -> QuerySet[SetOff]:
        return SetOff.objects.visible_to(self.user).with_dues()


class SetOffs(_OfSetOffs, List, Write):
    """Pay-outs that were set against the same member's debts, the newest first."""

    permission = Permission.VIEW_COLLATERAL
    write_permission = Permission.APPROVE_COLLATERAL
    input_class = NewSetOffSerializer
    filterset_class = SetOffFilters
    ordering = ("-id",)
    success_status = HTTPStatus.CREATED
    controlled = controlled.SET_OFF
    narrowed_by = ("amount_usd",)

    def perform(self, values: dict[str, Any]) -> SetOff:
        dues = {name: due_with_reference(values[name], name) for name in ("pay_out", "pay_in")}
        return self.act(**values | dues)


class UndoSetOff(_OfSetOffs, Write):
    """Undo a set-off, so that both are owed again."""

    write_permission = Permission.APPROVE_COLLATERAL
    input_class = DueReasonSerializer
    controlled = controlled.UNDO_SET_OFF

    def perform(self, values: dict[str, Any]) -> SetOff:
        self.act(set_off=self.get_object(), **values)
        return self.get_object()
