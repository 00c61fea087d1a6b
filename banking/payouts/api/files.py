from http import HTTPStatus
from typing import Any

from django.db.models import QuerySet
from django.http import FileResponse
from rest_framework import serializers

from accounts.models import Category
from banking.payouts import controlled
from banking.payouts.files import Shown, check_day, content_of
from banking.payouts.filters import FileFilters
from banking.payouts.models import PaymentFile
from banking.payouts.progress import progress_of
from banking.payouts.reading import compact, house_account
from banking.payouts.waiting import days_not_carried, waiting_for
from core.api.endpoints import Detail, Endpoint, File, List, Write
from core.api.fields import Code, Day, Exact
from core.permissions import Permission
from core.web.downloads import download

_KIND = "A due's kind, or `withdrawal`."


class WaitingPaymentSerializer(serializers.Serializer):
    reference = serializers.CharField()
    kind = serializers.CharField(help_text=_KIND)
    day = serializers.DateField()
    clearing_member = serializers.CharField(source="member")
    category = serializers.ChoiceField(Category.choices)
    amount_usd = Exact()
    pay_on = serializers.DateField()
    iban = serializers.CharField(source="account.iban", allow_null=True)
    name = serializers.CharField(source="account.name", allow_null=True)
    status = serializers.CharField(help_text="`ready` or `held`.")
    obstacles = serializers.ListField(child=serializers.CharField())


class NextFileSerializer(serializers.Serializer):
    from_iban = serializers.CharField(allow_null=True)
    payments = WaitingPaymentSerializer(many=True)
    days_not_carried = serializers.ListField(
        child=serializers.DateField(), help_text="Only their own files take their pay-outs."
    )


class NextFile(Detail):
    """The payments that a file of this day would have, and those that are held."""

    permission = Permission.VIEW_HOUSE
    serializer_class = NextFileSerializer

    def get_object(self) -> dict[str, Any]:
        check_day(day := self.kwargs["day"])
        house = house_account()
        return {
            "from_iban": house and house.iban,
            "payments": waiting_for(day, self.now),
            "days_not_carried": days_not_carried(day),
        }


class FiledPaymentSerializer(serializers.Serializer):
    reference = serializers.CharField(source="item.reference")
    kind = serializers.CharField(help_text=_KIND)
    clearing_member = serializers.CharField(source="item.account.clearing_member")
    category = serializers.ChoiceField(Category.choices, source="item.account.category")
    amount_usd = Exact(source="item.amount_usd")
    paid_usd = Exact()
    pay_on = serializers.DateField(source="item.pay_on")
    iban = serializers.CharField(source="item.account.iban")
    name = serializers.CharField(source="item.account.name")
    status = serializers.CharField(help_text="`released`, `paid` or `taken_back`.")
    reason = serializers.CharField(allow_blank=True)


class PaymentFileSerializer(serializers.Serializer):
    id = serializers.IntegerField()
    message_id = serializers.CharField()
    day = serializers.DateField()
    count = serializers.IntegerField()
    total_usd = Exact()
    taken_back = serializers.IntegerField()
    released_at = serializers.DateTimeField()
    released_by = serializers.CharField()


class WholePaymentFileSerializer(PaymentFileSerializer):
    payments = FiledPaymentSerializer(many=True)


class _OfFiles(Endpoint):
    queryset = PaymentFile.objects.none()
    output_class: type[serializers.Serializer] = WholePaymentFileSerializer

    def get_queryset(self) -> QuerySet[PaymentFile]:
        return PaymentFile.objects.visible_to(self.user).with_totals()

    def whole(self, file: PaymentFile) -> Any:
        fresh: Any = self.get_queryset().get(pk=file.pk)
        fresh.payments = progress_of(fresh.items.all())
        return fresh


class ShownPaymentSerializer(serializers.Serializer):
    reference = Code()
    amount_usd = Exact()
    iban = serializers.CharField(max_length=60)


class ReleaseSerializer(serializers.Serializer):
    day = Day()
    payments = ShownPaymentSerializer(
        many=True, required=False, help_text="All that are ready, unless given."
    )
    from_iban = serializers.CharField(max_length=60, required=False)


class Files(_OfFiles, List, Write):
    """Payment files, the newest first. A release is refused if a payment is not as given."""

    permission = Permission.VIEW_HOUSE
    write_permission = Permission.APPROVE_COLLATERAL
    serializer_class = PaymentFileSerializer
    input_class = ReleaseSerializer
    filterset_class = FileFilters
    ordering = ("-id",)
    success_status = HTTPStatus.CREATED
    controlled = controlled.RELEASE_FILE
    narrowed_by = ("payments",)

    def perform(self, values: dict[str, Any]) -> Any:
        if "payments" in values:
            given = (each | {"iban": compact(each["iban"])} for each in values["payments"])
            values = values | {"payments": [Shown(**each) for each in given]}
        return self.whole(self.act(**values))


class OneFile(_OfFiles, Detail):
    """A payment file, with what became of each payment."""

    permission = Permission.VIEW_HOUSE
    serializer_class = WholePaymentFileSerializer

    def get_object(self) -> Any:
        return self.whole(super().get_object())


class FileContent(_OfFiles, File):
    """The pain.001, the same each time. It is refused once a payment of it is taken back."""

    permission = Permission.APPROVE_COLLATERAL
    extensions = ("xml",)

    def file(self, extension: str) -> FileResponse:
        file = self.get_object()
        content = content_of(file)
        return download(file.message_id, extension, lambda stream: stream.writelines([content]))


class _SomePayments(serializers.Serializer):
    references = serializers.ListField(
        child=Code(), required=False, help_text="All that are still released, unless given."
    )


class TakeBackSerializer(_SomePayments):
    reason = serializers.CharField(max_length=500)


class FilePaidSerializer(_SomePayments):
    bank_reference = serializers.CharField(max_length=100)


class _Outcome(_OfFiles, Write):
    write_permission = Permission.APPROVE_COLLATERAL

    def perform(self, values: dict[str, Any]) -> Any:
        self.act(file=(file := self.get_object()), **values)
        return self.whole(file)


class TakeBack(_Outcome):
    """Take back payments that the bank rejected or never had, so that they go again."""

    input_class = TakeBackSerializer
    controlled = controlled.TAKE_BACK
    narrowed_by = ("references",)


class RecordPaid(_Outcome):
    """Record that the bank made these payments, where no statement is loaded."""

    input_class = FilePaidSerializer
    controlled = controlled.RECORD_PAID
    narrowed_by = ("references",)
