"""What the runs made of positions in the money, and the declines, as lists show them."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from functools import cache, cached_property

from django.db.models import Exists, OuterRef, Q, QuerySet, Sum, TextChoices
from django.urls import reverse
from django_filters import FilterSet

from contracts.models import Instrument, SettlementPrice
from core.day_filters import Since, Until
from core.web.filters import Choice, Search
from members.models import User
from members.web.days import days_visible_to
from settlement.exercise.models import Decline, Exercise

IN_ORDER = ("account__member__code", "account__code", "instrument__name")


class Fate(TextChoices):
    EXERCISED = "exercised"
    DECLINED = "declined"
    ASSIGNED = "assigned"
    NOT_ASSIGNED = "not assigned", "Not assigned"


_OF_FATE = {
    Fate.EXERCISED: Q(lots__gt=0),
    Fate.DECLINED: Q(declined__gt=0),
    Fate.ASSIGNED: Q(lots__lt=0),
    Fate.NOT_ASSIGNED: Q(held__lt=0, lots=0),
}


class HolderFilters(FilterSet):
    member = Search("TM", "account__member__code", lookup="exact")
    account = Search("Account", "account__code", "account__name")
    instrument = Search("Series", "instrument__name")


class DatedFilters(HolderFilters):
    since = Since("day")
    until = Until("day")


class ExerciseFilters(DatedFilters):
    outcome = Choice("Outcome", "lots", Fate.choices, method="of_fate")

    def of_fate(self, rows: QuerySet, name: str, fate: str) -> QuerySet:
        return rows.filter(_OF_FATE[Fate(fate)])


@dataclass(frozen=True)
class Result:
    """`final_ticks` is the future's final price, as the run posted it."""

    row: Exercise
    final_ticks: int

    @property
    def fate(self) -> Fate:
        if self.row.held > 0:
            return Fate.EXERCISED if self.row.lots else Fate.DECLINED
        return Fate.ASSIGNED if self.row.lots else Fate.NOT_ASSIGNED

    @property
    def lots(self) -> int:
        return abs(self.row.lots)

    @property
    def final_price(self) -> Decimal:
        return self.row.instrument.product.price(self.final_ticks)

    @property
    def lot_payoff(self) -> Decimal:
        series = self.row.instrument
        return series.product.amount(series.intrinsic_ticks(self.final_ticks))

    @property
    def payoff(self) -> Decimal:
        """In the trading currency. It is paid as the future's variation margin."""
        return self.row.lots * self.lot_payoff

    @property
    def url(self) -> str:
        return reverse("exercise", args=[self.row.pk])

    @cached_property
    def in_all(self) -> dict[str, int]:
        """The series' `short` lots, and how many of them were `assigned`."""
        short = Exercise.objects.filter(
            day=self.row.day, instrument=self.row.instrument_id, held__lt=0
        )
        sums = short.aggregate(short=Sum("held"), assigned=Sum("lots"))
        return {name: -int(lots) for name, lots in sums.items()}

    @property
    def whole_share(self) -> int | None:
        """Of a short: its pro rata share, rounded down."""
        if self.row.held > 0:
            return None
        return -self.row.held * self.in_all["assigned"] // self.in_all["short"]

    @property
    def odd_lot(self) -> int | None:
        return None if self.whole_share is None else self.lots - self.whole_share


@dataclass(frozen=True)
class ExpiryLine:
    """All the options on one future that a run exercised."""

    future: str
    final_price: Decimal
    series: int
    exercised: int
    declined: int


def with_names(rows: QuerySet[Exercise]) -> QuerySet[Exercise]:
    return rows.select_related("account__member", "instrument__product", "instrument__underlying")


def exercises_for(user: User) -> QuerySet[Exercise]:
    days = days_visible_to(user).values("date")
    return with_names(Exercise.objects.visible_to(user).filter(day__in=days))


def declines_for(user: User) -> QuerySet[Decline]:
    same = {"account": OuterRef("account"), "instrument": OuterRef("instrument")}
    newer = Decline.objects.filter(**same, pk__gt=OuterRef("pk"))
    visible = Decline.objects.visible_to(user).annotate(is_replaced=Exists(newer))
    return visible.select_related("account__member", "instrument")


def describe(rows: Iterable[Exercise]) -> Iterator[Result]:
    finals = cache(_final_prices)
    return (Result(row, finals(row.day)[row.instrument.underlying_id]) for row in rows)


def expiry_lines(day: date) -> list[ExpiryLine]:
    # With no join, as the planner knows nothing of rows that the run has just written.
    long = Exercise.objects.filter(day=day, held__gt=0).values_list("instrument")
    sums = {pk: lots for pk, *lots in long.annotate(Sum("lots"), Sum("declined"))}
    by_future = defaultdict(list)
    for pk, future in Instrument.objects.filter(pk__in=sums).values_list("pk", "underlying"):
        by_future[future].append(sums[pk])
    prices = SettlementPrice.objects.filter(day=day, instrument__in=list(by_future))
    lines = []
    for each in prices.select_related("instrument__product"):
        series = by_future[each.instrument_id]
        exercised, declined = (int(sum(lots)) for lots in zip(*series, strict=True))
        lines.append(
            ExpiryLine(each.name, each.price or Decimal(0), len(series), exercised, declined)
        )
    return lines


def _final_prices(day: date) -> dict:
    final = SettlementPrice.objects.filter(day=day, is_final=True, instrument__underlying=None)
    return dict(final.values_list("instrument", "price_ticks"))
