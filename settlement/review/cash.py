"""Each pool's cash and call for a posted day, beside what is usual for it."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from statistics import median_high

from accounts.models import Category
from contracts.models import BusinessDay
from core.money import from_cents
from margin.collateral.models import Due, DueKind
from margin.models import MemberMargin
from settlement.models import Obligation

USUAL_DAYS = 20
FAR_OUT_TIMES = 10
FAR_OUT_LEAST_USD = 10_000
METHOD = (
    f"The usual is the median size over the last {USUAL_DAYS} settled days, leaving out days with "
    f"none. A sum of USD {FAR_OUT_LEAST_USD:,} or more is far out if it is over {FAR_OUT_TIMES} "
    "times the usual. Where nothing is usual, a call is far out, and so is cash beyond the "
    "initial margin."
)

Pool = tuple[str, str]
_POOL = ("clearing_member__code", "category")
_ZERO = from_cents(0)


@dataclass(frozen=True)
class CashLine:
    """One clearing member and category. A negative net is a pay-in."""

    clearing_member: str
    category: str
    variation_usd: Decimal
    fees_usd: Decimal
    adjustments_usd: Decimal
    net_usd: Decimal
    usual_net_usd: Decimal | None
    margin_usd: Decimal
    call_usd: Decimal
    usual_call_usd: Decimal | None
    premium_usd: Decimal = _ZERO

    @property
    def category_label(self) -> str:
        return str(Category(self.category).label)

    @property
    def is_net_far_out(self) -> bool:
        return _is_far_out(abs(self.net_usd), self.usual_net_usd, with_no_usual=self.margin_usd)

    @property
    def is_call_far_out(self) -> bool:
        return _is_far_out(self.call_usd, self.usual_call_usd, with_no_usual=_ZERO)

    @property
    def is_far_out(self) -> bool:
        return self.is_net_far_out or self.is_call_far_out


def cash_lines(day: date) -> list[CashLine]:
    """The far out first, and among them the largest."""
    earlier = BusinessDay.objects.filter(date__lt=day, settled_at__isnull=False, is_opening=False)
    recent = list(earlier.order_by("-date").values_list("date", flat=True)[:USUAL_DAYS])
    calls = Due.objects.filter(kind=DueKind.NIGHT_CALL, cancelled_at=None)
    usual_net = _usual(Obligation.objects.filter(day__in=recent).values_list(*_POOL, "net_usd"))
    usual_call = _usual(calls.filter(day__in=recent).values_list(*_POOL, "amount_usd"))

    amounts = ("variation_usd", "premium_usd", "fees_usd", "adjustments_usd", "net_usd")
    posted = Obligation.objects.filter(day=day).values_list(*_POOL, *amounts)
    cash = {(member, category): sums for member, category, *sums in posted}
    called = _by_pool(calls.filter(day=day).values_list(*_POOL, "amount_usd"))
    margins = MemberMargin.objects.of_clearers().filter(day=day)
    margin = _by_pool(margins.values_list("member__code", "category", "amount_usd"))
    lines = []
    for pool in sorted(cash.keys() | called.keys()):
        variation, premium, fees, adjustments, net = cash.get(pool, [_ZERO] * len(amounts))
        lines.append(
            CashLine(
                clearing_member=pool[0],
                category=pool[1],
                variation_usd=variation,
                premium_usd=premium,
                fees_usd=fees,
                adjustments_usd=adjustments,
                net_usd=net,
                usual_net_usd=usual_net.get(pool),
                margin_usd=margin.get(pool, _ZERO),
                call_usd=called.get(pool, _ZERO),
                usual_call_usd=usual_call.get(pool),
            )
        )
    return sorted(lines, key=lambda each: -each.is_far_out * max(abs(each.net_usd), each.call_usd))


def _is_far_out(size: Decimal, usual: Decimal | None, *, with_no_usual: Decimal) -> bool:
    limit = with_no_usual if usual is None else usual * FAR_OUT_TIMES
    return size >= FAR_OUT_LEAST_USD and size > limit


def _by_pool(rows: Iterable[tuple[str, str, Decimal]]) -> dict[Pool, Decimal]:
    return {(member, category): usd for member, category, usd in rows}


def _usual(rows: Iterable[tuple[str, str, Decimal]]) -> dict[Pool, Decimal]:
    sizes = defaultdict(list)
    for member, category, usd in rows:
        if usd:
            sizes[member, category].append(abs(usd))
    return {pool: median_high(each) for pool, each in sizes.items()}
