"""Each step of a request. All answer with the request as it then stands."""

from typing import Any

from django.core.files.base import ContentFile
from django.shortcuts import get_object_or_404
from rest_framework import parsers, serializers

from core.api.endpoints import Write
from core.api.errors import TooLarge
from core.api.fields import Code, Exact
from core.api.limits import MOST_JSON_BYTES, JsonParser
from core.permissions import Needed, Permission
from settlement.busts import controlled, deciding, documents, fees
from settlement.busts.api.busts import BustEndpoint
from settlement.busts.models import Bust


class _Step(BustEndpoint, Write):
    write_permission: Needed = Permission.MANAGE_MARKET
    service: Any

    def perform(self, values: dict[str, Any]) -> Bust:
        bust = get_object_or_404(self.get_queryset(), pk=self.kwargs["pk"])
        if hasattr(self, "controlled"):
            self.act(bust=bust, **values)
        else:
            type(self).service(bust=bust, **values, user=self.user, now=self.now)
        return self.get_queryset().get(pk=bust.pk)


class BustReasonSerializer(serializers.Serializer):
    reason = serializers.CharField(max_length=500)


class BustRejectionSerializer(serializers.Serializer):
    reason = serializers.CharField(max_length=500, required=False, allow_blank=True)


class BustReferenceSerializer(BustReasonSerializer):
    instrument = Code()
    price = Exact(required=False)
    spot = Exact(required=False, help_text="In place of a price, in the contract's quote units.")
    carry_percent = Exact(required=False, help_text="With spot: simple interest for a year.")


class BustOtherLegSerializer(serializers.Serializer):
    trade_id = Code(help_text="The leg that is in the request.")
    price = Exact(allow_null=True, help_text="The other leg's new price. Null leaves it alone.")


class BustCallSerializer(serializers.Serializer):
    member = Code()
    text = serializers.CharField(max_length=500)


class BustAgreementSerializer(serializers.Serializer):
    prices = serializers.DictField(child=Exact(), help_text="By trade ID.")

    def validate_prices(self, prices: dict[str, Any]) -> dict[str, Any]:
        return {trade_id.upper(): price for trade_id, price in prices.items()}


class BustFileSerializer(serializers.Serializer):
    file = serializers.FileField(required=False, help_text="As multipart/form-data.")
    text = serializers.CharField(required=False, help_text="Or a short statement, within JSON.")

    def validate(self, values: dict[str, Any]) -> dict[str, Any]:
        if ("file" in values) == ("text" in values):
            raise serializers.ValidationError({"file": "Give either a file or a text."})
        return values


class DocumentParser(parsers.MultiPartParser):
    def parse(self, stream: Any, media_type: Any = None, parser_context: Any = None) -> Any:
        length = parser_context["request"].headers["Content-Length"]
        if int(length) > documents.MOST_BYTES + MOST_JSON_BYTES:
            raise TooLarge(documents.TOO_LARGE)
        return super().parse(stream, media_type, parser_context)


class SetReference(_Step):
    """Give or replace the reference price in one instrument. Both sides read the reason."""

    input_class, service = BustReferenceSerializer, deciding.set_reference
    controlled = controlled.SET_REFERENCE


class IncludeOtherLeg(_Step):
    """Bust a spread's other leg too, if and when this one is."""

    input_class, service = BustOtherLegSerializer, deciding.include_other_leg
    controlled = controlled.INCLUDE_OTHER_LEG


class Verify(_Step):
    """Carry out what is in the mandatory range, and ask for consent to the rest."""

    service = deciding.verify
    controlled = controlled.VERIFY


class Reject(_Step):
    """End all that is not carried out yet."""

    input_class, service = BustRejectionSerializer, deciding.reject
    controlled = controlled.REJECT


class WaiveFee(_Step):
    """A fee that was charged is paid back."""

    input_class, service = BustReasonSerializer, fees.waive_fee
    controlled = controlled.WAIVE_FEE


class AskForDocuments(_Step):
    """Of either side."""

    input_class, service = BustCallSerializer, documents.ask_for_documents


class Agree(_Step):
    """As the side that gained, name a price for some or all of your trades."""

    write_permission = Permission.REQUEST_BUSTS
    input_class, service = BustAgreementSerializer, deciding.agree


class Decline(_Step):
    """As the side that gained, refuse all your trades that are waiting."""

    write_permission = Permission.REQUEST_BUSTS
    service = deciding.decline


class SendDocument(_Step):
    """A PDF, PNG, JPEG or text file of up to 5 MiB."""

    write_permission = Permission.REQUEST_BUSTS
    parser_classes = (DocumentParser, JsonParser)
    input_class, service = BustFileSerializer, documents.send_document
    most_file_bytes = documents.MOST_BYTES

    def perform(self, values: dict[str, Any]) -> Bust:
        file = values.get("file") or ContentFile(values["text"].encode(), "statement.txt")
        return super().perform({"file": file})
