from typing import Any

from django.db.models import QuerySet
from drf_spectacular.utils import extend_schema_field
from rest_framework import serializers

from contracts import controlled, reference
from contracts.api.base import ReferenceEndpoint
from contracts.filters import InstrumentFilters
from contracts.instruments import delist_instrument, list_instrument
from contracts.models import Instrument
from core.api.endpoints import Detail, List, Write
from core.api.fields import Code, Day, Exact
from core.loading import Outcome
from core.permissions import Needed


class ListedInstrumentSerializer(serializers.Serializer):
    name = serializers.CharField()
    product = serializers.CharField()
    listed_on = serializers.DateField(
        allow_null=True, help_text="Null if listed by name, and 9999-12-31 if delisted."
    )
    last_trading_day = serializers.DateField()
    last_traded_on = serializers.DateField(allow_null=True)
    near = serializers.CharField(allow_null=True, help_text="A spread's near leg.")
    far = serializers.CharField(allow_null=True)
    base_price = serializers.SerializerMethodField()
    is_delisted = serializers.BooleanField()
    underlying = serializers.CharField(allow_null=True, help_text="An option's future.")
    strike = Exact(allow_null=True)
    right = serializers.CharField(allow_blank=True, help_text="`C` for a call, `P` for a put.")

    @extend_schema_field(Exact(allow_null=True))
    def get_base_price(self, instrument: Instrument) -> str | None:
        price = reference.base_price_of(instrument)
        return None if price is None else f"{price:f}"


class ListingSerializer(serializers.Serializer):
    instrument = Code(
        max_length=30,
        help_text="`DG-20130326`, `DG-20130326-20130529` or `DINRO-20161228-147.06-C`.",
    )


class BasePriceSerializer(serializers.Serializer):
    price = Exact()


class LastDaySerializer(serializers.Serializer):
    last_trading_day = Day()


class DelistingSerializer(serializers.Serializer):
    reason = serializers.CharField(max_length=500)


class InstrumentEndpoint(ReferenceEndpoint):
    permission: Needed = None
    queryset: QuerySet = reference.instruments()
    serializer_class: type[serializers.Serializer] = ListedInstrumentSerializer
    lookup_field = "name"


class Instruments(InstrumentEndpoint, List, Write):
    """Outrights, spreads and options that have not expired. A POST lists one by name."""

    filterset_class = InstrumentFilters
    ordering = ("name",)
    input_class = ListingSerializer

    def perform(self, values: dict[str, Any]) -> Outcome:
        return list_instrument(name=values["instrument"], stamp=self.stamp())


class OneInstrument(InstrumentEndpoint, Detail):
    """One outright, spread or series of options."""


class SetBasePrice(InstrumentEndpoint, Write):
    """Set the price that stands in until the outright has a settlement price."""

    input_class = BasePriceSerializer
    controlled = controlled.SET_BASE_PRICE

    def perform(self, values: dict[str, Any]) -> Outcome:
        return self.act(instrument=self.get_object().name, **values)


class MoveLastDay(InstrumentEndpoint, Write):
    """Give an outright another last trading day. Its name stays."""

    input_class = LastDaySerializer
    controlled = controlled.MOVE_LAST_DAY

    def perform(self, values: dict[str, Any]) -> Outcome:
        return self.act(instrument=self.get_object().name, **values)


class Delist(InstrumentEndpoint, Write):
    """Delist one that has never traded, with its spreads. Listing it by name undoes this."""

    input_class = DelistingSerializer

    def perform(self, values: dict[str, Any]) -> Outcome:
        return delist_instrument(name=self.get_object().name, **values, stamp=self.stamp())
