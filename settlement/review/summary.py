"""What a settled day posted, read from what its run stored."""

from dataclasses import dataclass
from datetime import date, time, timedelta
from decimal import Decimal

from django.db.models import Count, Q, Sum

from approvals.models import Request, Status, Step
from contracts.models import (
    BusinessDay,
    ClosingQuote,
    Confirmation,
    EnteredPrice,
    FigureKind,
    Method,
    RbiRate,
    SettlementPrice,
    SpotRate,
    Volatility,
)
from contracts.withdrawals import described
from core.clock import dubai_moment
from core.money import from_cents, trimmed
from margin.collateral.models import Due, DueKind
from settlement.corrections.models import Adjustment
from settlement.models import Obligation
from settlement.review.pending import Note, notes_of


@dataclass(frozen=True)
class Confirmed:
    figure: str
    by: str
    approved_by: str
    reason: str

    def __str__(self) -> str:
        approval = f" and approved by {self.approved_by}" if self.approved_by else ""
        return f"{self.figure}, confirmed by {self.by}{approval}: {self.reason}"


@dataclass(frozen=True)
class Summary:
    """Fees and adjustments are included in the pay-ins and pay-outs."""

    day: date
    value_date: date
    prices: int
    entered_prices: int
    final_prices: int
    pay_ins: int
    pay_in_usd: Decimal
    pay_outs: int
    pay_out_usd: Decimal
    fees_usd: Decimal
    adjustments: int
    adjustments_usd: Decimal
    calls: int
    calls_usd: Decimal
    lapsed: list[Note]
    confirmed: list[Confirmed]


def summary_of(day: date) -> Summary:
    settled = BusinessDay.objects.get(date=day, settled_at__isnull=False)
    assert settled.value_date
    prices = SettlementPrice.objects.filter(day=day, price_ticks__isnull=False).aggregate(
        prices=Count("id"),
        entered_prices=Count("id", filter=Q(method=Method.MANUAL)),
        final_prices=Count("id", filter=Q(is_final=True)),
    )
    zero, pays, is_paid = from_cents(0), Q(net_usd__lt=0), Q(net_usd__gt=0)
    cash = Obligation.objects.filter(day=day).aggregate(
        pay_ins=Count("id", filter=pays),
        pay_in=Sum("net_usd", filter=pays, default=zero),
        pay_outs=Count("id", filter=is_paid),
        pay_out=Sum("net_usd", filter=is_paid, default=zero),
        fees=Sum("fees_usd", default=zero),
        adjusted=Sum("adjustments_usd", default=zero),
    )
    calls = Due.objects.filter(day=day, kind=DueKind.NIGHT_CALL).aggregate(
        calls=Count("id"), calls_usd=Sum("amount_usd", default=zero)
    )
    return Summary(
        day=day,
        value_date=settled.value_date,
        **prices,
        pay_ins=cash["pay_ins"],
        pay_in_usd=abs(cash["pay_in"]),
        pay_outs=cash["pay_outs"],
        pay_out_usd=cash["pay_out"],
        fees_usd=cash["fees"],
        adjustments=Adjustment.objects.filter(posted_on=day).count(),
        adjustments_usd=cash["adjusted"],
        **calls,
        lapsed=notes_of(_lapsed(day)),
        confirmed=_confirmed(day),
    )


def _lapsed(day: date) -> list[Request]:
    ended = Request.objects.filter(trail__status=Status.LAPSED, trail__note__endswith=f" {day}.")
    return list(ended.filter(status=Status.LAPSED, day__lte=day).order_by("id"))


def _confirmed(day: date) -> list[Confirmed]:
    """The day's rates and quotes, and those of its prices that it then settled at."""
    midnight = dubai_moment(day, time.min)
    before = BusinessDay.objects.filter(date__lt=day).last()
    spots = SpotRate.objects.filter(as_of__gte=midnight, as_of__lt=midnight + timedelta(days=1))
    rbi = RbiRate.objects.filter(day__gt=before.date if before else date.min, day__lte=day)
    quotes = ClosingQuote.objects.filter(day=day)
    rows = {FigureKind.SPOT: spots, FigureKind.RBI: rbi, FigureKind.QUOTE: quotes}
    rows[FigureKind.VOLATILITY] = Volatility.objects.filter(day=day)
    of_the_day = Q(kind=FigureKind.PRICE, day=day)
    for kind, figures in rows.items():
        of_the_day |= Q(kind=kind, figure_id__in=figures.standing().values("pk"))
    confirmed = []
    for each in Confirmation.objects.filter(of_the_day).order_by("id"):
        if figure := _in_words(each, day):
            confirmed.append(Confirmed(figure, each.entered_by, _approver(each), each.reason))
    return confirmed


def _in_words(confirmation: Confirmation, day: date) -> str:
    if confirmation.kind == FigureKind.PRICE:
        same = {"day": day, "instrument": confirmation.instrument_id}
        ticks = confirmation.price_ticks
        entered = EnteredPrice.objects.standing().filter(**same).order_by("id").last()
        if entered and entered.pk == confirmation.figure_id:
            ticks = entered.price_ticks
        if ticks is None:
            return ""
        price = SettlementPrice.objects.filter(**same, price_ticks=ticks).first()
        return f"{price.name} at {price.price:,f}" if price else ""
    assert confirmation.figure_id
    if confirmation.kind == FigureKind.SPOT:
        spot = SpotRate.objects.get(pk=confirmation.figure_id)
        return f"{spot.currency} spot at {trimmed(spot.usd_rate):f}"
    if confirmation.kind == FigureKind.VOLATILITY:
        return f"The volatility of {described(Volatility.objects.get(pk=confirmation.figure_id))}"
    if confirmation.kind == FigureKind.RBI:
        rate = RbiRate.objects.get(pk=confirmation.figure_id)
        return f"RBI {rate.currency} of {rate.day} at {trimmed(rate.inr_rate):f}"
    return f"The closing quote of {ClosingQuote.objects.get(pk=confirmation.figure_id).instrument}"


def _approver(confirmation: Confirmation) -> str:
    """What a second person approves is done in the asker's name, at the moment of approval."""
    approval = Step.objects.filter(
        status=Status.APPROVED,
        at=confirmation.entered_at,
        request__asked_by__code=confirmation.entered_by,
    )
    return approval.values_list("user__code", flat=True).first() or ""
