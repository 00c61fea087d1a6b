"""The waterfall on today's collateral and fund, for a given loss or for that of a scenario."""

from collections.abc import Mapping
from dataclasses import dataclass
from datetime import datetime
from decimal import Decimal

from accounts.models import Category
from core.exports import Sheet
from core.money import places
from core.refusals import Refusal
from defaults.fund.reading import contributes, resources
from defaults.waterfall import ZERO, Layer, Part, used, waterfall
from margin.adequacy.live_stress import LiveStressTest
from margin.adequacy.paid_in import fund_paid_in
from margin.adequacy.shocks import Scenario, scenarios
from margin.adequacy.stress import LARGEST_FUND, PoolLoss, default_fund_on
from margin.collateral.holdings import book_day, read_covers
from members.models import Member
from members.services import find_member

_SINGLE_FIGURE = (
    "No contribution has been paid in, so the fund is the single figure that risk staff set. "
    "It belongs to no member, and a real default cannot draw on it."
)


@dataclass(frozen=True)
class Outcome:
    member: Member
    parts: list[Part]
    notes: list[str]

    @property
    def loss_usd(self) -> Decimal:
        return sum((part.used_usd for part in self.parts), ZERO)

    @property
    def survivors_usd(self) -> Decimal:
        return used(self.parts, Layer.FUND) + used(self.parts, Layer.ASSESSMENT)

    @property
    def uncovered_usd(self) -> Decimal:
        return used(self.parts, Layer.UNCOVERED)

    def sheet(self) -> Sheet:
        return Sheet("Waterfall", Part._fields, [(p.layer.value, *p[1:]) for p in self.parts])


@dataclass(frozen=True)
class Drill(Outcome):
    scenario: Scenario
    pools: list[PoolLoss]


def bear_loss(*, clearing_member: str, loss_usd: Decimal, category: str, now: datetime) -> Outcome:
    """The loss is all that the member owes, so no unpaid due is added to it."""
    member = _find(clearing_member)
    if not 0 <= loss_usd < LARGEST_FUND or places(loss_usd) > 2:
        message = "Give a loss of zero or more, in whole cents, with up to 15 digits before them."
        raise Refusal("bad_amount", message, field="loss_usd")
    return Outcome(member, *_borne(member, {Category(category).value: loss_usd}, now))


def drill(*, clearing_member: str, scenario: str, now: datetime) -> Drill:
    """The member loses as in the live stress test, and pays nothing that it owes."""
    member = _find(clearing_member)
    if (chosen := scenarios().get(scenario)) is None:
        raise Refusal("unknown_scenario", f"There is no scenario {scenario}.", field="scenario")
    test = LiveStressTest([member.pk], now=now)
    pools = [pool for each in test.under(chosen).members for pool in each.pools]
    losses = {pool.category: pool.loss_usd + pool.unpaid_usd for pool in pools}
    parts, notes = _borne(member, losses, now)
    if lacking := test.lacking_rates:
        notes.append(f"Products in {', '.join(lacking)} are left out, for want of a spot rate.")
    if lacking := test.lacking_prices:
        notes.append(f"The loss leaves out {', '.join(lacking)}, for want of a price.")
    return Drill(member, parts, notes, chosen, pools)


def _find(code: str) -> Member:
    return find_member(code, field="clearing_member", type=Member.Type.CLEARING)


def _borne(
    member: Member, losses: Mapping[str, Decimal], now: datetime
) -> tuple[list[Part], list[str]]:
    """Collateral fetches its value after haircuts. The cap on non-cash is only a rule of margin."""
    covers = {c: cover for (pk, c), cover in read_covers(now=now).items() if pk == member.pk}
    notes = [
        f"The {category} {holding.asset.label} has no price, so it counts for nothing."
        for category, cover in covers.items()
        for holding in cover.holdings
        if holding.price is None
    ]
    contributions, house_share = resources(member)
    holders = Member.objects.filter(code__in=contributions)
    staying = {each.code for each in holders if contributes(each)}
    assessable = {code: usd for code, usd in contributions.items() if code in staying}
    day = book_day(now)
    worth = {category: cover.cash + cover.non_cash for category, cover in covers.items()}
    notes += [
        f"The {category} collateral is overdrawn by {-usd:,f} USD, which is not added to the loss."
        for category, usd in worth.items()
        if usd < 0
    ]
    if fund_paid_in(day) is None and (figure := default_fund_on(day)):
        contributions, assessable = {"": figure}, {}
        notes.append(_SINGLE_FIGURE)
    parts = waterfall(
        defaulter=member.code,
        losses={category: usd.quantize(ZERO) for category, usd in losses.items()},
        collateral={category: max(ZERO, usd) for category, usd in worth.items()},
        contributions=contributions,
        house_share=house_share,
        assessable={code: usd for code, usd in assessable.items() if code != member.code},
    )
    return parts, notes
