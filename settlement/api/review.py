from typing import Any

from django.http import Http404
from rest_framework import serializers

from contracts.days import current_day, settled_day
from contracts.models import Method
from core import clock
from core.api.endpoints import Detail, Write
from core.api.fields import Day, Exact
from core.permissions import Permission
from settlement.review.cash import METHOD
from settlement.review.keeping import is_stale, kept_review, review_day
from settlement.review.prices import VERDICTS
from settlement.review.rehearsal import Review
from settlement.review.summary import Summary, summary_of


class NoteSerializer(serializers.Serializer):
    text = serializers.CharField()
    path = serializers.CharField(allow_blank=True, help_text="The page that it is about.")


class ConfirmedFigureSerializer(serializers.Serializer):
    figure = serializers.CharField()
    by = serializers.CharField()
    approved_by = serializers.CharField(allow_blank=True)
    reason = serializers.CharField()


class RunSummarySerializer(serializers.Serializer):
    day = serializers.DateField()
    value_date = serializers.DateField()
    prices = serializers.IntegerField()
    entered_prices = serializers.IntegerField()
    final_prices = serializers.IntegerField()
    pay_ins = serializers.IntegerField()
    pay_in_usd = Exact()
    pay_outs = serializers.IntegerField()
    pay_out_usd = Exact()
    fees_usd = Exact(help_text="Included in the pay-ins and pay-outs, as adjustments are.")
    adjustments = serializers.IntegerField()
    adjustments_usd = Exact()
    calls = serializers.IntegerField()
    calls_usd = Exact()
    lapsed = NoteSerializer(many=True)
    confirmed = ConfirmedFigureSerializer(many=True)


class _JudgedSerializer(serializers.Serializer):
    value = Exact(allow_null=True)
    previous = Exact(allow_null=True)
    change_percent = Exact(allow_null=True)
    verdict = serializers.CharField(help_text=f"One of: {', '.join(VERDICTS)}.")
    cause = serializers.CharField(allow_blank=True)
    is_confirmed = serializers.BooleanField()
    holds_run = serializers.BooleanField()


class TradedSerializer(serializers.Serializer):
    count = serializers.IntegerField()
    lots = serializers.IntegerField()
    low = Exact()
    high = Exact()
    last = Exact()


class ReviewPriceSerializer(_JudgedSerializer):
    instrument = serializers.CharField()
    method = serializers.CharField(help_text=f"One of: {', '.join(Method.values)}.")
    basis = serializers.CharField()
    is_needed = serializers.BooleanField(help_text="Whether any cash depends on it.")
    trades = TradedSerializer(allow_null=True, help_text="The day's price-forming ones.")


class ReviewRateSerializer(_JudgedSerializer):
    kind = serializers.CharField(help_text="One of: spot, rbi, volatility.")
    currency = serializers.CharField(help_text="For a volatility, its instrument.")
    day = serializers.DateField(allow_null=True)


class ReviewCashSerializer(serializers.Serializer):
    clearing_member = serializers.CharField()
    category = serializers.CharField()
    variation_usd = Exact()
    premium_usd = Exact()
    fees_usd = Exact()
    adjustments_usd = Exact()
    net_usd = Exact(help_text="Negative for a pay-in.")
    usual_net_usd = Exact(allow_null=True, help_text=METHOD)
    is_net_far_out = serializers.BooleanField()
    margin_usd = Exact()
    call_usd = Exact()
    usual_call_usd = Exact(allow_null=True)
    is_call_far_out = serializers.BooleanField()


class ReviewAdjustmentSerializer(serializers.Serializer):
    reference = serializers.CharField()
    kind = serializers.CharField()
    count = serializers.IntegerField()
    paid_usd = Exact()
    collected_usd = Exact()


class ReviewSerializer(serializers.Serializer):
    day = serializers.DateField()
    made_at = serializers.DateTimeField()
    made_by = serializers.CharField()
    is_stale = serializers.SerializerMethodField(help_text="Its inputs have changed since.")
    would_post = serializers.BooleanField()
    headline = serializers.CharField()
    holds = NoteSerializer(many=True, help_text="All that the run would wait for.")
    held_figures = serializers.ListField(
        child=serializers.CharField(), help_text="Their keys, for `run/confirm/`."
    )
    not_before = serializers.CharField(allow_blank=True, help_text="Why it cannot start just yet.")
    failure = serializers.CharField(allow_blank=True)
    prices = ReviewPriceSerializer(many=True, help_text="Outliers first.")
    rates = ReviewRateSerializer(many=True)
    cash = ReviewCashSerializer(
        many=True, help_text="With held figures as they stand. Empty while any is missing."
    )
    adjustments = ReviewAdjustmentSerializer(many=True)
    lapsing = NoteSerializer(many=True)
    impossible_trades = NoteSerializer(many=True)
    busts = NoteSerializer(many=True)
    summary = RunSummarySerializer(allow_null=True)

    def get_is_stale(self, review: Review) -> bool:
        return is_stale(review, clock.now())


class ReviewDaySerializer(serializers.Serializer):
    day = Day(help_text="The open day, which must have closed.")


class RunReview(Detail, Write):
    """What the open day's run would post. POST makes the run and rolls it back.

    GET gives the latest review, or 404 if there is none.
    """

    permission = Permission.VIEW_HOUSE
    write_permission = Permission.ENTER_PRICES
    serializer_class = output_class = ReviewSerializer
    input_class = ReviewDaySerializer

    def get_object(self) -> Review:
        if (day := current_day()) is None or (review := kept_review(day)) is None:
            raise Http404
        return review

    def perform(self, values: dict[str, Any]) -> Review:
        return review_day(day=values["day"], actor=self.user.code, clock=clock.now)


class RunSummary(Detail):
    """What a settled day posted."""

    permission = Permission.VIEW_HOUSE
    serializer_class = RunSummarySerializer

    def get_object(self) -> Summary:
        return summary_of(settled_day(self.kwargs["day"]).date)
