"""Taking back a price, quote or rate, so that whatever stood before it counts again."""

from datetime import date
from typing import Any

from django.db.models import QuerySet

from contracts import rates
from contracts.calendars import Calendars
from contracts.days import settled_through
from contracts.models import (
    BasePrice,
    BusinessDay,
    ClosingQuote,
    EnteredPrice,
    Figure,
    FigureKind,
    Instrument,
    RbiRate,
    SettlementPrice,
    SpotRate,
    Volatility,
    Withdrawal,
)
from contracts.terms import terms_on
from contracts.witnesses.records import rows_set_aside
from contracts.witnesses.rows import review_rows
from core import audit_log
from core.audit_log import Stamp
from core.clock import DUBAI
from core.locks import changing_book
from core.money import trimmed
from core.refusals import Refusal

FIGURES: dict[str, type[Figure]] = {
    model.KIND: model
    for model in (EnteredPrice, ClosingQuote, BasePrice, SpotRate, RbiRate, Volatility)
}
# Of more rows than this, the log has one entry. Each still has its `Withdrawal`.
MOST_LOGGED = 20
LONGEST_REASON = 500


def withdraw(
    rows: QuerySet[Any], *, reason: str, stamp: Stamp, even_settled: bool = False
) -> list[Any]:
    """Withdraw rows of one table, and return them. Those withdrawn already are passed over.

    Whoever sets `even_settled` must post the difference that it makes to a settled day.
    """
    model, reason = rows.model, checked_reason(reason)
    with changing_book():
        standing = model.objects.standing().filter(pk__in=rows.values("pk")).order_by("pk")
        is_rate = model in (SpotRate, RbiRate)
        figures = list(standing if is_rate else standing.select_related("instrument__product"))
        if not even_settled:
            _check_no_settled_day_used(figures, model.KIND)
        stamped = {"reason": reason, "entered_at": stamp.at, "entered_by": stamp.actor}
        Withdrawal.objects.bulk_create(
            (Withdrawal(kind=model.KIND, figure_id=each.pk, **stamped) for each in figures),
            batch_size=5000,
        )
        review_rows(figures)
        subjects = [f"{len(figures):,} rows"] if figures[MOST_LOGGED:] else map(described, figures)
        for subject in subjects:
            action = f"{model._meta.verbose_name} withdrawn"
            audit_log.record(stamp, action, subject, after={"reason": reason})
    return figures


def checked_reason(reason: str) -> str:
    if not 0 < len(reason.strip()) <= LONGEST_REASON:
        message = f"Give a reason, of at most {LONGEST_REASON} characters."
        raise Refusal("reason_needed", message, field="reason")
    return reason.strip()


def described(figure: Any) -> str:
    """A stored figure in a few words, such as `DG-20160727 at 1,355.00 for 2016-07-11`."""
    if isinstance(figure, SpotRate):
        when = f"{figure.as_of.astimezone(DUBAI):%Y-%m-%d %H:%M:%S}"
        return f"{figure.currency} at {trimmed(figure.rate):,f} as of {when}"
    if isinstance(figure, RbiRate):
        return f"{figure.currency} at {trimmed(figure.rate):,f} for {figure.day}"
    if isinstance(figure, Volatility):
        return f"{figure.instrument} at {trimmed(figure.volatility):f}% for {figure.day}"
    sides = (figure.bid, figure.ask) if isinstance(figure, ClosingQuote) else (figure.price,)
    prices = " / ".join("none" if each is None else f"{each:,f}" for each in sides)
    when = "" if isinstance(figure, BasePrice) else f" for {figure.day}"
    return f"{figure.instrument} at {prices}{when}"


def awaits_final_price(day: date, instrument: Instrument) -> bool:
    """Whether it ended on that settled day with no price, and nothing has settled on one since."""
    finals = SettlementPrice.objects.filter(is_final=True)
    if not finals.filter(day=day, instrument=instrument, price_ticks__isnull=True).exists():
        return False
    later = finals.filter(
        day__gt=day, instrument__expiry_month=instrument.expiry_month, price_ticks__isnull=False
    ).select_related("instrument__product")
    rules = (terms_on(each.instrument.product, each.day).final_price_rule for each in later)
    return all(rule.source_symbol != instrument.product.symbol for rule in rules)


def _check_no_settled_day_used(figures: list[Any], kind: FigureKind) -> None:
    last_settled = settled_through()
    if kind is FigureKind.BASE_PRICE or last_settled is None:
        return
    settled = BusinessDay.objects.filter(settled_at__isnull=False)
    days, aside = set(settled.values_list("date", flat=True)), rows_set_aside(kind)
    candidates = [each for each in figures if each.day <= last_settled and each.pk not in aside]
    for figure in candidates:
        is_late_final = kind is FigureKind.PRICE and awaits_final_price(
            figure.day, figure.instrument
        )
        if figure.day in days and not is_late_final:
            raise _settled(figure.day, figure)
    if kind is FigureKind.RBI:
        _check_none_stood_in(candidates, days)


def _check_none_stood_in(figures: list[RbiRate], settled: set[date]) -> None:
    """A rate of a day that is not settled may have stood in on one that is."""
    calendars, ids = Calendars.current(), {each.pk for each in figures}
    for currency in {each.currency for each in figures}:
        own = set(RbiRate.objects.in_force().filter(currency=currency).values_list("day"))
        for day in sorted(settled - {day for (day,) in own}):
            rate = rates.rbi_rate(currency, day=day, calendars=calendars)
            if isinstance(rate, RbiRate) and rate.pk in ids:
                raise _settled(day, rate)


def _settled(day: date, figure: Figure) -> Refusal:
    way = "cannot be" if isinstance(figure, Volatility) else "can be corrected but not"
    message = f"{day} is a settled day, so {described(figure)} {way} withdrawn."
    return Refusal("day_settled", message)
