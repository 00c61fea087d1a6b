"""One holding's intraday variation margin or premium, line by line."""

from dataclasses import dataclass
from datetime import datetime
from decimal import Decimal

from django.db.models import Sum
from django.http import Http404

from accounts.models import Account
from clearing.models import Movement, Position
from contracts.days import settled_through
from contracts.models import Instrument
from margin.live.breakdown import Breakdown, InstrumentFigures
from margin.live.reading import Overview, Rate
from margin.live.versions import one_snapshot
from members.models import User

CARRIED = "Carried in"


@dataclass(frozen=True)
class Line:
    """The lots that came at one price for one cause. `gain` is None if they cannot be valued."""

    cause: str
    lots: int
    price: Decimal
    gain: Decimal | None


@dataclass(frozen=True)
class Workings:
    overview: Overview
    account: Account
    figures: InstrumentFigures
    rate: Rate | None
    lines: list[Line]


def workings_of(account: Account, instrument: Instrument, user: User, *, now: datetime) -> Workings:
    with one_snapshot():
        breakdown = Breakdown(account.member, user, now=now)
        holding = {"account": account, "instrument": instrument}
        carried = Position.objects.filter(day__in=[settled_through()], **holding).exclude(lots=0)
        previous = breakdown.follower.previous_prices
        parts = [(CARRIED, each.lots, previous[instrument.pk]) for each in carried]
        days = breakdown.follower.figures.day, breakdown.follower.last_day
        moved = Movement.objects.filter(day__range=days, **holding)
        sums = moved.values_list("cause", "price_ticks").annotate(total=Sum("lots"))
        parts += [
            (Movement.Cause(cause).label, lots, ticks)
            for cause, ticks, lots in sums.exclude(total=0).order_by("cause", "price_ticks")
        ]
    whole = breakdown.of_account(account)
    figures = next((each for each in whole.instruments if each.instrument == instrument), None)
    if figures is None:
        raise Http404
    product, mark = instrument.product, figures.mark
    marked_to = mark and instrument.cash_mark(mark.price_ticks)
    lines = [
        Line(
            cause,
            lots,
            product.price(ticks),
            None if marked_to is None else product.amount(lots * (marked_to - ticks)),
        )
        for cause, lots, ticks in parts
    ]
    rate = next(each.rate for each in whole.currencies if each.currency == product.currency)
    return Workings(whole.overview, account, figures, rate, lines)
