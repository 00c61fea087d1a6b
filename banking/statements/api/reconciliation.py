from drf_spectacular.utils import extend_schema
from rest_framework import serializers

from banking.statements.reconciliation import KINDS, Reconciliation, latest_day, reconcile
from core.api.endpoints import Detail
from core.api.fields import Exact
from core.clock import dubai_date
from core.permissions import Permission


class ReconciliationDaySerializer(serializers.Serializer):
    day = serializers.DateField(required=False, help_text="The latest unless given.")


class BankDifferenceSerializer(serializers.Serializer):
    kind = serializers.CharField(help_text=", ".join(KINDS))
    day = serializers.DateField()
    amount_usd = Exact(help_text="What the ledger has more than the bank.")
    description = serializers.CharField()
    reference = serializers.CharField()
    record = serializers.IntegerField(allow_null=True, help_text="To tie a line to.")
    line = serializers.IntegerField(allow_null=True)


class ReconciliationSerializer(serializers.Serializer):
    day = serializers.DateField()
    statement = serializers.IntegerField(source="statement.pk", allow_null=True)
    bank_usd = Exact(help_text="The last closing balance, and the lines advised since.")
    ledger_usd = Exact(help_text="The cash held: the balance of `bank`, negated.")
    difference_usd = Exact()
    differences = BankDifferenceSerializer(many=True)
    unexplained_usd = Exact()
    suspense_usd = Exact()
    waiting_lines = serializers.IntegerField()
    is_clean = serializers.BooleanField()


@extend_schema(parameters=[ReconciliationDaySerializer])
class OneReconciliation(Detail):
    """The bank's balance at a day's end, the ledger's, and each line of the difference."""

    permission = Permission.VIEW_HOUSE
    serializer_class = ReconciliationSerializer

    def get_object(self) -> Reconciliation:
        given = ReconciliationDaySerializer(data=self.request.query_params)
        given.is_valid(raise_exception=True)
        return reconcile(given.validated_data.get("day") or latest_day(dubai_date(self.now)))
