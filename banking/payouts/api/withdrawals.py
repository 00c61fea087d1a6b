from typing import Any

from django.db.models import QuerySet
from rest_framework import serializers

from accounts.models import Category, CollateralDeposit
from banking.payouts import controlled
from banking.payouts.filters import WithdrawalFilters
from banking.payouts.references import cash_withdrawals
from banking.payouts.withdrawals import Withdrawn, described
from core.api.endpoints import Endpoint, List, Write
from core.api.fields import Exact
from core.permissions import Permission
from margin.collateral.api.dues import DueReasonSerializer


class CashWithdrawalSerializer(serializers.Serializer):
    id = serializers.IntegerField(source="pk", help_text="That of the movement of collateral.")
    reference = serializers.CharField()
    day = serializers.DateField(source="movement.day")
    clearing_member = serializers.CharField(source="movement.clearing_member")
    category = serializers.ChoiceField(Category.choices, source="movement.category")
    amount_usd = Exact()
    status = serializers.CharField(help_text="`waiting`, `released` or `paid`.")
    file = serializers.IntegerField(source="file.pk", allow_null=True)
    note = serializers.CharField(allow_blank=True)


class _OfWithdrawals(Endpoint):
    queryset = CollateralDeposit.objects.none()
    serializer_class = CashWithdrawalSerializer

    def get_queryset(self) -> QuerySet[CollateralDeposit]:
        return cash_withdrawals().select_related("clearing_member")


class CashWithdrawals(_OfWithdrawals, List):
    """Approved withdrawals of USD, the newest first, and whether each is paid."""

    permission = Permission.VIEW_HOUSE
    filterset_class = WithdrawalFilters
    ordering = ("-id",)

    def paginate_queryset(self, queryset: Any) -> list[Withdrawn]:
        return described(super().paginate_queryset(queryset) or ())


class _Mark(_OfWithdrawals, Write):
    write_permission = Permission.APPROVE_COLLATERAL
    output_class = CashWithdrawalSerializer

    def perform(self, values: dict[str, Any]) -> Withdrawn:
        self.act(withdrawal=self.get_object(), **values)
        return described([self.get_object()])[0]


class PaidByHandSerializer(serializers.Serializer):
    bank_reference = serializers.CharField(max_length=100)


class MarkPaid(_Mark):
    """Record that a withdrawal was paid by hand, so that it goes in no file."""

    input_class = PaidByHandSerializer
    controlled = controlled.MARK_PAID


class MarkUnpaid(_Mark):
    """Undo the record that a withdrawal was paid."""

    input_class = DueReasonSerializer
    controlled = controlled.MARK_UNPAID
