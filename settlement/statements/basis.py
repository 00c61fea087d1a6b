"""What a statement needs of things that go on changing: dues, prices in force, and expiries."""

from collections import defaultdict
from datetime import date, datetime, time
from decimal import Decimal
from typing import Any

from django.db.models import Max

from accounts.models import Asset, CollateralDeposit
from contracts.calendars import Calendars
from contracts.models import BusinessDay
from core.clock import dubai_date, dubai_moment
from margin.collateral.at_close import covers_at_close
from margin.collateral.calls import USUAL_NOTICE
from margin.collateral.haircuts import percents_on
from margin.collateral.handovers import margin_gained
from margin.collateral.holdings import read_covers
from margin.collateral.models import NON_CASH_CAP, Due, Payment
from margin.collateral.valuation import Cover, Holding, Pool, Price
from settlement.models import StatementBasis, StatementDue


def keep_basis(*, day: date, value_date: date, now: datetime) -> None:
    """Call it in the run's transaction, once its dues are open."""
    # A run that ends late gives its own dues a later deadline.
    last_day = max(Calendars.current().payment_day(value_date), dubai_date(now + USUAL_NOTICE))
    StatementDue.objects.bulk_create(
        StatementDue(
            day=day,
            due=due,
            outstanding_usd=due.outstanding_usd,
            due_at=due.due_at,
            is_later=dubai_date(due.due_at) > last_day,
        )
        for due in Due.objects.outstanding().order_by("id")
    )
    covers = read_covers(now=dubai_moment(day, time.max), day=day, valid_on=value_date)
    StatementBasis.objects.create(
        day=day,
        holdings=[_kept(pool, each) for pool in sorted(covers) for each in covers[pool].holdings],
        handovers=[
            {"member": member_id, "category": category, "usd": f"{usd:f}"}
            for (member_id, category), usd in sorted(margin_gained(day, value_date).items())
        ],
        last_deposit_id=_last_id(CollateralDeposit),
        last_due_id=_last_id(Due),
        last_payment_id=_last_id(Payment),
    )


def read_basis(day: BusinessDay) -> tuple[dict[Pool, Cover], dict[Pool, Decimal]]:
    """Each pool's collateral as the run valued it, and the margin that it takes on."""
    if (basis := StatementBasis.objects.filter(day=day.date).first()) is None:
        return covers_at_close(day.date), margin_gained(day.date, day.value_date or day.date)
    held: dict[Pool, list[Holding]] = defaultdict(list)
    for row in basis.holdings:
        price = Price(Decimal(row["price"]), row["basis"]) if row["price"] else None
        amount, haircut, lapsed = (Decimal(row[name]) for name in ("amount", "haircut", "lapsed"))
        holding = Holding(Asset(row["asset"]), amount, price, haircut, lapsed)
        held[row["member"], row["category"]].append(holding)
    cap = percents_on(day.date)[NON_CASH_CAP]
    return (
        {pool: Cover(tuple(holdings), cap) for pool, holdings in held.items()},
        {(row["member"], row["category"]): Decimal(row["usd"]) for row in basis.handovers},
    )


def _kept(pool: Pool, holding: Holding) -> dict[str, Any]:
    price = holding.price
    return {
        "member": pool[0],
        "category": pool[1],
        "asset": holding.asset,
        "amount": f"{holding.amount:f}",
        "lapsed": f"{holding.lapsed:f}",
        "haircut": f"{holding.haircut_percent:f}",
        "price": f"{price.usd:f}" if price else None,
        "basis": price.basis if price else "",
    }


def _last_id(model: Any) -> int:
    return model.objects.aggregate(last=Max("id", default=0))["last"]
