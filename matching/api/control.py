from decimal import Decimal
from typing import Any

from django.db.models import QuerySet
from rest_framework import serializers

from contracts.days import current_day
from core.api.endpoints import List, Write
from core.api.fields import Code, Exact
from core.permissions import Permission
from matching.controls import LONGEST_REASON
from matching.desk import control
from matching.models import BandWidening, Halt, SpreadConvention


class _Reasoned(serializers.Serializer):
    reason = serializers.CharField(max_length=LONGEST_REASON, help_text="It is broadcast.")


class HaltOrResumeSerializer(_Reasoned):
    subject = Code(
        allow_blank=True, help_text="An instrument, a product or, if blank, the whole market."
    )


class HaltSerializer(_Reasoned):
    subject = serializers.SerializerMethodField()
    entered_at = serializers.DateTimeField()

    def get_subject(self, halt: Halt) -> str:
        return control.subject_of(halt)


class BandWideningSerializer(_Reasoned):
    instrument = Code()
    extra_static = Exact(default=Decimal(0), help_text="On each side, in quote units.")
    extra_dynamic = Exact(default=Decimal(0))


class SpreadConventionSerializer(serializers.Serializer):
    product = Code()
    buys_far = serializers.BooleanField(help_text="Whether a spread's buyer buys the far month.")
    flat_band = Exact(
        default=Decimal(0),
        help_text="Around zero, if so. Zero leaves it to the product's terms.",
    )


class AnnouncementSerializer(serializers.Serializer):
    text = serializers.CharField(source="*")


class _Control(Write):
    write_permission = Permission.MANAGE_MARKET
    output_class = AnnouncementSerializer


class Halts(List, _Control):
    """The halts in force. Orders in a halted instrument can only be cancelled."""

    permission = Permission.VIEW_MARKET
    queryset = control.halts_in_force()
    serializer_class, input_class = HaltSerializer, HaltOrResumeSerializer
    ordering = ("-id",)

    def perform(self, values: dict[str, Any]) -> str:
        return control.halt(actor=self.user, **values, now=self.now)


class Resume(_Control):
    """Lift the halt on this very subject. One on its product or on the market stays."""

    input_class = HaltOrResumeSerializer

    def perform(self, values: dict[str, Any]) -> str:
        return control.resume(actor=self.user, **values, now=self.now)


class Widenings(List, _Control):
    """The bands that are wider for the open day. A new widening replaces the one before."""

    permission = Permission.VIEW_MARKET
    queryset = BandWidening.objects.none()
    serializer_class = input_class = BandWideningSerializer
    ordering = ("-id",)

    def get_queryset(self) -> QuerySet[BandWidening]:
        return control.widenings_on(current_day())

    def paginate_queryset(self, queryset: Any) -> list[dict[str, Any]]:
        return list(map(control.in_quote_units, super().paginate_queryset(queryset) or []))

    def perform(self, values: dict[str, Any]) -> str:
        return control.widen_band(actor=self.user, **values, now=self.now)


class SpreadConventions(List, _Control):
    """Unless one is set, a spread's buyer buys the near month. A change cancels spread orders."""

    permission = Permission.VIEW_MARKET
    queryset = SpreadConvention.objects.current().select_related("product")
    serializer_class = input_class = SpreadConventionSerializer
    ordering = ("product__symbol",)

    def paginate_queryset(self, queryset: Any) -> list[dict[str, Any]]:
        return list(map(control.convention_of, super().paginate_queryset(queryset) or []))

    def perform(self, values: dict[str, Any]) -> str:
        return control.set_spread_convention(actor=self.user, **values, now=self.now)
